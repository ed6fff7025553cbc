import { baseName } from "../base/wording.js";
import { briefEntry } from "../model/format-stack.js";
import { isFrame, type StackEntry } from "../model/frame.js";

export const STACK_LINE_KINDS = ["java", "native", "kernel", "wanted", "held", "released"] as const;

/** A line of a stack as data, so that no reader of a report has to parse its text. */
export interface StackLine {
  /** A frame's layer, or what a lock note says. `released` is a monitor that the thread waits on. */
  kind: (typeof STACK_LINE_KINDS)[number];
  /** Empty for a lock note, and where unknown. */
  symbol: string;
  /** The base name of a native frame's library; else empty. */
  library: string;
  /** The line, shortened for reading. */
  brief: string;
  /** Of an ambiguous frame: the methods that it may be. */
  candidates?: string[];
}

export function stackLinesOf(entries: readonly StackEntry[]): StackLine[] {
  const released = new Set(entries.map((entry) => !isFrame(entry) && entry.action === "waiting-on" && entry.address));
  return entries.map((entry) => {
    const brief = briefEntry(entry);
    if (isFrame(entry)) {
      const line = { kind: entry.kind, symbol: entry.symbol, library: baseName(entry.library), brief };
      return entry.resolved?.candidates.length ? { ...line, candidates: entry.resolved.candidates } : line;
    }
    const kind = entry.action === "wanted" ? "wanted" : released.has(entry.address) ? "released" : "held";
    return { kind, symbol: "", library: "", brief };
  });
}
