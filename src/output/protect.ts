// Decides whether a file may be replaced. People point hangdog at their only copy of a bugreport.

import { type BigIntStats, fstatSync } from "node:fs";
import { platform } from "#platform";
import { isPresent } from "../base/collections.js";
import { describeError, HangdogError, LimitError } from "../base/errors.js";
import { diskFile, isOnDisk } from "../input/disk-file.js";
import { reread } from "../input/excerpts.js";
import { displayName } from "../input/file-names.js";
import { isInside, realPathOf, statOf } from "../input/folders.js";
import { glanceAt } from "../input/glance.js";
import type { InputFile } from "../input/input-file.js";
import type { OwnKind } from "../input/own-output.js";
import { type Input, resolveInputs } from "../input/resolve.js";
import { hasHangWord } from "../log-lines/hang-marks.js";
import { isKeptSymbols } from "../names/kept-symbols.js";
import { isMapping } from "../parse/mapping.js";
import { readCapture } from "../parse/read-capture.js";

/** What a file holds, as far as replacing it goes. */
export type FileContent = OwnKind | "device-output" | "binary" | "mapping" | "other-text" | "nothing";

export interface Reads {
  /** The command's inputs, as typed. */
  inputs: readonly Input[];
  /** Whether saved reports among them are read, and not passed over. */
  readsSavedReports?: boolean;
  /** Files and folders that are read whatever they hold, and need not exist yet. */
  others: readonly string[];
}

/** Output of a device that no reader takes: it says nothing of a hang, and is evidence all the same. */
const DEVICE_TEXT = [
  /^(?:\*\*\* ){8}|^Build fingerprint: /m,
  /^\[[\w.-]+\]: \[.*\]\r?$|^ro\.[\w.]+=/m,
  /^DUMP OF SERVICE |^[A-Z][A-Z ]+ \(dumpsys |^Applications Memory Usage|^== dumpstate/m,
  /^(?:<\d>)?\[ *\d+\.\d{6}\]|^-{9} beginning of |^# tracer: /m,
  /^MemTotal: |^ *(?:USER +PID|PID +(?:TID +)?USER) /m,
  // The frames of any stack, such as a crash's.
  /(?:^|[\s:>])at [\w$<>-]+\.[\w$.<>/-]+ ?\([^()\n]{0,200}\)|#\d+ +pc +(?:0x)?[0-9a-f]{4}/m,
];

const REASONS: Partial<Record<FileContent, string>> = {
  stored: "it is a stored verdict or baseline",
  "device-output": "it holds output from a device",
  binary: "it is an archive or binary data, which may be from a device",
  mapping: "it is a mapping of names",
};

async function isReadable(path: string): Promise<boolean> {
  try {
    await readCapture([diskFile(path)]);
    return true;
  } catch (error) {
    if (error instanceof HangdogError) return error instanceof LimitError;
    throw error;
  }
}

/** It leaves out a report of hangdog's at the top, which quotes such lines. */
async function hasDeviceText(path: string): Promise<boolean> {
  let isFound = false;
  await reread([diskFile(path)], undefined, async ({ blocks }) => {
    for await (const block of blocks) {
      const text = platform.latin1(block);
      isFound = hasHangWord(text) || DEVICE_TEXT.some((mark) => mark.test(text));
      if (isFound) return;
    }
  });
  return isFound;
}

async function contentOf(path: string): Promise<FileContent> {
  if ((await statOf(path))?.size === 0n) return "nothing";
  const text = await glanceAt(path);
  if (!text) return "binary";
  if (text.own && (text.isAllOwn || text.own === "stored")) return text.own;
  if (isMapping(text.head) || isKeptSymbols(text.head)) return "mapping";
  return (await hasDeviceText(path)) || (await isReadable(path)) ? "device-output" : "other-text";
}

export function refusal(path: string, why: string): HangdogError {
  return new HangdogError(`${displayName(path)}: not replaced, because ${why}. Write somewhere else, or move it first`);
}

function identityOf(found: BigIntStats | null): string | null {
  return found && found.ino !== 0n ? `${found.dev} ${found.ino}` : null;
}

/** The first path that is one of the files, by what the names lead to, so that no link or other spelling hides it. */
export async function firstAmong(paths: readonly string[], files: readonly InputFile[]): Promise<string | undefined> {
  const statOfInput = async (file: InputFile): Promise<BigIntStats | null> =>
    isOnDisk(file)
      ? statOf(file.path)
      : "data" in file && file.data === process.stdin
        ? fstatSync(0, { bigint: true })
        : null;
  const read = new Set((await Promise.all(files.map(statOfInput))).map(identityOf).filter(isPresent));
  for (const path of paths) if (read.has(identityOf(await statOf(path)) ?? "")) return path;
  return undefined;
}

/** Whether it is one of the paths, or an existing file below one. */
async function isAtOrBelow(path: string, others: readonly string[]): Promise<boolean> {
  const [real, exists] = await Promise.all([realPathOf(path), statOf(path)]);
  const places = await Promise.all(others.map(realPathOf));
  return places.some((place) => (exists ? isInside(real, place) : real === place));
}

/** An input that is missing is for the command itself to report. */
export async function existingFiles(inputs: readonly Input[]): Promise<InputFile[]> {
  return (await Promise.all(inputs.map((input) => resolveInputs([input]).catch(() => [])))).flat();
}

export const IS_READ = "this command reads it";

/** Throws unless writing a report to `path` loses nothing. Returns what is there now. */
export async function assertReplaceable(path: string, reads: Reads): Promise<FileContent> {
  if (await isAtOrBelow(path, reads.others)) throw refusal(path, IS_READ);
  // A device or a pipe is written to, not replaced; a folder fails when it is written.
  if (!(await statOf(path))?.isFile()) return "nothing";
  const content = await contentOf(path).catch((error) =>
    Promise.reject(refusal(path, `what it holds is unknown (${describeError(error)})`)),
  );
  if (content === "report" || (content === "saved-report" && !reads.readsSavedReports)) return content;
  // The shell's `>` and mktemp make an empty file, which may well be in the input folder.
  if (content !== "nothing" && (await firstAmong([path], await existingFiles(reads.inputs))))
    throw refusal(path, IS_READ);
  const reason = REASONS[content];
  if (reason) throw refusal(path, reason);
  return content;
}
