import { safeName } from "../../base/safe-name.js";
import type { Redactor } from "./redact.js";

const ARCHIVE_SUFFIX = /(?:\.tar)?\.(?:zip|t?gz)$|\.tar$/i;
const KEPT_FOLDER = /^FS\/data\/(?:anr|tombstones)$/;

/** Keeps of each name what the analysis reads: a dropbox file's name, and the path of a bugreport's copied files. */
export function pathsOf(files: readonly string[], redactor: Redactor): Map<string, string[]> {
  const taken = new Set<string>();
  return new Map(
    files.map((file) => {
      const parts = file.split(/[/!]/);
      const name = safeName(redactor.redactFileName((parts.at(-1) ?? "").replace(ARCHIVE_SUFFIX, "")));
      const folders = parts.slice(-4, -1);
      const path = [...(KEPT_FOLDER.test(folders.join("/")) ? folders : []), name];
      let unique = path;
      for (let number = 2; taken.has(unique.join("/").toLowerCase()); number++) unique = [String(number), ...path];
      taken.add(unique.join("/").toLowerCase());
      return [file, unique];
    }),
  );
}
