import type { Quote } from "./source.js";

/** What a stack line says, apart from where it stands. */
export interface FrameData {
  kind: "java" | "native" | "kernel";
  /** `a.b.Class.method`, a demangled `ns::Class::method` or a kernel function; empty if unknown. */
  symbol: string;
  /** A native function's parameter list, without its brackets; empty if unknown. */
  parameters: string;
  /** The path or name of a native frame's library; empty if unknown. */
  library: string;
  /** Hex digits, relative to the library. */
  pc: string | null;
  buildId: string | null;
  /** The `#03` of a native frame. */
  number: number | null;
  sourceFile: string | null;
  sourceLine: number | null;
  /** A Java method that is implemented through JNI. */
  isNativeMethod: boolean;
  /** The frame in the input's own words. Null where those are not Android's, or a pass has renamed it. */
  spelling: string | null;
  /** Set where a mapping or a symbol file has named it. */
  resolved: RestoredName | null;
}

export interface RestoredName {
  /** The compiler put it inside the next frame; the device printed one line for both. */
  isInlined: boolean;
  /** The methods that it may be, where a mapping cannot tell. The symbol then reads `a.b.Class.{load|save}`. */
  candidates: string[];
}

export interface Frame extends FrameData, Quote {}

export interface LockNote extends Quote {
  /** As for a frame. */
  spelling: string | null;
  /** `waiting-on` is Object.wait or sleep, which releases the monitor: it is not a lock edge. */
  action: "locked" | "wanted" | "waiting-on";
  address: string | null;
  type: string | null;
  ownerTid: number | null;
  /** Dalvik prints it after the id. */
  ownerName?: string;
  /** Index of the Java frame that the note stands under; -1 above them all. */
  frame: number;
}

export type StackEntry = Frame | LockNote;

export function isFrame(quote: Quote): quote is Frame {
  return "symbol" in quote;
}

/** Every frame is made here, so that all have one shape, which keeps reading them quick. */
export function newFrame({ file, line, text }: Quote, data: Pick<FrameData, "kind"> & Partial<FrameData>): Frame {
  return {
    file,
    line,
    text,
    kind: data.kind,
    symbol: data.symbol ?? "",
    parameters: data.parameters ?? "",
    library: data.library ?? "",
    pc: data.pc ?? null,
    buildId: data.buildId ?? null,
    number: data.number ?? null,
    sourceFile: data.sourceFile ?? null,
    sourceLine: data.sourceLine ?? null,
    isNativeMethod: data.isNativeMethod ?? false,
    spelling: data.spelling ?? null,
    resolved: data.resolved ?? null,
  };
}
