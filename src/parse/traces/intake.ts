import { LOOKS_LIKE_STACK_LINE, NAMES_CLASS } from "../../../grammars/stack/any-line.js";
import { TRACE_LINE } from "../../../grammars/stack/tokens.js";
import type { Line } from "../../model/source.js";
import type { ParseContext } from "../context.js";
import { NOTE, type PieceLine } from "../exports/importer.js";
import { ExportReader, pieceLine } from "../exports/reader.js";
import { ANNOUNCES_CRASH, INTRODUCES_HANG } from "./crashes.js";
import { DumpLines } from "./dump-lines.js";
import { FrameRun } from "./frame-run.js";
import { linesWithin } from "./run-together.js";

const OPENS_DUMP = /^(?:"|---|Cmd ?line:|DALVIK|Subject:|Watchdog-Type:|\[\[)/;
const OPENS_STACK =
  /^(?:at [\w$.<>!/-]+\.[\w$<>!-]+(?: ?\(|$)|at (?:[\w$]+\. ){2,12}[\w$]+ ?\(|native: |#\d|\| group=)/;
const STACK_LINE = /^(?:at |native:|#\d|[-*•–—]? ?(?:locked|waiting|sleeping|parking) |kernel: |\[<|\| )/;
const HAS_SOURCE_LINE = /\.(?:java|kt)\W{1,12}\d/;
/** Most threads of a large dump end in one of these, which no importer need be asked about. */
const RUNTIME_FILLER = /^(?:$|\(no |DumpLatencyMs: |ABI: |Build type: )/;
/** The same goes for the runtime's statistics, between a process's header and its first thread. */
const STARTS_STATISTICS = /^Zygote loaded classes=/;
const SIGN_OF_THREAD = /^at |tid|\bmain\b/i;

/** Decides which lines belong to a dump, and has the importers read those that are not in a device's words. */
export class Intake {
  readonly kept: DumpLines;
  private readonly exports = new ExportReader();
  private readonly frames = new FrameRun();
  /** Frames are a crash's from the line that announces it until a thread or a report starts. */
  private isInCrash = false;
  private hasSeenDump = false;
  private hasProcessHeader = false;
  private isInStatistics = false;
  private logRecordsSeen: number;

  /** `mayBeRewritten` is false for a bugreport's dump of all processes, which is large and comes as it was printed. */
  constructor(
    private readonly context: ParseContext,
    private readonly mayBeRewritten: boolean,
  ) {
    this.kept = new DumpLines(context.budget);
    this.logRecordsSeen = context.capture.logRecords;
  }

  /** Takes a line that the grammar has a token for. */
  add(line: Line): boolean {
    const { content } = line;
    const isHeader = content.startsWith('"');
    this.isInStatistics = false;
    if (this.mayBeRewritten) {
      if ((isHeader || !this.hasProcessHeader) && this.addRunTogether(line)) return true;
      const mayBeExported = this.exports.isInExport || (isHeader && !this.hasProcessHeader);
      if (mayBeExported && this.addPieces(this.exports.read(line, this.kept.place, true))) return true;
    }
    if (STACK_LINE.test(content)) {
      for (const held of this.frames.takeHeldAbove(line)) this.addStackLine(held);
      return this.addStackLine(line);
    }
    const opens = OPENS_DUMP.test(content);
    if (!opens && this.kept.isEmpty) return false;
    if (opens) this.isInCrash = false;
    if (content.startsWith("----- pid ")) this.hasProcessHeader = this.hasSeenDump = true;
    this.kept.keep(line, isHeader ? "thread" : opens ? "other" : "stack");
    return true;
  }

  /** Takes any other line. */
  pass(line: Line): boolean {
    const { kept } = this;
    if (this.mayBeRewritten && !this.isRuntimeFiller(line)) {
      if (kept.continueLockLine(line) || this.addRunTogether(line) || this.addOtherSpelling(line)) return true;
      if (this.isInCrash) this.isInCrash = !INTRODUCES_HANG.test(line.content);
      else if (!kept.awaitsFrames && ANNOUNCES_CRASH.test(line.content)) this.startCrash(line);
    }
    this.logRecordsSeen = this.context.capture.logRecords;
    kept.fill(line);
    return false;
  }

  /** Asks the importers what a line is, and failing them, whether it looks like a frame. */
  addOtherSpelling(line: Line): boolean {
    const exported = this.exports.read(line, this.kept.place, false);
    return this.addPieces(exported.length > 0 ? exported : this.framesIn(line));
  }

  addPiece(line: PieceLine): boolean {
    const { piece, importer } = line;
    switch (piece?.kind) {
      case "frame":
      case "lock":
        return this.addStackLine(line);
      case "thread":
        // With neither a tool's spelling nor a tid, it may as well head a thread in a crash report.
        if (importer?.tool === null && !piece.tid && (this.isInCrash || !this.mayBePaste())) return false;
        return this.start(line, "thread");
      case "heading":
        if (piece.needsStack) this.context.unread.check(line, line.content);
        return this.start(line, "other");
      case "lost-thread":
        this.kept.endThread(line);
        this.kept.keep(line, "stack");
        this.context.warn(line, "could not read this thread header");
        return false;
      default:
        this.kept.keep(line, "stack");
        return true;
    }
  }

  endCrash(): void {
    this.isInCrash = false;
    this.logRecordsSeen = this.context.capture.logRecords;
  }

  take(): PieceLine[] {
    this.exports.leave();
    this.hasProcessHeader = this.isInStatistics = false;
    return this.kept.take();
  }

  private isRuntimeFiller({ content }: Line): boolean {
    this.isInStatistics = this.isInStatistics ? !SIGN_OF_THREAD.test(content) : STARTS_STATISTICS.test(content);
    return this.isInStatistics || RUNTIME_FILLER.test(content);
  }

  private addPieces(pieces: readonly PieceLine[]): boolean {
    return pieces.filter((piece) => this.addPiece(piece)).length > 0;
  }

  private framesIn(line: Line): PieceLine[] {
    const { kept } = this;
    if (this.isInCrash || (kept.isEmpty && !this.mayOpenStack())) return [];
    const pieces = this.frames.read(line, kept.expectsFrame);
    if (pieces.length > 0) return pieces;
    if (!kept.place.isInStack) {
      // Under a report's heading there is no thread yet to put it in.
      if (kept.expectsFrame && HAS_SOURCE_LINE.test(line.content))
        this.context.warn(line, "could not read this line as a frame");
      return [];
    }
    const isLost = LOOKS_LIKE_STACK_LINE.test(line.content) || (kept.awaitsFrames && NAMES_CLASS.test(line.content));
    return isLost ? [pieceLine(line, { kind: "lost-frame" })] : [];
  }

  private start(line: PieceLine, role: "thread" | "other"): true {
    this.isInCrash = false;
    this.kept.keep(line, role);
    return true;
  }

  private addRunTogether(line: Line): boolean {
    const read = linesWithin(line).filter((part) => (TRACE_LINE.test(part.content) ? this.add(part) : this.pass(part)));
    if (read.length === 0) return false;
    this.context.warn(line, "several lines of a stack were run together here, and have been parted", "restored");
    return true;
  }

  private addStackLine(line: PieceLine): boolean {
    const { kept } = this;
    // Frames straight under a log record go on with its message, which is nearly always an exception.
    const isUnderRecord = this.logRecordsSeen !== this.context.capture.logRecords;
    if (isUnderRecord && !kept.place.isInStack && !this.exports.isInExport) this.isInCrash = true;
    const isStart = line.piece !== undefined || OPENS_STACK.test(line.content);
    if (this.isInCrash || (kept.isEmpty && !(isStart && this.mayOpenStack()))) return false;
    kept.keep(line, "stack");
    return true;
  }

  /** Between a device's dumps a stack with no header is damage, and is kept to be reported. */
  private mayOpenStack(): boolean {
    return this.mayBeRewritten && (this.hasSeenDump || this.mayBePaste());
  }

  private mayBePaste(): boolean {
    const { capture, kinds } = this.context;
    return capture.bugreports.length === 0 && !kinds.has("dropbox");
  }

  private startCrash(line: Line): void {
    this.isInCrash = true;
    // A "Caused by" also tells what the frames above it were.
    if (this.kept.place.isInStack) this.kept.keep(pieceLine(line, NOTE), "other");
    this.kept.endThread(line);
  }
}
