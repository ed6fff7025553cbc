import { parseSubject } from "../../grammars/subject.js";
import { isServerName } from "../android/threads.js";
import type { Capture } from "../model/capture.js";

/** A pasted stack has no command line, but the subject or the dropbox head above it may say whose it is. */
export function markServerDumps({ traceSets }: Capture): void {
  for (const { dumps, dropbox, subject } of traceSets) {
    const [first] = dumps;
    if (first?.name === null && (isServerName(dropbox?.process) || parseSubject(subject?.value ?? "").length > 0))
      first.isUnderServerHead = true;
  }
}
