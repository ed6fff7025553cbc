import { LimitError } from "./errors.js";

export interface Limits {
  /** Bytes that come out of zip and gzip, over the whole capture. */
  inflatedBytes: number;
  /** Archives inside archives. */
  archiveDepth: number;
  /** Files and archive entries. */
  entries: number;
  /** Bytes in one line. */
  lineBytes: number;
  /** Threads in all dumps together. */
  threads: number;
  /** Lines held in memory: stacks, binder state and the log lines that announce a hang. */
  keptLines: number;
}

export const DEFAULT_LIMITS: Limits = {
  inflatedBytes: 4 * 2 ** 30,
  archiveDepth: 6,
  entries: 50_000,
  lineBytes: 32 * 2 ** 20,
  threads: 250_000,
  keptLines: 4_000_000,
};

export const LIMIT_FLAGS: Record<keyof Limits, { flag: string; counts: string }> = {
  inflatedBytes: { flag: "max-inflated-bytes", counts: "inflated bytes" },
  archiveDepth: { flag: "max-archive-depth", counts: "nested archives" },
  entries: { flag: "max-entries", counts: "files and archive entries" },
  lineBytes: { flag: "max-line-bytes", counts: "bytes in one line" },
  threads: { flag: "max-threads", counts: "threads" },
  keptLines: { flag: "max-kept-lines", counts: "lines of stacks and hang records" },
};

/** Counts what one analysis has used against its limits. */
export class Budget {
  private readonly limits: Limits;
  private readonly spent: Partial<Limits> = {};

  constructor(limits: Partial<Limits> = {}) {
    const given = Object.entries(limits).filter(([, value]) => value !== undefined);
    this.limits = { ...DEFAULT_LIMITS, ...Object.fromEntries(given) };
  }

  check(limit: keyof Limits, amount: number, file: string): void {
    if (amount <= this.limits[limit]) return;
    const { flag, counts } = LIMIT_FLAGS[limit];
    throw new LimitError(`${file}: more than ${this.limits[limit]} ${counts}. If that is expected, raise --${flag}.`);
  }

  spend(limit: keyof Limits, amount: number, file: string): void {
    const total = (this.spent[limit] ?? 0) + amount;
    this.spent[limit] = total;
    this.check(limit, total, file);
  }
}
