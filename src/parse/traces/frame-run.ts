import { isPlaceAlone } from "../../../grammars/stack/any-frame.js";
import { readAnyStackLine, type StackLineText } from "../../../grammars/stack/any-line.js";
import { ONLY_ON_MAIN_THREAD } from "../../../grammars/stack/ends.js";
import { isPresent } from "../../base/collections.js";
import type { Line } from "../../model/source.js";
import { NOTE, type PieceLine } from "../exports/importer.js";
import { pieceLine } from "../exports/reader.js";

const MOST_HELD = 200;

function piecesOf(line: Line, { frame, lock }: StackLineText): PieceLine[] {
  return [frame && pieceLine(line, { kind: "frame", frame }), lock && pieceLine(line, { kind: "lock", lock })].filter(
    isPresent,
  );
}

/** Reads the frames that no importer knows. A name alone is one only in a run with a sure frame, or under a heading. */
export class FrameRun {
  /** Names that are frames if a sure one follows. */
  private held: PieceLine[] = [];

  /** Returns the pieces of this line, after those of the lines that it shows to be frames. */
  read(line: Line, isExpected: boolean): PieceLine[] {
    const found = readAnyStackLine(line.content);
    if (!found) return isPlaceAlone(line.content) ? this.placeFor(line, isExpected) : [];
    const run = [...this.takeHeldAbove(line), ...piecesOf(line, found)];
    if (found.isSure || isExpected || ONLY_ON_MAIN_THREAD.test(found.frame?.symbol ?? "")) return run;
    this.held = run.slice(-MOST_HELD);
    return [];
  }

  /** A page may show a frame's place on a line of its own, under its name. */
  private placeFor(line: Line, isInStack: boolean): PieceLine[] {
    const held = this.takeHeldAbove(line);
    return held.length > 0 || isInStack ? [...held, pieceLine(line, NOTE)] : [];
  }

  /** The names that stand right above a frame. */
  takeHeldAbove({ line }: Line): PieceLine[] {
    const held = this.held.splice(0);
    return line - (held.at(-1)?.line ?? 0) <= 1 ? held : [];
  }
}
