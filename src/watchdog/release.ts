import {
  HEARTBEAT_SUBJECT,
  HEARTBEAT_THREAD,
  LAST_HEARTBEAT_RELEASE,
  PROFILE_RELEASES,
  profileOf,
} from "../android/releases.js";
import { threadsNamed } from "../android/threads.js";
import { uniqueBy } from "../base/collections.js";
import type { Episode } from "../episodes/episode.js";
import type { Recorded } from "./recorded.js";

/** The releases whose Watchdog could have written an episode's lines. */
export interface ReleaseRange {
  oldest: number;
  newest: number;
  /** The one to replay for want of a fingerprint. */
  likeliest: number;
}

export const ANY_OLDER = 1;
export const ANY_NEWER = 99;

function range(oldest: number, newest: number, likeliest = oldest): ReleaseRange {
  return { oldest, newest, likeliest };
}

/** Vendors change the Watchdog and ROMs keep old fingerprints, so this outranks the fingerprint. */
export function releasesByWording(episode: Episode, { named, earlyNamed }: Recorded): ReleaseRange {
  const says = (text: string): boolean => episode.events.some((event) => event.message.includes(text));
  const hasThread = (name: string): boolean => episode.samples.some(({ dump }) => threadsNamed(dump, name).length > 0);
  const subject = episode.subject?.value ?? "";
  const logged = episode.samples.find((sample) => sample.role === "log")?.dump.threads[0];
  const heading = logged?.header.text ?? "";
  const newest = says("WAITED_HALF") ? 14 : ANY_NEWER;
  if (says("WAITED_UNTIL_PRE_WATCHDOG") || episode.sets.some((set) => set.watchdogType)) return range(15, ANY_NEWER);
  if (subject.includes(" on  on ")) return range(14, 14);
  if ([...named, ...earlyNamed].some(({ seconds }) => seconds !== null) || hasThread("watchdog.monitor"))
    return range(14, newest, Math.min(15, newest));
  if (episode.sets.some((set) => set.hasCriticalEventLog)) return range(13, newest);
  if (says("WAITED_HALF")) return range(10, newest);
  if (HEARTBEAT_SUBJECT.test(subject)) return range(ANY_OLDER, LAST_HEARTBEAT_RELEASE, LAST_HEARTBEAT_RELEASE);
  if (heading.includes("annotated") || logged?.locks.length) return range(9, newest);
  const looksOld = heading.includes("stack trace:") || episode.sets.some((set) => set.kernelSection);
  if (named.length > 0) return range(4.4, newest, looksOld ? 7 : 9);
  const isHeartbeat = hasThread(HEARTBEAT_THREAD) && !hasThread("android.fg");
  return range(ANY_OLDER, newest, isHeartbeat ? LAST_HEARTBEAT_RELEASE : 7);
}

/**
 * The releases that may be replayed, the likeliest first: the fingerprint's, then any later one whose Watchdog keeps
 * another pace. That of Android 15 is among them only if the wording is already that of 14.
 */
export function candidateReleases({ oldest, newest, likeliest }: ReleaseRange, stated: number | null): number[] {
  const first = stated === null ? likeliest : Math.min(Math.max(stated, oldest), newest);
  const least = stated === null ? oldest : first;
  const others = oldest >= 14 ? [oldest, ...PROFILE_RELEASES].filter((each) => each >= least && each <= newest) : [];
  return uniqueBy([first, ...others], (release) => profileOf(release).divisor);
}
