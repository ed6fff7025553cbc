import { Token } from "../../../grammars/stack/tokens.js";
import { parseTraces, type TraceNode } from "../../../grammars/thread-dump.js";
import { deferThreads } from "../../model/deferred.js";
import type { Thread, TraceSet } from "../../model/dump.js";
import type { Line } from "../../model/source.js";
import type { ParseContext } from "../context.js";
import { anrHeading } from "../exports/anr-heading.js";
import type { Heading } from "../exports/importer.js";
import { pieceLine } from "../exports/reader.js";
import { channelsFrom, dumpsFrom } from "./dumps.js";
import { Intake } from "./intake.js";
import { quietDump } from "./quiet.js";
import { NO_REPORT } from "./report.js";
import { SetBuilder } from "./sets.js";
import { type ThreadRun, withRunsSplit } from "./thread-run.js";
import { ThreadBuilder } from "./threads.js";

export { stated } from "./sets.js";

/** Collects the lines of one traces file, section, dropbox body or paste, and has them parsed a dump at a time. */
export class TraceReader {
  private readonly builder = new ThreadBuilder();
  private readonly intake: Intake;
  private readonly setBuilder: SetBuilder;

  constructor(
    context: ParseContext,
    private readonly origin: TraceSet["origin"],
  ) {
    this.intake = new Intake(context, origin !== "routine");
    this.setBuilder = new SetBuilder(context, origin, this.builder);
  }

  get sets(): TraceSet[] {
    return this.setBuilder.sets;
  }

  get isInBlock(): boolean {
    return !this.intake.kept.isEmpty;
  }

  current(): TraceSet {
    return this.setBuilder.current();
  }

  /** Takes a line that the grammar has a token for. Returns whether it was read. */
  add(line: Line): boolean {
    const isRead = this.intake.add(line);
    if (line.content.startsWith("----- end ")) this.parseKept();
    return isRead;
  }

  addRun(run: ThreadRun): void {
    this.intake.kept.keepMany(run);
  }

  /** Takes any other line. Returns whether it was read. */
  pass(line: Line): boolean {
    return this.intake.pass(line);
  }

  /** Starts a report that was written to the log, with what the log's prefix says about it. */
  startLogged(line: Line, heading: Heading): void {
    this.flush();
    this.intake.addPiece(pieceLine(line, { kind: "heading", ...heading }));
  }

  /** Takes an ANR's reason that was found after some label. Between two threads it is only a remark. */
  addReason(line: Line, heading: Heading): boolean {
    return (
      this.intake.kept.holdsOnlyHeadings &&
      this.intake.addPiece(pieceLine(line, { kind: "heading", ...heading }, anrHeading))
    );
  }

  /** Frames right under the line that was read last are a hang's, though it is a log's. */
  expectStack(): void {
    this.intake.endCrash();
  }

  /** Takes a record's message, as long as the report goes on. */
  addLogged(line: Line): boolean {
    return line.content.startsWith("at ") ? this.add(line) : line.content === "" || this.intake.addOtherSpelling(line);
  }

  /** Ends the dump in progress, at the end of the input or where a line shows that time has passed. */
  flush(): void {
    if (!this.isInBlock) return;
    this.parseKept();
    this.setBuilder.interrupt();
  }

  private parseKept(): void {
    const lines = this.intake.take();
    if (lines.length === 0) return;
    const quiet = this.origin === "routine" ? quietDump(lines) : null;
    const nodes = parseTraces(quiet?.frame ?? withRunsSplit(lines));
    const isAlone = !this.setBuilder.hasDumps && nodes.every(hasNoHeader);
    for (const node of nodes) this.setBuilder.add(node, isAlone);
    const dump = this.sets.at(-1)?.dumps.at(-1);
    if (!quiet || !dump) return;
    dump.isPartial = quiet.isPartial;
    deferThreads(dump, quiet.threads, () => parseTraces(withRunsSplit(lines)).flatMap((node) => this.threadsIn(node)));
  }

  private threadsIn(node: TraceNode): Thread[] {
    if (node.kind === "channels") return channelsFrom(node.header, node.lines, node.end).threads;
    const reading = { builder: this.builder, warn: () => {}, report: NO_REPORT, isAlone: false };
    return node.kind === "dump" ? dumpsFrom(node, reading).flatMap(({ threads }) => threads) : [];
  }
}

function hasNoHeader(node: TraceNode): boolean {
  if (node.kind !== "dump") return true;
  return (
    node.threads.every(({ header }) => !header) && node.info.every(({ tokenType }) => tokenType !== Token.ThreadsBanner)
  );
}
