import { isPlaceAlone, readAnyFrame } from "../../../grammars/stack/any-frame.js";
import { readAnyStackLine, type StackLineText } from "../../../grammars/stack/any-line.js";
import { ONLY_ON_MAIN_THREAD } from "../../../grammars/stack/ends.js";
import { isPresent } from "../../base/collections.js";
import type { Line } from "../../model/source.js";
import { NOTE, type PieceLine } from "../exports/importer.js";
import { pieceLine } from "../exports/reader.js";

const MOST_HELD = 200;
const LONGEST_TOP_NAME = 100;
/** A class as a shrinker names it, or any capital letter. Few packages or hosts have either. */
const LOOKS_LIKE_CODE = /(?:^|\.)(?:zz)?[a-z]{1,2}\d{0,2}(?:\$[\w$]+)?\.(?!(?:com|org|net|io)$)[^.]+$|[A-Z]/;

function piecesOf(line: Line, { frame, lock }: StackLineText): PieceLine[] {
  return [frame && pieceLine(line, { kind: "frame", frame }), lock && pieceLine(line, { kind: "lock", lock })].filter(
    isPresent,
  );
}

/** Reads the frames that no importer knows. A name alone is one only in a run with a sure frame, or under a heading. */
export class FrameRun {
  /** Names that are frames if a sure one follows. */
  private held: PieceLine[] = [];
  private last: Line | undefined;

  /** Returns the pieces of this line, after those of the lines that it shows to be frames. */
  read(line: Line, isExpected: boolean): PieceLine[] {
    const found = readAnyStackLine(line.content) ?? this.lowerCaseName(line, isExpected);
    if (!found) return isPlaceAlone(line.content) ? this.placeFor(line, isExpected) : [];
    this.last = line;
    const run = [...this.takeHeldAbove(line), ...piecesOf(line, found)];
    if (found.isSure || isExpected || ONLY_ON_MAIN_THREAD.test(found.frame?.symbol ?? "")) return run;
    this.held = run.slice(-MOST_HELD);
    return [];
  }

  /** `a.b.c` is as likely a package or a host, unless it looks like code or the frame above lost its capitals too. */
  private lowerCaseName({ line, content }: Line, isExpected: boolean): StackLineText | undefined {
    const above = this.last?.line === line - 1 ? this.last.content : undefined;
    const mayStart = content.length <= LONGEST_TOP_NAME && !content.includes(" ");
    const frame = isExpected || above || mayStart ? readAnyFrame(content, true)?.frame : undefined;
    const isLowered = above !== undefined && !/[A-Z]/.test(above);
    return frame && (isLowered || LOOKS_LIKE_CODE.test(frame.symbol ?? "")) ? { frame, isSure: false } : undefined;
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
