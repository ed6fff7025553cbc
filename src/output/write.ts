import { mkdir, open, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { describeError, errorCode, HangdogError } from "../base/errors.js";
import { onDisk } from "../input/file-names.js";
import { realPathOf, statOf } from "../input/folders.js";
import { asScratch } from "../input/scratch.js";

export function cannotWrite(path: string, error: unknown): HangdogError {
  return error instanceof HangdogError ? error : new HangdogError(`${path}: cannot write: ${describeError(error)}`);
}

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error) => Promise.reject(cannotWrite(path, error)));
}

/** Replaces a file in one step, so that a failure leaves the old one or none, never half of the new. */
export async function writeAtomically(path: string, content: string): Promise<void> {
  const target = await realPathOf(path);
  const existing = await statOf(path);
  const temporary = join(dirname(target), `.hangdog-${crypto.randomUUID()}.tmp`);
  const removeTemporary = asScratch(temporary);
  try {
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    if (existing && !existing.isFile()) return await writeFile(path, content);
    await mkdir(onDisk(dirname(target)), { recursive: true });
    await writeFile(onDisk(temporary), content, { mode: existing ? Number(existing.mode) : undefined });
    await rename(onDisk(temporary), onDisk(target));
  } catch (error) {
    throw cannotWrite(path, error);
  } finally {
    removeTemporary();
  }
}

/** Returns false if the file exists. */
export async function writeNew(path: string, content: Uint8Array): Promise<boolean> {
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
