import { parseDropboxHead } from "../../grammars/dropbox.js";
import { fromSeconds, parseWallTime } from "../base/time.js";
import { baseName } from "../base/wording.js";
import type { TraceSet } from "../model/dump.js";
import { type Line, quoteOf } from "../model/source.js";
import { stated } from "./traces/reader.js";

const FILE_NAME = /^(?:.*[-. ])?(\w+?)(?:@|%40)(\d{12,13})\b/;
const FIRST_FIELD = /^(?:Process: \S+|SystemUptimeMs: \d+)$/;

export function isHangTag(tag: string): boolean {
  return /_(?:anr|watchdog)$/.test(tag);
}

/** The tag in the name that dropbox gives an entry's file, `<tag>@<epoch ms>.txt`. */
export function tagInFileName(file: string): string | null {
  return FILE_NAME.exec(baseName(file))?.[1] ?? null;
}

/** Whether a line is how the body of an entry starts. */
export function startsEntry(content: string): boolean {
  return FIRST_FIELD.test(content);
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
