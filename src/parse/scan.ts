import { linesOf } from "../input/excerpts.js";
import { decodeLine, PARSED_LINE_BYTES } from "../input/lines.js";
import type { TextFile } from "../input/walk.js";
import { isPlain, undecorated } from "./clean.js";
import type { ParseContext } from "./context.js";
import { LogReader } from "./logcat/reader.js";
import { NEEDS_PARSING } from "./logcat/skimmer.js";
import { StudioJsonReader } from "./logcat/studio-json.js";
import { Router } from "./router.js";
import { Unwrapper, wrapWidth } from "./unwrap.js";

const DASH = 45;

/**
 * Walks the lines of a file. Newlines are found in a Latin-1 view of each block, whose indexOf is the quickest there
 * is. The two loops that pass over lines stand apart from all else, so that V8 optimizes them once and early.
 */
class Scanner {
  lines = 0;
  private longest = 0;
  private readonly router: Router;
  private readonly unwrapper: Unwrapper | null;

  constructor(
    private readonly context: ParseContext,
    width: number | null,
  ) {
    this.router = new Router(context);
    this.unwrapper = width === null ? null : new Unwrapper(width, (line) => this.router.add(line));
  }

  scan(block: Buffer): void {
    const { router, unwrapper, context } = this;
    if (router.hasGivenUp) return;
    const view = block.toString("latin1");
    let isPlainBlock: boolean | undefined;
    for (let start = 0; start < view.length && !router.hasGivenUp; ) {
      if (!unwrapper && router.isSkipping) start = this.skip(view, start);
      else if (!unwrapper && router.canSkim) start = this.skim(block, view, start);
      if (start >= view.length) break;
      const newline = view.indexOf("\n", start);
      const end = newline < 0 ? view.length : newline;
      this.longest = Math.max(this.longest, end - start);
      // A slice keeps its whole view alive, which is no waste in a dump, where nearly every line is kept.
      if (router.isInDump) isPlainBlock ??= isPlain(view);
      const isSliced = router.isInDump && isPlainBlock && end - start <= PARSED_LINE_BYTES;
      const text = isSliced ? view.slice(start, end) : decodeLine(block, start, end);
      const line = {
        file: context.file,
        line: ++this.lines,
        text,
        content: isSliced ? text.trim() : undecorated(text),
      };
      (unwrapper ?? router).add(line);
      start = end + 1;
    }
    context.budget.check("lineBytes", this.longest, context.file);
    router.log.recent.expire(this.lines);
  }

  close(): void {
    this.unwrapper?.flush();
    this.router.close();
  }

  /** Returns the start of the next line that may be a section's title. */
  private skip(view: string, from: number): number {
    let start = from;
    let { lines, longest } = this;
    while (start < view.length) {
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

  /** Returns the start of the next line that is not a log line of no interest. */
  private skim(block: Buffer, view: string, from: number): number {
    const { skimmer, log } = this.router;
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

export async function scanStudioJson({ blocks, name }: TextFile, context: ParseContext): Promise<number> {
  const log = new LogReader(context);
  const recordsBefore = context.capture.logRecords;
  const reader = new StudioJsonReader(name, (records) => {
    context.capture.logRecords++;
    for (const record of records) log.add(record);
  });
  let lines = 0;
  for await (const block of blocks) {
    for (const text of linesOf(block, Infinity)) reader.add(++lines, text);
  }
  log.close();
  if (context.capture.logRecords > recordsBefore) context.kinds.add("logcat-json");
  return lines;
}
