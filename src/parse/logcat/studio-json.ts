// Android Studio's .logcat export, scanned field by field so that a file of any size, or a cut-off one, can be read.
//
//   "logcatMessages": [ { "header": { "logLevel": "WARN", "pid": 1214, "tid": 1231, "tag": "Watchdog",
//     "timestamp": { "seconds": 1710825234, "nanos": 884000000 } }, "message": "text" } ]

import { fromSeconds } from "../../base/time.js";
import { linesOf } from "../../input/excerpts.js";
import { PARSED_LINE_BYTES } from "../../input/lines.js";
import type { TextFile } from "../../input/walk.js";
import type { LogRecord } from "../../model/log.js";
import type { Quote } from "../../model/source.js";
import type { ParseContext } from "../context.js";
import type { FileImporter } from "../importer.js";
import { LogReader } from "./reader.js";

const FIELD = /"(logLevel|pid|tid|tag|seconds|nanos|message)"\s*:\s*(?:(\d+)|")/g;

function stringEnd(text: string, start: number): number {
  let at = start;
  while (at < text.length && text[at] !== '"') at += text[at] === "\\" ? 2 : 1;
  return at;
}

function unescaped(body: string): string {
  try {
    return JSON.parse(`"${body}"`);
  } catch {
    return body;
  }
}

class StudioJsonReader {
  private fields = new Map<string, string>();
  private header: Quote | undefined;

  /** `onMessage` gets one record for each line of a message. */
  constructor(
    private readonly file: string,
    private readonly onMessage: (records: LogRecord[]) => void,
  ) {}

  add(line: number, text: string): void {
    if (text.trimStart().startsWith('"header"'))
      this.header = { file: this.file, line, text: text.slice(0, PARSED_LINE_BYTES) };
    const field = new RegExp(FIELD);
    for (let match = field.exec(text); match; match = field.exec(text)) {
      const [, key = "", number] = match;
      const end = number === undefined ? stringEnd(text, field.lastIndex) : field.lastIndex;
      const value = number ?? unescaped(text.slice(field.lastIndex, end));
      field.lastIndex = end;
      if (key === "message") this.emit(line, text.slice(0, PARSED_LINE_BYTES), value);
      else this.fields.set(key, value);
    }
  }

  private emit(line: number, text: string, message: string): void {
    const { fields, file } = this;
    this.fields = new Map();
    const numberOf = (key: string): number | null => (fields.has(key) ? Number(fields.get(key)) || 0 : null);
    const seconds = numberOf("seconds");
    const header = {
      time: seconds === null ? null : fromSeconds(seconds + (numberOf("nanos") ?? 0) / 1e9),
      pid: numberOf("pid"),
      tid: numberOf("tid"),
      level: fields.get("logLevel")?.[0] ?? null,
      tag: fields.get("tag") ?? null,
      prefix: this.header,
    };
    this.onMessage(
      message.split("\n").map((part) => ({ file, line, text, ...header, message: part.slice(0, PARSED_LINE_BYTES) })),
    );
  }
}

async function read({ blocks, name }: TextFile, context: ParseContext): Promise<number> {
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

export const studioJsonImporter: FileImporter = {
  claims: ({ head }) => /^\s*\{/.test(head) && head.includes('"logcatMessages"'),
  read,
};
