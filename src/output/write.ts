import { mkdir, open, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { describeError, errorCode, HangdogError } from "../base/errors.js";

const LONGEST_NAME = 120;
const RESERVED_ON_WINDOWS = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;

/** One path component that is legal everywhere and cannot leave its folder, whatever a dump or an archive named. */
export function safeName(name: string): string {
  const plain =
    name
      .replace(/[^\w.@+-]/g, "_")
      .slice(-LONGEST_NAME)
      .replace(/^[.-]|\.$/g, "_") || "_";
  return RESERVED_ON_WINDOWS.test(plain) ? `_${plain}` : plain;
}

export function cannotWrite(path: string, error: unknown): HangdogError {
  return error instanceof HangdogError ? error : new HangdogError(`${path}: cannot write: ${describeError(error)}`);
}

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error) => Promise.reject(cannotWrite(path, error)));
}

/** Replaces a file in one step, so that a failure leaves the old one or none, never half of the new. */
export async function writeAtomically(path: string, content: string): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const existing = await stat(path).catch(() => null);
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  try {
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (existing && !existing.isFile()) return await writeFile(path, content);
    await mkdir(dirname(target), { recursive: true });
    await writeFile(temporary, content, { mode: existing?.mode });
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw cannotWrite(path, error);
  }
}

/** Returns false if the file exists. */
export async function writeNew(path: string, content: Buffer): Promise<boolean> {
  const handle = await open(path, "wx").catch((error) =>
    errorCode(error) === "EEXIST" ? null : Promise.reject(cannotWrite(path, error)),
  );
  if (!handle) return false;
  try {
    await handle.writeFile(content);
    await handle.close();
    return true;
  } catch (error) {
    await handle.close().catch(() => {});
    await rm(path, { force: true });
    throw cannotWrite(path, error);
  }
}
