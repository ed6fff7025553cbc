import type { Frame, FrameData } from "../model/frame.js";
import type { Warning } from "../model/warning.js";

/** The functions at one address, innermost first: all but the last were inlined. Empty if none is known. */
export type Functions = Pick<FrameData, "symbol" | "parameters" | "sourceFile" | "sourceLine">[];

/** What is known of one address. */
export interface Symbolized {
  /** The name of the library, which a frame in an APK does not give. */
  library: string;
  functions: Functions;
}

/** Names the frames that it can, each of which has a pc of hex digits, and adds to the warnings. */
export type SymbolLookup = (frames: readonly Frame[], warnings: Warning[]) => Promise<Map<Frame, Symbolized>>;
