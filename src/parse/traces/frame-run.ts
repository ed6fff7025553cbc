import { readAnyStackLine, type StackLineText } from "../../../grammars/stack/any-line.js";
import { ENDS_OTHER_THREAD, ONLY_ON_MAIN_THREAD } from "../../../grammars/stack/ends.js";
import { isPresent } from "../../base/collections.js";
import type { Line } from "../../model/source.js";
import type { PieceLine } from "../exports/importer.js";
import { pieceLine } from "../exports/reader.js";

const MOST_HELD = 200;

function piecesOf(line: Line, { frame, lock }: StackLineText): PieceLine[] {
  return [frame && pieceLine(line, { kind: "frame", frame }), lock && pieceLine(line, { kind: "lock", lock })].filter(
    isPresent,
  );
}

function isOutermost({ frame }: StackLineText): boolean {
  return [ONLY_ON_MAIN_THREAD, ENDS_OTHER_THREAD].some((pattern) => pattern.test(frame?.symbol ?? ""));
}

/** Reads the frames that no importer knows. A name alone is one only in a run with a sure frame, or under a heading. */
export class FrameRun {
  /** Names that are frames if a sure one follows. */
  private held: PieceLine[] = [];

  /** Returns the pieces of this line, after those of the lines that it shows to be frames. */
  read(line: Line, isExpected: boolean): PieceLine[] {
    const found = readAnyStackLine(line.content);
    if (!found) return [];
    const run = [...this.takeHeldAbove(line), ...piecesOf(line, found)];
    if (found.isSure || isExpected || isOutermost(found)) return run;
    this.held = run.slice(-MOST_HELD);
    return [];
  }

  /** The names that stand right above a frame. */
  takeHeldAbove({ line }: Line): PieceLine[] {
    const held = this.held.splice(0);
    return line - (held.at(-1)?.line ?? 0) <= 1 ? held : [];
  }
}
