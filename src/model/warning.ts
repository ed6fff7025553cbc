export const WARNING_KINDS = [
  /** An archive or a compressed file is cut short or corrupt. */
  "damaged",
  /** A file or an entry could not be opened, so what it holds is unknown. */
  "unopened",
  /** A file was opened, and holds nothing of use. */
  "irrelevant",
  /** A dump or an entry ends early, or some of its lines could not be read. */
  "incomplete",
  /** The text had been rewritten on its way, and was restored. */
  "restored",
  /** Plentiful log lines far from any hang were not kept. */
  "not-kept",
  "mixed-captures",
  /** The input speaks of a hang without holding its evidence. */
  "other-hang",
  /** Text that no reader took shows the marks of a hang. */
  "unread-hang",
  /** A mapping or a symbol file was left unused, or may not fit. */
  "names",
] as const;

export type WarningKind = (typeof WARNING_KINDS)[number];

export interface Warning {
  kind: WarningKind;
  file: string | null;
  line: number | null;
  message: string;
  /** The line itself, where the warning quotes it. */
  text?: string;
}

/** Whether the input may hold a hang that was not read. */
export function mayHideHang({ kind }: Warning): boolean {
  return kind === "damaged" || kind === "unopened" || kind === "unread-hang";
}
