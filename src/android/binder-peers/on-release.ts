// Services have moved between processes, so who serves a call depends on the release.

import type { ProcessDump, Thread } from "../../model/dump.js";
import type { OtherProcess } from "../known-waits/known-wait.js";
import { releaseOfFingerprint } from "../releases.js";

/** For a stack with no fingerprint: frames, and a release that no longer has them. */
const GONE_BY: [RegExp, number][] = [
  [/^dalvik\.system\.NativeStart\./, 5],
  [/^android\.media\.AudioService[.$]/, 6],
  [/^android\.app\.ActivityManager(?:Proxy\.|Native\.onTransact$)|^com\.android\.server\.MountService[.$]/, 8],
];

function isBefore(release: number, { java }: Thread, { fingerprint }: ProcessDump): boolean {
  const stated = releaseOfFingerprint(fingerprint);
  if (stated !== null) return stated < release;
  return GONE_BY.some(([frame, goneBy]) => goneBy <= release && java.some(({ symbol }) => frame.test(symbol)));
}

/** Today's process, unless the dump shows a release on which it was another, or none. */
export function endOnRelease(end: OtherProcess, thread: Thread, dump: ProcessDump): OtherProcess | undefined {
  return end.formerly && isBefore(end.formerly.before, thread, dump) ? end.formerly.end : end;
}
