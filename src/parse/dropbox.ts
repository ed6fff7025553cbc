import { ENTRY_LINE, HEAD_LINE, parseDropboxHead } from "../../grammars/dropbox.js";
import { fromSeconds, parseWallTime } from "../base/time.js";
import { baseName } from "../base/wording.js";
import type { TraceSet } from "../model/dump.js";
import { type Line, quoteOf } from "../model/source.js";
import type { ParseContext } from "./context.js";
import { stated } from "./traces/reader.js";

const FILE_NAME = /^(?:.*[-. ])?(\w+?)(?:@|%40)(\d{12,13})\b/;
const MOST_HEAD_LINES = 200;
/** How the body of an entry starts. */
const FIRST_FIELD = /^(?:Process: \S+|SystemUptimeMs: \d+)$/;

export function isHangTag(tag: string): boolean {
  return /_(?:anr|watchdog)$/.test(tag);
}

/** The tag in the name that dropbox gives an entry's file, `<tag>@<epoch ms>.txt`. */
function tagInFileName(file: string): string | null {
  return FILE_NAME.exec(baseName(file))?.[1] ?? null;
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
  private place: "outside" | "head" | "body" | "other-entry" = "outside";

  /** `startEntry` begins a new group of evidence, and returns the list for its head. */
  constructor(
    private readonly context: ParseContext,
    private head: Line[],
    private readonly startEntry: () => Line[],
  ) {
    const tag = tagInFileName(context.file);
    if (tag) this.enter(isHangTag(tag));
  }

  get wantsEveryLine(): boolean {
    return this.place === "head" || this.place === "other-entry";
  }

  leave(): void {
    this.place = "outside";
  }

  /** Returns whether the line needs no other reader. Inside a dump or another form, a field starts no entry. */
  add(line: Line, isInDump: boolean, isInOtherForm: boolean): boolean {
    const { content } = line;
    const tag = content[4] === "-" ? ENTRY_LINE.exec(content)?.[2] : undefined;
    const isBetweenEntries = this.place === "outside" || (this.place === "body" && !isInDump);
    if (tag || (isBetweenEntries && !isInOtherForm && FIRST_FIELD.test(content))) {
      const isHang = tag === undefined || isHangTag(tag);
      if (isHang || this.place !== "other-entry") this.head = this.startEntry();
      this.enter(isHang);
      if (isHang) this.head.push(line);
      return true;
    }
    return this.place === "head" ? this.addToHead(line) : this.place === "other-entry";
  }

  private enter(isHang: boolean): void {
    this.context.capture.dropboxEntries++;
    this.context.kinds.add("dropbox");
    this.place = isHang ? "head" : "other-entry";
  }

  private addToHead(line: Line): boolean {
    const { content } = line;
    const isListingPreview = this.head.length === 1 && /\/Build: |\.\.\.$/.test(content);
    if (isListingPreview || (content === "" && this.head.length === 0)) return true;
    if (HEAD_LINE.test(content) && this.head.length < MOST_HEAD_LINES) this.head.push(line);
    else this.place = "body";
    return this.place === "head";
  }
}
