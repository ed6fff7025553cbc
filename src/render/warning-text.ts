import type { Warning } from "../model/warning.js";

/** With the whole path of its file. */
export function warningText({ file, line, message }: Warning): string {
  return file ? `${file}${line ? `:${line}` : ""}: ${message}` : message;
}
