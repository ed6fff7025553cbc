import { platform } from "#platform";
import { numbersIn } from "../input/bytes.js";
import { decodeLine, PARSED_LINE_BYTES } from "../input/lines.js";
import type { TextFile } from "../input/walk.js";
import { HANG_WORDS } from "../log-lines/hang-marks.js";
import { TRIGGER_SPELLINGS } from "../log-lines/trigger-words.js";
import type { WarningKind } from "../model/warning.js";
import type { ParseContext } from "./context.js";
import { Dispatcher } from "./dispatcher.js";
import { restOfRun } from "./filler.js";
import { NEEDS_PARSING } from "./logcat/skimmer.js";
import { StartFinder } from "./start-finder.js";
import { threadRunAt } from "./traces/thread-run.js";
import { WordSieve } from "./word-sieve.js";
import { isPlain, undecorated } from "./wrappers/clean.js";
import { LinePrefix } from "./wrappers/line-prefix.js";
import { lossesIn } from "./wrappers/losses.js";
import { peelLines, wrapperOf } from "./wrappers/peel.js";
import type { Wrapper } from "./wrappers/wrapper.js";

const DASH = 45;
const EQUALS = 61;
/** The rule under a table's columns. A title has six dashes, and the row above a service has no gap. */
const TABLE_RULE = /-{7,} +-/y;
const TRIGGERS = new WordSieve(TRIGGER_SPELLINGS);
const HANG_MARKS = new WordSieve(HANG_WORDS);

/** What finds the next line of one block that cannot be passed over. */
interface BlockSearch {
  bytes: DataView;
  finder: StartFinder;
  nextTrigger: (from: number) => number;
  nextMark: (from: number) => number;
}

function searchOf(block: Uint8Array, view: string): BlockSearch {
  const bytes = numbersIn(block);
  const [nextTrigger, nextMark] = [TRIGGERS.linesIn(bytes, view), HANG_MARKS.linesIn(bytes, view)];
  return { bytes, finder: new StartFinder(view), nextTrigger, nextMark };
}

function mayBeFraming(view: string, start: number): boolean {
  const first = view.charCodeAt(start);
  if (first !== DASH) return first === EQUALS || first === 0;
  TABLE_RULE.lastIndex = start;
  return !TABLE_RULE.test(view);
}

/**
 * Walks the lines of a file. Newlines are found in a Latin-1 view of each block, whose indexOf is the quickest there
 * is. The two loops that pass over lines stand apart from all else, so that V8 optimizes them once and early.
 */
class Scanner {
  lines = 0;
  private longest = 0;

  constructor(
    private readonly context: ParseContext,
    private readonly dispatcher: Dispatcher,
  ) {}

  scan(block: Uint8Array): void {
    const { dispatcher, context } = this;
    if (dispatcher.hasGivenUp) return;
    const view = platform.latin1(block);
    const search = searchOf(block, view);
    let isPlainBlock: boolean | undefined;
    for (let start = 0; start < view.length && !dispatcher.hasGivenUp; ) {
      start = this.passOver(block, view, start, search);
      const { takesRuns } = dispatcher;
      if (takesRuns) start = this.takeThreads(view, start);
      if (start >= view.length) break;
      const newline = view.indexOf("\n", start);
      const end = newline < 0 ? view.length : newline;
      this.longest = Math.max(this.longest, end - start);
      // A slice keeps its whole view alive, which is no waste in a dump, where nearly every line is kept.
      const isKept = dispatcher.isInDump && !takesRuns;
      if (isKept) isPlainBlock ??= isPlain(view);
      const isSliced = isKept && isPlainBlock && end - start <= PARSED_LINE_BYTES;
      const text = isSliced ? view.slice(start, end) : decodeLine(block, start, end);
      const line = {
        file: context.file,
        line: ++this.lines,
        text,
        content: isSliced ? text.trim() : undecorated(text),
      };
      dispatcher.add(line);
      context.keeper.addParsed(line, block, start, Math.min(end + 1, view.length), dispatcher.sections.current);
      if (end - start > PARSED_LINE_BYTES) context.unread.checkLongLine(line, view.slice(start, end));
      const { filler } = dispatcher;
      const rest = filler && restOfRun(filler, view, start);
      this.lines += rest?.lines ?? 0;
      start = rest?.end ?? end + 1;
    }
    context.budget.check("lineBytes", this.longest, context.file);
    dispatcher.log.recent.expire(this.lines);
  }

  /** Returns the start of the next line that the readers must see. */
  private passOver(block: Uint8Array, view: string, from: number, search: BlockSearch): number {
    const { sections, canSkim, log } = this.dispatcher;
    const first = this.lines + 1;
    let next = from;
    if (sections.isSkipping) next = this.skip(view, from, this.nextWanted(from, search));
    else if (canSkim && log.skimmer.hasLayout)
      next = this.skim(block, search.bytes, view, from, search.nextTrigger(from));
    if (next > from && (canSkim || sections.current.isUnreadLog))
      this.context.keeper.addLines(block, view, from, next, first, this.lines, sections.current);
    return next;
  }

  /** Returns the start of the next line that is no part of a run of threads. */
  private takeThreads(view: string, from: number): number {
    const run = threadRunAt(view, from, this.context.file, this.lines + 1);
    if (!run) return from;
    this.dispatcher.addRun(run);
    this.lines += run.lines;
    return from + run.run.length;
  }

  /** In a skipped section, the start of the next line that may be its closing line, a remark or the mark of a hang. */
  private nextWanted(from: number, { finder, nextMark, nextTrigger }: BlockSearch): number {
    const { current, wantedStarts } = this.dispatcher.sections;
    const nextWords = current.isUnreadLog ? Math.min(nextMark(from), nextTrigger(from)) : nextMark(from);
    return Math.min(nextWords, finder.nextLine(from, wantedStarts));
  }

  /** Returns the start of the next line that may be a title, or else `stop`. */
  private skip(view: string, from: number, stop: number): number {
    let start = from;
    let { lines, longest } = this;
    while (start < stop) {
      const end = mayBeFraming(view, start) ? -1 : view.indexOf("\n", start);
      if (end < 0) break;
      if (end - start > longest) longest = end - start;
      lines++;
      start = end + 1;
    }
    this.lines = lines;
    this.longest = longest;
    return start;
  }

  /** Returns the start of the next line that is not a log line of no interest, or else `stop`. */
  private skim(block: Uint8Array, bytes: DataView, view: string, from: number, stop: number): number {
    const { log } = this.dispatcher;
    const { skimmer, recent } = log;
    let start = from;
    let { lines } = this;
    while (start < stop) {
      const end = view.indexOf("\n", start);
      const pid = end < 0 || end - start > PARSED_LINE_BYTES ? NEEDS_PARSING : skimmer.skim(bytes, view, start, end);
      if (pid === NEEDS_PARSING) break;
      recent.add(pid, ++lines, block, start, end);
      start = end + 1;
    }
    this.context.capture.logRecords += lines - this.lines;
    this.lines = lines;
    return start;
  }
}

async function scanPlain({ blocks }: TextFile, context: ParseContext, dispatcher: Dispatcher): Promise<number> {
  const scanner = new Scanner(context, dispatcher);
  for await (const block of blocks) scanner.scan(block);
  return scanner.lines;
}

async function scanWrapped(
  file: TextFile,
  wrapper: Wrapper,
  context: ParseContext,
  dispatcher: Dispatcher,
): Promise<number> {
  const { lines, longest } = await peelLines(file, wrapper, (line, text) => {
    context.capture.hasPartLines ||= !Number.isInteger(line.line);
    if (!dispatcher.hasGivenUp) dispatcher.add(line);
    context.keeper.addPeeled(line, dispatcher.sections.current);
    if (text.length > PARSED_LINE_BYTES) context.unread.checkLongLine(line, text);
  });
  context.budget.check("lineBytes", longest, file.name);
  return lines;
}

/** Reads a text file of any mix of formats. Returns its number of lines. */
export async function scanText(file: TextFile, context: ParseContext): Promise<number> {
  const { kinds, capture } = context;
  const wrapper = wrapperOf(file);
  const dispatcher = new Dispatcher(context, new LinePrefix(wrapper ? "" : file.head));
  const lines = await (wrapper
    ? scanWrapped(file, wrapper, context, dispatcher)
    : scanPlain(file, context, dispatcher));
  dispatcher.close();
  context.keeper.close();
  if (kinds.size === 0) return lines;
  if (wrapper?.kind) {
    kinds.clear();
    kinds.add(wrapper.kind);
  }
  const warn = (kind: WarningKind, message: string): void =>
    void capture.warnings.push({ kind, file: file.name, line: null, message });
  if (wrapper?.warning) warn("restored", wrapper.warning(file.head));
  for (const loss of wrapper ? [] : lossesIn(file.head)) warn("incomplete", loss);
  return lines;
}
