// Android Studio's .logcat export, scanned field by field so that a file of any size, or a cut-off one, can be read.
// Each line of a message is handed on as logcat itself would print it.
//
//   "logcatMessages": [ { "header": { "logLevel": "WARN", "pid": 1214, "tid": 1231, "tag": "Watchdog",
//     "timestamp": { "seconds": 1710825234, "nanos": 884000000 } }, "message": "text" } ]

import { escapedLines, stringEnd, unescaped } from "./json.js";
import type { Emit, Peeler, Wrapper } from "./wrapper.js";

const FIELD = /"(logLevel|pid|tid|tag|seconds|nanos|message)"\s*:\s*(?:(\d+)|")/g;

function prefixOf(fields: Record<string, string | undefined>): string {
  const { logLevel = "I", pid, tid = pid, tag = "", seconds, nanos = "0" } = fields;
  if (seconds === undefined || pid === undefined) return `${logLevel[0]}/${tag}: `;
  return `${seconds}.${nanos.padStart(9, "0")} ${pid} ${tid} ${logLevel[0]} ${tag}: `;
}

class StudioJsonPeeler implements Peeler {
  private fields: Record<string, string | undefined> = {};

  constructor(private readonly emit: Emit) {}

  add(line: number, raw: string): void {
    const field = new RegExp(FIELD);
    for (let match = field.exec(raw); match; match = field.exec(raw)) {
      const [, key = "", number] = match;
      const end = number === undefined ? stringEnd(raw, field.lastIndex) : field.lastIndex;
      const value = number ?? raw.slice(field.lastIndex, end);
      field.lastIndex = end;
      if (key === "message") this.addMessage(line, raw, value);
      else this.fields[key] = unescaped(value);
    }
  }

  private addMessage(line: number, raw: string, message: string): void {
    const prefix = prefixOf(this.fields);
    this.fields = {};
    const isAlone = raw.trimStart().startsWith('"message"');
    for (const part of escapedLines(message))
      this.emit(line, isAlone && part === message ? raw : part, prefix + unescaped(part));
  }
}

export const studioJson: Wrapper = {
  claims: (head) => /^\s*\{/.test(head) && head.includes('"logcatMessages"'),
  open: (emit) => new StudioJsonPeeler(emit),
  kind: "logcat-json",
};
