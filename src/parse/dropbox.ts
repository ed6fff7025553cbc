import { ENTRY_LINE, HEAD_LINE, parseDropboxHead } from "../../grammars/dropbox.js";
import { fromSeconds, parseWallTime } from "../base/time.js";
import { baseName } from "../base/wording.js";
import { hangMarkIn } from "../log-lines/hang-marks.js";
import { isHangSubject } from "../log-lines/triggers.js";
import type { TraceSet } from "../model/dump.js";
import { type Line, quoteOf } from "../model/source.js";
import type { ParseContext } from "./context.js";
import { stated } from "./traces/reader.js";

const FILE_NAME = /^(?:.*[-. ])?(\w+?)(?:@|%40)(\d{12,13})\b/;
const STOCK_TAG = /^(?:system_server|system_app|data_app)_|^SYSTEM_/;
/** These entries hold stacks, and are of no hang. */
const CRASH_TAG = /tombstone|crash/i;
const SEPARATOR = /^={40}$/;
/** Without --print, an entry's line is followed by its path and the start of its text at most. */
const PREVIEW = /^\/data\/system\/dropbox\/|\/Build: |\.\.\.$/;
const MOST_HEAD_LINES = 200;
/** How the body of an entry starts. */
const FIRST_FIELD = /^(?:Process: \S+|SystemUptimeMs: \d+)$/;

export function isHangTag(tag: string): boolean {
  return /_(?:anr|watchdog)$/.test(tag);
}

/** The tag in the name that dropbox gives an entry's file, `<tag>@<epoch ms>.txt`. */
function tagInFileName(file: string): string | null {
  const tag = FILE_NAME.exec(baseName(file))?.[1];
  return tag && (isHangTag(tag) || STOCK_TAG.test(tag)) ? tag : null;
}

/** What the head of an entry adds to the dumps below it. */
export function readEntryHead(lines: readonly [Line, ...Line[]]): Pick<TraceSet, "dropbox" | "subject" | "framing"> {
  const { listing, fields } = parseDropboxHead(lines);
  const [, tag, epochMs] = FILE_NAME.exec(baseName(lines[0].file)) ?? [];
  const subject = fields.get("Subject");
  const kept = ["Process", "PID", "Subject", "Build"].flatMap((key) => fields.get(key)?.line ?? []);
  return {
    dropbox: {
      tag: listing?.tag ?? tag ?? null,
      time: listing ? parseWallTime(listing.time) : epochMs ? fromSeconds(Number(epochMs) / 1000) : null,
      process: fields.get("Process")?.value ?? null,
      pid: Number(fields.get("PID")?.value) || null,
      fingerprint: fields.get("Build")?.value ?? null,
      header: quoteOf(lines[0]),
    },
    subject: subject ? stated(subject.line) : null,
    framing: [lines[0], ...kept].map(quoteOf),
  };
}

/** Finds where dropbox entries start, collects the heads of those about hangs, and passes over all others. */
export class DropboxEntries {
  private place: "outside" | "head" | "body" | "other-entry" | "other-listed" = "outside";
  private tag = "";
  private isAfterSeparator = false;
  /** Whether the entry is only a line of a listing, unless fields follow. */
  private isListed = false;

  /** `startEntry` begins a new group of evidence, and returns the list for its head. */
  constructor(
    private readonly context: ParseContext,
    private head: Line[],
    private readonly startEntry: () => Line[],
  ) {
    const tag = tagInFileName(context.file);
    if (tag) this.enter(tag, isHangTag(tag) ? "head" : "other-entry");
  }

  get wantsEveryLine(): boolean {
    return this.place !== "outside" && this.place !== "body";
  }

  leave(): void {
    this.place = "outside";
  }

  /** Returns whether the line needs no other reader. Inside a dump or another form, a field starts no entry. */
  add(line: Line, isInDump: boolean, isInOtherForm: boolean): boolean {
    const { content } = line;
    const isPrinted = this.isAfterSeparator;
    if (content !== "") this.isAfterSeparator = SEPARATOR.test(content);
    const tag = content[4] === "-" ? ENTRY_LINE.exec(content)?.[2] : undefined;
    if (tag && !isHangTag(tag)) {
      if (this.place === "head" || this.place === "body" || this.place === "outside") this.head = this.startEntry();
      this.enter(tag, isPrinted ? "other-entry" : "other-listed");
      return true;
    }
    const isBetweenEntries = this.place === "outside" || (this.place === "body" && !isInDump);
    if (tag || (isBetweenEntries && !isInOtherForm && FIRST_FIELD.test(content))) {
      this.head = this.startEntry();
      this.head.push(line);
      this.enter(tag ?? "", "head");
      this.isListed = tag !== undefined && !isPrinted;
      return true;
    }
    if (this.place === "head") return this.addToHead(line);
    if (this.place === "other-listed") this.place = content === "" ? "outside" : "other-entry";
    if (this.place === "other-entry" && this.showsHang(content)) this.leave();
    return this.place === "other-entry";
  }

  private enter(tag: string, place: DropboxEntries["place"]): void {
    this.context.capture.dropboxEntries++;
    this.context.kinds.add("dropbox");
    this.tag = tag;
    this.place = place;
  }

  /** Nothing marks the end of the last entry, and a file may be misnamed, so the text itself must tell. */
  private showsHang(content: string): boolean {
    const shows = hangMarkIn(content)?.shows;
    if (shows === "watchdog" || shows === "anr" || content.includes("WAITED_")) return true;
    if (content.startsWith("Subject: ") && isHangSubject(content.slice("Subject: ".length))) return true;
    return (shows !== undefined || content.startsWith("----- pid ")) && !CRASH_TAG.test(this.tag);
  }

  private addToHead(line: Line): boolean {
    const { content } = line;
    const { length } = this.head;
    if ((length === 1 && PREVIEW.test(content)) || (content === "" && length === 0)) return true;
    if (HEAD_LINE.test(content) && length < MOST_HEAD_LINES) this.head.push(line);
    else if (length === 1 && this.isListed) {
      this.head = this.startEntry();
      this.leave();
    } else this.place = "body";
    return this.place === "head";
  }
}
