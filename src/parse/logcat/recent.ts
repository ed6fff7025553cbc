import { lazy } from "../../base/collections.js";
import { decodeLine } from "../../input/lines.js";
import type { LogRecord } from "../../model/log.js";
import { undecorated } from "../wrappers/clean.js";
import { parseLogLine } from "./formats.js";

const CAPACITY = 1 << 14;
/** Bounds how many blocks of the file the ring can keep alive. */
const MOST_LINES_BACK = 2 * CAPACITY;
const FIELDS = 4;

interface Slot {
  holder: Buffer | LogRecord;
  start: number;
  end: number;
  line: number;
}

/**
 * The last few thousand log lines, unparsed. What a thread logged during a hang shows whether it moved, but which
 * process to ask about is known only when its Watchdog speaks, a minute later.
 */
export class RecentLines {
  private readonly ring = lazy(() => ({
    holders: new Array<Buffer | LogRecord | undefined>(CAPACITY).fill(undefined),
    numbers: new Int32Array(CAPACITY * FIELDS),
  }));
  private added = 0;
  private oldest = 0;
  private readonly takenThrough = new Map<number, number>();
  private followedPid = -1;
  private lastOfFollowed: Slot | null = null;

  constructor(private readonly file: string) {}

  add(pid: number, line: number, holder: Buffer | LogRecord, start: number, end: number): void {
    const { holders, numbers } = this.ring();
    const slot = this.added++ & (CAPACITY - 1);
    holders[slot] = holder;
    numbers[slot * FIELDS] = pid;
    numbers[slot * FIELDS + 1] = line;
    numbers[slot * FIELDS + 2] = start;
    numbers[slot * FIELDS + 3] = end;
    if (pid === this.followedPid) this.lastOfFollowed = { holder, start, end, line };
  }

  expire(currentLine: number): void {
    if (this.oldest === this.added) return;
    const { holders, numbers } = this.ring();
    for (this.oldest = Math.max(this.oldest, this.added - CAPACITY); this.oldest < this.added; this.oldest++) {
      const slot = this.oldest & (CAPACITY - 1);
      if (currentLine - (numbers[slot * FIELDS + 1] as number) <= MOST_LINES_BACK) return;
      holders[slot] = undefined;
    }
  }

  /** The lines of one process that no earlier call took, newest first. */
  *take(pid: number, currentLine: number): Generator<LogRecord> {
    this.expire(currentLine);
    const { holders, numbers } = this.ring();
    const first = Math.max(this.oldest, this.takenThrough.get(pid) ?? 0);
    this.takenThrough.set(pid, this.added);
    for (let index = this.added - 1; index >= first; index--) {
      const slot = index & (CAPACITY - 1);
      if (numbers[slot * FIELDS] !== pid) continue;
      const [, line = 0, start = 0, end = 0] = numbers.subarray(slot * FIELDS, (slot + 1) * FIELDS);
      const record = this.recordIn({ holder: holders[slot] as Slot["holder"], start, end, line });
      if (record) yield record;
    }
  }

  /** Starts tracking the last line of a process, and returns that of the one tracked until now. */
  follow(pid: number): LogRecord | null {
    if (pid === this.followedPid) return null;
    const last = this.lastOfFollowed && this.recordIn(this.lastOfFollowed);
    this.followedPid = pid;
    this.lastOfFollowed = null;
    return last;
  }

  private recordIn({ holder, start, end, line }: Slot): LogRecord | null {
    if (!Buffer.isBuffer(holder)) return holder;
    const text = decodeLine(holder, start, end);
    return parseLogLine({ file: this.file, line, text, content: undecorated(text) })?.record ?? null;
  }
}
