import type { KnownWait } from "./known-wait.js";

/** Of the rows that fit a stack, the one whose frame is innermost wins; for one frame, the first row. */
export const KNOWN_WAITS: readonly KnownWait[] = [];
