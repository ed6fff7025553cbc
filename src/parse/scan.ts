import { decodeLine, PARSED_LINE_BYTES } from "../input/lines.js";
import type { TextFile } from "../input/walk.js";
import { REMARKS } from "../log-lines/table.js";
import type { ParseContext } from "./context.js";
import { Dispatcher } from "./dispatcher.js";
import { NEEDS_PARSING } from "./logcat/skimmer.js";
import { isPlain, undecorated } from "./wrappers/clean.js";
import { Unwrapper, wrapWidth } from "./wrappers/unwrap.js";

const DASH = 45;

/**
 * Walks the lines of a file. Newlines are found in a Latin-1 view of each block, whose indexOf is the quickest there
 * is. The two loops that pass over lines stand apart from all else, so that V8 optimizes them once and early.
 */
class Scanner {
  lines = 0;
  private longest = 0;
  /** Where each text next stands in the current block, so that no stretch is searched twice. */
  private readonly foundInView = new Map<string, number>();
  private readonly dispatcher: Dispatcher;
  private readonly unwrapper: Unwrapper | null;

  constructor(
    private readonly context: ParseContext,
    width: number | null,
  ) {
    this.dispatcher = new Dispatcher(context);
    this.unwrapper = width === null ? null : new Unwrapper(width, (line) => this.dispatcher.add(line));
  }

  scan(block: Buffer): void {
    const { dispatcher, unwrapper, context } = this;
    if (dispatcher.hasGivenUp) return;
    const view = block.toString("latin1");
    this.foundInView.clear();
    let isPlainBlock: boolean | undefined;
    for (let start = 0; start < view.length && !dispatcher.hasGivenUp; ) {
      if (!unwrapper && dispatcher.sections.isSkipping) start = this.skip(view, start);
      else if (!unwrapper && dispatcher.canSkim) start = this.skim(block, view, start);
      if (start >= view.length) break;
      const newline = view.indexOf("\n", start);
      const end = newline < 0 ? view.length : newline;
      this.longest = Math.max(this.longest, end - start);
      // A slice keeps its whole view alive, which is no waste in a dump, where nearly every line is kept.
      if (dispatcher.isInDump) isPlainBlock ??= isPlain(view);
      const isSliced = dispatcher.isInDump && isPlainBlock && end - start <= PARSED_LINE_BYTES;
      const text = isSliced ? view.slice(start, end) : decodeLine(block, start, end);
      const line = {
        file: context.file,
        line: ++this.lines,
        text,
        content: isSliced ? text.trim() : undecorated(text),
      };
      (unwrapper ?? dispatcher).add(line);
      start = end + 1;
    }
    context.budget.check("lineBytes", this.longest, context.file);
    dispatcher.log.recent.expire(this.lines);
  }

  close(): void {
    this.unwrapper?.flush();
    this.dispatcher.close();
  }

  /** Returns the start of the next line that may be a section's title, or one of its remarks. */
  private skip(view: string, from: number): number {
    const stop = this.nextRemark(view, from);
    let start = from;
    let { lines, longest } = this;
    while (start < stop) {
      const first = view.charCodeAt(start);
      const end = first === DASH || first === 0 ? -1 : view.indexOf("\n", start);
      if (end < 0) break;
      if (end - start > longest) longest = end - start;
      lines++;
      start = end + 1;
    }
    this.lines = lines;
    this.longest = longest;
    return start;
  }

  /** The start of the next line that holds the first words of one of the section's remarks. */
  private nextRemark(view: string, from: number): number {
    let next = view.length;
    for (const start of this.dispatcher.sections.current.remarks.flatMap((kind) => REMARKS[kind].starts)) {
      let at = this.foundInView.get(start) ?? -1;
      if (at < from) {
        at = view.indexOf(start, from);
        at = at < 0 ? view.length : view.lastIndexOf("\n", at) + 1;
        this.foundInView.set(start, at);
      }
      next = Math.min(next, at);
    }
    return next;
  }

  /** Returns the start of the next line that is not a log line of no interest. */
  private skim(block: Buffer, view: string, from: number): number {
    const { log } = this.dispatcher;
    const { skimmer } = log;
    let start = from;
    let { lines } = this;
    while (skimmer.hasLayout && start < view.length) {
      const end = view.indexOf("\n", start);
      const pid = end < 0 || end - start > PARSED_LINE_BYTES ? NEEDS_PARSING : skimmer.skim(block, start, end);
      if (pid === NEEDS_PARSING) break;
      log.recent.add(pid, ++lines, block, start, end);
      start = end + 1;
    }
    this.context.capture.logRecords += lines - this.lines;
    this.lines = lines;
    return start;
  }
}

/** Reads a text file of any mix of formats. Returns its number of lines. */
export async function scanText({ head, blocks, name }: TextFile, context: ParseContext): Promise<number> {
  const width = wrapWidth(head);
  if (width !== null) {
    const message = `lines were wrapped at ${width} columns and have been rejoined; prefer the original file`;
    context.capture.warnings.push({ kind: "restored", file: name, line: null, message });
  }
  const scanner = new Scanner(context, width);
  for await (const block of blocks) scanner.scan(block);
  scanner.close();
  return scanner.lines;
}
