/** A fault in the input or the usage. Its message names the file and the cause, and is fit to show as it is. */
export class HangdogError extends Error {
  override name = "HangdogError";
}

/** A limit was passed. Unlike damage, which costs only the damaged part, this ends the whole analysis. */
export class LimitError extends HangdogError {}

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ELOOP: "its links lead in a circle",
  EISDIR: "is a folder",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a file is in the way",
  ENOSPC: "no space left on the device",
  EROFS: "the file system is read-only",
};

export function errorCode(error: unknown): string | undefined {
  return (error as { code?: string } | null)?.code;
}

export function describeError(error: unknown): string {
  return SYSTEM_ERRORS[errorCode(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
}
