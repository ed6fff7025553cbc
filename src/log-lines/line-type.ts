import { duration } from "../base/wording.js";

/** One way in which a kind of line is written. */
export interface LineShape {
  /** The tags under which it is logged; absent where the tag varies. */
  tags?: readonly string[];
  /** Without tags: how the message starts, in six characters or more. Skimming passes over all other lines. */
  starts?: readonly string[];
  /** In place of tags and starts: the pattern is tried on the whole text of every kernel line, so anchor it. */
  kernel?: true;
  /** With `starts`: what the tag must match, if the line has one. */
  writers?: RegExp;
  /**
   * May name the groups `detail`, and `ms` or `seconds`. Other named groups become the event's `fields`. With a group
   * `writer`, a line counts only if that is the pid that wrote it.
   */
  pattern: RegExp;
}

/** What the wording of a line may use. */
export interface LineFacts {
  detail: string;
  durationMs: number | null;
  fields?: Readonly<Record<string, string | undefined>>;
  anr?: { process: string };
}

/**
 * How far from a hang a line can bear on it. `during` is the hang itself, and `lead-up` adds the minutes before. A line
 * that is written when a wait ends reaches into the `aftermath`. A `lingering` one tells of a state that lasts, and one
 * that holds for the `lifetime` of a process, of a state that only another line ends.
 */
export type Reach = "during" | "lead-up" | "aftermath" | "lingering" | "lifetime";

/** All that is known of one kind of log line. */
export interface LineType {
  shapes: readonly LineShape[];
  /**
   * A `trigger` declares a hang. A `setting` fixes the clock, the timeout or the outcome, so `capture` keeps it even
   * unquoted. Of `plentiful` lines, which a healthy device may log without end, only those shortly before a trigger
   * and the last are kept. All `rare` ones are.
   */
  retention: "trigger" | "setting" | "rare" | "plentiful";
  /** By default `lead-up`. */
  reach?: Reach;
  /** Puts it on the timeline of a hang that follows it: one of the process that wrote it, or any on the device. */
  scope?: "process" | "device";
  /** For the timeline. */
  says?: (line: LineFacts) => string;
}

export function took({ durationMs }: LineFacts): string {
  return durationMs === null ? "" : ` (${duration(durationMs)})`;
}
