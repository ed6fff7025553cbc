import { BINDER_LINE } from "../../grammars/binder.js";
import { ENTRY_LINE, HEAD_LINE } from "../../grammars/dropbox.js";
import { TRACE_LINE } from "../../grammars/thread-dump.js";
import type { BugreportHeader } from "../model/capture.js";
import type { LogRecord } from "../model/log.js";
import { type Line, quoteOf } from "../model/source.js";
import {
  addBugreportFact,
  bugreportHeader,
  IRRELEVANT,
  knownSection,
  OUTSIDE_SECTIONS,
  originOfFile,
  type Section,
  sectionTitle,
} from "./bugreport.js";
import type { ParseContext } from "./context.js";
import { countDescriptor } from "./descriptors.js";
import { isHangTag, startsEntry, tagInFileName } from "./dropbox.js";
import { splitKernelLine, taggedRecord } from "./kernel-log.js";
import { LOAD_LINE } from "./load.js";
import { bareRecord, type ParsedLogLine, parseLogLine } from "./logcat/formats.js";
import { LogReader } from "./logcat/reader.js";
import { Skimmer } from "./logcat/skimmer.js";
import { Part } from "./part.js";
import { noteRemark } from "./remarks.js";

/** Most of a dump, and nothing else. */
const THREAD_BODY_LINE = /^(?:\| |at \S|(?:native: )?#\d+ +pc |kernel: )/;
/** Each costs a try at every format, so gigabytes of them would take an hour. */
const MOST_FOREIGN_LINES = 2_000_000;
const STARTS_DUMP = /^(?:"|----- (?:pid|Waiting|dumping)|Subject:)/;

/** Hands each line of a file to the reader of its format. Formats may mix freely, as they do in pastes. */
export class Router {
  readonly log: LogReader;
  readonly skimmer = new Skimmer();
  /** Whether only a line that starts with a dash can matter. */
  isSkipping = false;
  /** Whether a log line that matches no rule may be passed over. */
  canSkim = true;
  hasGivenUp = false;
  /** The latest run of lines that no reader took. */
  private readonly foreign = { first: 0, last: -1 };
  private part: Part;
  private bugreport: BugreportHeader | null = null;
  private dropbox: "none" | "head" | "body" | "other-entry" = "none";
  private isInDropboxService = false;
  /** False in an indented or quoted bugreport, whose titles a look at the first character would miss. */
  private hasPlainTitles = false;
  /** The record whose message goes on in lines with no prefix. */
  private continued: ParsedLogLine | null = null;

  constructor(private readonly context: ParseContext) {
    this.log = new LogReader(context);
    this.part = new Part(context, { ...OUTSIDE_SECTIONS, origin: originOfFile(context.file) });
    const tag = tagInFileName(context.file);
    if (tag) this.startEntry(isHangTag(tag));
  }

  get isInDump(): boolean {
    return this.part.traces.isInBlock;
  }

  add(line: Line): void {
    if (this.isInDump && !this.continued && !this.log.isInBlock && THREAD_BODY_LINE.test(line.content)) {
      this.part.traces.add(line);
      return;
    }
    noteRemark(line, this.context);
    this.route(line);
    this.canSkim =
      this.part.section.holds === "anything" &&
      this.dropbox !== "other-entry" &&
      this.dropbox !== "head" &&
      !this.log.isInBlock;
  }

  close(): void {
    this.part.close();
    this.log.close();
  }

  private route(line: Line): void {
    const { content } = line;
    const first = content.charCodeAt(0);
    if ((first === 45 || first === 61 || first === 68) && this.takeStructure(line)) return;
    switch (this.part.section.holds) {
      case "nothing":
        // The line after a row of dashes may name the dropbox service.
        this.isSkipping = this.hasPlainTitles && !/^-+$/.test(content);
        return;
      case "properties":
        if (this.bugreport) addBugreportFact(this.bugreport, line);
        return;
      case "binder":
        if (BINDER_LINE.test(content)) this.part.binder.add(line);
        return;
      case "kernel":
        if (!this.takeKernelLine(line)) this.takeLogLine(line);
        return;
      default:
        if (!this.takeDropboxLine(line)) this.takeAnything(line);
    }
  }

  private enter(section: Section): void {
    this.part.close();
    this.part = new Part(this.context, section);
    this.dropbox = "none";
    this.isSkipping = false;
    this.continued = null;
    this.log.endBlock();
  }

  private takeStructure(line: Line): boolean {
    const { content } = line;
    const title = sectionTitle(content);
    const section = title === null ? null : (knownSection(title, content) ?? (this.bugreport && IRRELEVANT));
    const header = bugreportHeader(line);
    if (header || (section && !this.bugreport)) this.startBugreport(header, line);
    if (header) this.enter({ ...OUTSIDE_SECTIONS, holds: "properties" });
    else if (section) {
      this.isInDropboxService = false;
      this.hasPlainTitles = line.text.startsWith("-");
      this.enter(section);
      this.bugreport?.framing.push(quoteOf(line));
    } else if (this.bugreport && content.startsWith("DUMP OF SERVICE ")) {
      const wasInDropbox = this.isInDropboxService;
      this.isInDropboxService = content.endsWith(" dropbox:");
      if (this.isInDropboxService || wasInDropbox) this.enter(this.isInDropboxService ? OUTSIDE_SECTIONS : IRRELEVANT);
      if (this.isInDropboxService) this.bugreport.framing.push(quoteOf(line));
    } else return false;
    return true;
  }

  /** An excerpt that starts at a known section is a bugreport without a header. */
  private startBugreport(header: BugreportHeader | null, { file }: Line): void {
    this.bugreport = header ?? { file, time: null, fingerprint: null, multiplier: null, framing: [] };
    this.context.capture.bugreports.push(this.bugreport);
    this.context.kinds.add("bugreport");
  }

  private startEntry(isHang: boolean): void {
    this.context.capture.dropboxEntries++;
    this.context.kinds.add("dropbox");
    this.dropbox = isHang ? "head" : "other-entry";
  }

  private takeDropboxLine(line: Line): boolean {
    const { content } = line;
    const tag = content.charCodeAt(4) === 45 ? ENTRY_LINE.exec(content)?.[2] : undefined;
    const isBetweenEntries = this.dropbox === "none" || (this.dropbox === "body" && !this.isInDump);
    const isPasted = !tag && isBetweenEntries && startsEntry(content) && !this.continued && !this.log.isInBlock;
    if (tag || isPasted) {
      if (isPasted || this.dropbox !== "other-entry" || isHangTag(tag ?? "")) this.enter(this.part.section);
      this.startEntry(tag ? isHangTag(tag) : true);
      if (this.dropbox === "head") this.part.head.push(line);
      return true;
    }
    if (this.dropbox !== "head") return this.dropbox === "other-entry";
    const isListingPreview = this.part.head.length === 1 && /\/Build: |\.\.\.$/.test(content);
    if (isListingPreview || (content === "" && this.part.head.length === 0)) return true;
    if (HEAD_LINE.test(content) && this.part.head.length < 200) this.part.head.push(line);
    else this.dropbox = "body";
    return this.dropbox === "head";
  }

  private takeAnything(line: Line): void {
    const { content } = line;
    const { part } = this;
    if (TRACE_LINE.test(content)) {
      if (STARTS_DUMP.test(content)) {
        this.continued = null;
        this.log.endBlock();
      }
      if (!this.takeContinuation(line) && !(this.log.isInBlock && this.takeRawLogLine(line))) {
        if (part.traces.isInBlock || !part.kernel.add(line, null, content)) part.addTraceLine(line);
      }
    } else if (content === "") this.passOver(line);
    else if (this.takeLogLine(line) || this.takeContinuation(line) || this.takeKernelLine(line)) return;
    else if (BINDER_LINE.test(content)) part.binder.add(line);
    else if (this.takeRawLogLine(line) || countDescriptor(line, this.context)) return;
    else if (LOAD_LINE.test(content)) part.addLoadLine(line);
    else if (!part.kernel.add(line, null, content)) this.passOver(line);
  }

  private passOver(line: Line): void {
    this.part.traces.pass(line);
    if (line.line !== this.foreign.last + 1) this.foreign.first = line.line;
    this.foreign.last = line.line;
    if (line.line - this.foreign.first < MOST_FOREIGN_LINES) return;
    this.hasGivenUp = true;
    this.context.warn(
      line,
      `stopped reading after ${MOST_FOREIGN_LINES} lines in a row of no known format`,
      "unopened",
    );
  }

  private takeLogLine(line: Line): boolean {
    const parsed = parseLogLine(line);
    if (!parsed) return false;
    const { record, format } = parsed;
    this.context.capture.logRecords++;
    this.context.kinds.add("logcat");
    this.continued = format === "long" || format === "studio" ? parsed : null;
    this.skimmer.learn(parsed);
    if (format !== "long") this.addRecord(line, record);
    return true;
  }

  private addRecord(line: Line, record: LogRecord): void {
    if (record.pid === 0 || this.part.section.holds === "kernel") {
      // logd takes whatever stands before a kernel message's first colon for its tag.
      const text = record.tag ? `${record.tag}:${record.tag === "task" ? "" : " "}${record.message}` : record.message;
      if (this.part.kernel.add(line, record.time, text.trim())) return;
    }
    this.log.add(record);
  }

  private takeContinuation(line: Line): boolean {
    const { continued } = this;
    if (!continued || (continued.format === "studio" && !/^\s{8}/.test(line.text))) return false;
    this.addRecord(line, bareRecord(line, continued.record));
    return true;
  }

  private takeRawLogLine(line: Line): boolean {
    if (!this.log.add(bareRecord(line, null))) return false;
    this.context.capture.logRecords++;
    this.context.kinds.add("logcat");
    return true;
  }

  private takeKernelLine(line: Line): boolean {
    const split = splitKernelLine(line.content);
    if (!split) return false;
    this.context.kinds.add("kernel");
    const record = taggedRecord(line, split.time, split.text);
    if (record && !this.part.section.previousBoot) this.log.add(record);
    else this.part.kernel.add(line, split.time, split.text);
    return true;
  }
}
