import {
  DEFAULT_TIMEOUT_MS,
  HEARTBEAT_THREAD,
  profileOf,
  type ReleaseProfile,
  releaseOfFingerprint,
} from "../android/releases.js";
import { threadsNamed } from "../android/threads.js";
import { DAY } from "../base/time.js";
import type { Episode } from "../episodes/episode.js";
import type { EventIndex } from "../episodes/event-index.js";
import type { BlockedChecker } from "../model/subject.js";

export interface WatchdogOverrides {
  /** The Android release, such as 8.1 or 14. */
  android?: number;
  /** The base timeout. */
  timeoutMs?: number;
  /** ro.hw_timeout_multiplier. */
  multiplier?: number;
}

export interface Settings {
  release: number;
  /** Whether the release comes from the wording of the lines, for want of a fingerprint that agrees with it. */
  isGuessed: boolean;
  profile: ReleaseProfile;
  timeoutMs: number;
  intervalMs: number;
}

/** The releases that the wording allows. Vendors change the Watchdog, so this outranks the fingerprint. */
function releasesByWording(episode: Episode, named: readonly BlockedChecker[]): [oldest: number, newest: number] {
  const says = (text: string): boolean => episode.events.some((event) => event.message.includes(text));
  const hasThread = (name: string): boolean => episode.samples.some(({ dump }) => threadsNamed(dump, name).length > 0);
  const logged = episode.samples.find((sample) => sample.role === "log")?.dump.threads[0]?.header.text;
  if (says("WAITED_UNTIL_PRE_WATCHDOG") || episode.sets.some((set) => set.watchdogType)) return [15, 99];
  if (episode.subject?.value.includes(" on  on ")) return [14, 14];
  if (named.some(({ seconds }) => seconds !== null) || hasThread("watchdog.monitor"))
    return [14, says("WAITED_HALF") ? 14 : 99];
  if (episode.sets.some((set) => set.hasCriticalEventLog)) return [13, 99];
  if (says("WAITED_HALF")) return [10, 14];
  if (logged?.includes("annotated")) return [9, 13];
  if (episode.sets.some((set) => set.kernelSection) && named.length > 0) return [4.4, 8.1];
  if (named.length > 0) return [logged ? 7 : 9, 99];
  return hasThread("android.fg") ? [7, 99] : [hasThread(HEARTBEAT_THREAD) ? 4.3 : 7, 99];
}

function detectRelease(episode: Episode, named: readonly BlockedChecker[]): Pick<Settings, "release" | "isGuessed"> {
  const [oldest, newest] = releasesByWording(episode, named);
  const stated = releaseOfFingerprint(episode.fingerprint);
  const isHeartbeat = named.length === 0 && /^(?:null|com\.android\.server\.\S+)$/.test(episode.subject?.value ?? "");
  if (stated === null) {
    const hasSeconds = named.some(({ seconds }) => seconds !== null);
    return { release: isHeartbeat ? 4.3 : hasSeconds ? Math.min(15, newest) : oldest, isGuessed: true };
  }
  // Below 10 the wording only suggests a release, as little changed from 4.4 to 9.
  const release = oldest < 10 ? stated : Math.min(Math.max(stated, oldest), newest);
  return { release, isGuessed: release !== stated };
}

export function settingsOf(
  episode: Episode,
  named: readonly BlockedChecker[],
  events: EventIndex,
  overrides: WatchdogOverrides,
): Settings {
  const { release, isGuessed } =
    overrides.android === undefined ? detectRelease(episode, named) : { release: overrides.android, isGuessed: false };
  const profile = profileOf(release);
  const logged = events
    .around(episode, { kind: "timeout-setting", pid: episode.pid, beforeMs: 365 * DAY, afterMs: 0 })
    .at(-1);
  const baseMs = overrides.timeoutMs ?? (logged?.durationMs || DEFAULT_TIMEOUT_MS);
  const timeoutMs = baseMs * (profile.multiplies === "nothing" ? 1 : (overrides.multiplier ?? 1));
  const intervalMs = Math.ceil((profile.multiplies === "timeout" ? baseMs : timeoutMs) / profile.divisor);
  return { release, isGuessed, profile, timeoutMs, intervalMs };
}
