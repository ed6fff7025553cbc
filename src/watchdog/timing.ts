import { isPresent } from "../base/collections.js";
import { elapsed, type Instant, SECOND, shifted } from "../base/time.js";
import type { Episode } from "../episodes/episode.js";
import type { Observation } from "./observations.js";
import type { Settings } from "./settings.js";

/** The device's times, in ms from the first probe that did not return. */
export interface Timing {
  /** The round at which the first probe is due for the early dump. */
  dueEarlyMs: number;
  earlyMs: number | null;
  /** When the subject was built. Null if the input does not fix it, and the Watchdog then keeps its own pace. */
  triggerMs: number | null;
  earlyDumpMs: number;
  /** The wall time of the first probe. */
  origin: Instant | null;
}

const TYPICAL_DUMP_MS = 2 * SECOND;

/** A kill line comes a dump and a sleep after OVERDUE. */
function overdueTime(episode: Episode, { profile }: Settings): Instant | null {
  return episode.overdueAt[0] ?? (episode.time && shifted(episode.time, -TYPICAL_DUMP_MS - profile.sleepAfterDumpMs));
}

function earlyDumpDuration(
  earlyMs: number,
  triggerMs: number | null,
  stuck: readonly Observation[],
  timeoutMs: number,
  settings: Settings,
): number {
  const { profile, intervalMs } = settings;
  if (triggerMs === null) return TYPICAL_DUMP_MS + (profile.sleepsAfterEarlyDump ? profile.sleepAfterDumpMs : 0);
  // Rounds are whole intervals, so the remainder is the dump's; unless a later probe shows that it took longer.
  const laterProbes = stuck
    .map(({ named }) => triggerMs - (named?.seconds ?? Infinity) * SECOND)
    .filter((ms) => ms + intervalMs >= timeoutMs);
  return laterProbes.length > 0
    ? Math.max(0, Math.min(...laterProbes) - earlyMs)
    : Math.max(0, triggerMs - earlyMs) % intervalMs;
}

export function timingOf(
  episode: Episode,
  stuck: readonly Observation[],
  timeoutMs: number,
  settings: Settings,
): Timing {
  const { intervalMs, profile } = settings;
  const dueEarlyMs = Math.ceil(timeoutMs / profile.divisor / intervalMs) * intervalMs;
  const seconds = stuck.map(({ named }) => named?.seconds).filter(isPresent);
  const statedMs = seconds.length > 0 ? Math.max(...seconds) * SECOND : null;
  if (episode.kind === "pre-watchdog") {
    const earlyMs = statedMs ?? dueEarlyMs;
    return {
      dueEarlyMs,
      earlyMs,
      triggerMs: earlyMs,
      earlyDumpMs: 0,
      origin: episode.earlyAt && shifted(episode.earlyAt, -earlyMs),
    };
  }
  const overdueAt = overdueTime(episode, settings);
  const gap = elapsed(episode.earlyAt, overdueAt);
  const triggerMs = statedMs ?? (gap === null ? null : dueEarlyMs + gap);
  const earlyMs = gap === null || triggerMs === null ? null : triggerMs - gap;
  const earlyDumpMs = earlyDumpDuration(Math.max(dueEarlyMs, earlyMs ?? 0), triggerMs, stuck, timeoutMs, settings);
  return {
    dueEarlyMs,
    earlyMs,
    triggerMs,
    earlyDumpMs,
    origin: overdueAt && shifted(overdueAt, -(triggerMs ?? timeoutMs + earlyDumpMs)),
  };
}
