import type { Instant } from "../base/time.js";
import type { Span } from "./source.js";

/** The time of one line of a stretch, by which the times of the others are put on the capture's clock. */
export interface TimeMark {
  printed: Instant;
  /** Starts as a copy, which the passes align. */
  aligned: Instant;
}

/** Some hundred lines of a log, unparsed. Which of them matter is known only once a hang has been diagnosed. */
export interface LogStretch extends Span {
  /** Counts the logs of a file, of which a bugreport has one in each section. */
  log: number;
  /** Counts how often the clock of its log has gone back, as it does where a boot or another buffer starts. */
  lap: number;
  previousBoot: boolean;
  isKernel: boolean;
  /** Whether it is from inside a wrapper. Each line of its text is then a `Line`, as JSON. */
  isPeeled: boolean;
  /** For each clock: its first, last, earliest and latest time. */
  marks: TimeMark[];
  bytes: number;
  /** Its log lines, with an empty line for each other one. Null if there was no room to keep them. */
  text: (() => Uint8Array) | null;
}
