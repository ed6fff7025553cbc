import type { StackReading } from "./reading/reading.js";

export { readingOf as waitOf } from "./reading/reading.js";
export type ThreadWait = Pick<StackReading, "activity" | "known">;
