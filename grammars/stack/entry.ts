import type { LockNote, newFrame } from "../../src/model/frame.js";
import type { Quote } from "../../src/model/source.js";

/** What the text of a frame says, before it has a place. */
export type FrameText = Parameters<typeof newFrame>[1];

/** The same for a lock note. */
export type LockText = Omit<LockNote, keyof Quote | "frame">;
