// What `capture` wrote into an incident folder, so that `--force` knows what is its own to replace.

import { z } from "zod";
import { sha256 } from "../base/sha256.js";

import type { StoredFormat } from "./format.js";

export const RECORD_FILE = "captured.json";

const schema = z.object({
  captureVersion: z.literal(1),
  /** The digest of each file, by its path below `input/`. */
  files: z.record(z.string(), z.string()),
});

export type CaptureRecord = z.infer<typeof schema>;

export const RECORD_FORMAT: StoredFormat<CaptureRecord> = {
  noun: "record of a capture",
  versionKey: "captureVersion",
  version: 1,
  schema,
};

/** Git may check a text out with other line ends. */
export function digestOf(text: string): string {
  return sha256(text.replaceAll("\r\n", "\n"), "hex");
}

export function formatRecord(written: readonly { path: readonly string[]; text: string }[]): string {
  const files = Object.fromEntries(written.map(({ path, text }) => [path.join("/"), digestOf(text)]));
  return `${JSON.stringify({ captureVersion: 1, files } satisfies CaptureRecord, null, 2)}\n`;
}
