import { readFile } from "node:fs/promises";
import type { z } from "zod";
import { describeError, HangdogError } from "../base/errors.js";
import { displayName, onDisk } from "../input/file-names.js";

/** A kind of JSON file that users keep. */
export interface StoredFormat<Value> {
  noun: string;
  versionKey: string;
  version: number;
  schema: z.ZodType<Value>;
}

/** PowerShell's `>` saves as UTF-16, and Notepad adds a byte-order mark. */
export function decodeStored(bytes: Buffer): string {
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(bytes);
}

export async function readStored<Value>(
  path: string,
  { noun, versionKey, version, schema }: StoredFormat<Value>,
): Promise<Value> {
  const fail = (why: string): never => {
    throw new HangdogError(`${displayName(path)}: ${why}`);
  };
  const bytes = await readFile(onDisk(path)).catch((error) => fail(describeError(error)));
  let data: unknown;
  try {
    data = JSON.parse(decodeStored(bytes));
  } catch (error) {
    fail(`not valid JSON: ${describeError(error)}`);
  }
  const stated = (data as Record<string, unknown> | null)?.[versionKey];
  if (typeof stated === "number" && stated > version)
    fail(`${versionKey} ${stated} is from a newer hangdog; this one reads up to ${version}. Upgrade hangdog`);
  const parsed = schema.safeParse(data);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  return fail(`not a valid ${noun}: ${issue?.path.join(".") || "top level"}: ${issue?.message}`);
}
