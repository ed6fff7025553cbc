import { decodeLine } from "../input/lines.js";
import type { TextFile } from "../input/walk.js";
import type { Line } from "../model/source.js";
import { undecorated } from "./clean.js";
import type { ParseContext } from "./context.js";
import { LogReader } from "./logcat/reader.js";
import { NEEDS_PARSING } from "./logcat/skimmer.js";
import { StudioJsonReader } from "./logcat/studio-json.js";
import { Router } from "./router.js";
import { Unwrapper, wrapWidth } from "./unwrap.js";

const DASH = 45;

/** The hot loop. Newlines are found in a Latin-1 view, whose indexOf is the quickest there is; only lines that may matter are decoded. */
class Scanner {
  lines = 0;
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
    const { router, unwrapper } = this;
    const { skimmer } = router;
    const { recent } = router.log;
    const view = block.toString("latin1");
    let number = this.lines;
    let skimmed = 0;
    let longest = 0;
    for (let start = 0, end = 0; start < view.length; start = end + 1) {
      end = view.indexOf("\n", start);
      if (end < 0) end = view.length;
      if (end - start > longest) longest = end - start;
      number++;
      if (unwrapper) unwrapper.add(this.lineAt(block, start, end, number));
      else if (router.isSkipping) {
        const first = block[start];
        if (first === DASH || first === 0) router.add(this.lineAt(block, start, end, number));
      } else {
        const pid = router.canSkim ? skimmer.skim(block, start, end) : NEEDS_PARSING;
        if (pid === NEEDS_PARSING) router.add(this.lineAt(block, start, end, number));
        else {
          recent.add(pid, number, block, start, end);
          skimmed++;
        }
      }
    }
    this.lines = number;
    this.context.capture.logRecords += skimmed;
    this.context.budget.check("lineBytes", longest, this.context.file);
    recent.expire(number);
  }

  close(): void {
    this.unwrapper?.flush();
    this.router.close();
  }

  private lineAt(block: Buffer, start: number, end: number, line: number): Line {
    const text = decodeLine(block, start, end);
    return { file: this.context.file, line, text, content: undecorated(text) };
  }
}

/** Reads a text file of any mix of formats. Returns its number of lines. */
export async function scanText({ head, blocks, name }: TextFile, context: ParseContext): Promise<number> {
  const width = wrapWidth(head);
  if (width !== null) {
    const message = `lines were wrapped at ${width} columns and have been rejoined; prefer the original file`;
    context.capture.warnings.push({ file: name, line: null, message });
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
    for (let start = 0, end = 0; start < block.length; start = end + 1) {
      end = block.indexOf(10, start);
      if (end < 0) end = block.length;
      reader.add(++lines, decodeLine(block, start, end, Infinity));
    }
  }
  log.close();
  if (context.capture.logRecords > recordsBefore) context.kinds.add("logcat-json");
  return lines;
}
