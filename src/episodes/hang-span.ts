// When a hang was. Every window in which evidence counts is derived here, in ms from the episode's own time.

import { DEFAULT_TIMEOUT_MS } from "../android/releases.js";
import { DAY, elapsed, MINUTE, SECOND, TimeSpan } from "../base/time.js";
import type { Reach } from "../log-lines/line-type.js";
import { anrTimeoutMs } from "./anr-timeout.js";
import type { Episode } from "./episode.js";

/** No release takes its early dump sooner than this share of the timeout. */
const EARLY_DUMP_SHARE = 1 / 4;
/** The thread may have stuck this long before the probe or the event that then timed out. */
const BEFORE_TIMEOUT_MS = 10 * SECOND;
/** An ANR's report is printed after its dumps, so it is this much later than the ANR. */
const REPORT_LAG_MS = 20 * SECOND;
/** The dumps for one hang are taken one after another. */
const DUMPING_MS = 30 * SECOND;
/** A daemon's state soon changes once its caller is dead. */
const AFTER_KILL_MS = 5 * SECOND;
const LEAD_UP_MS = 2 * MINUTE;
const AFTERMATH_MS = 2 * MINUTE;
/** A device that is out of memory, or lacks a service, may say so once and then nothing for many minutes. */
export const LINGERING_MS = 15 * MINUTE;

export interface HangSpan extends Record<Reach, TimeSpan> {
  /** How long the system had waited when it declared the hang. */
  timeoutMs: number;
  /**
   * The wait that timed out. It is longer than the timeout where only a late report dates it, and ends
   * before the episode's time where the ANR was queued.
   */
  timedOut: TimeSpan;
}

function timeoutOf(episode: Episode): number {
  if (episode.kind === "anr") return anrTimeoutMs(episode.subject?.value);
  if (episode.kind === "snapshot") return 0;
  const { baseMs = DEFAULT_TIMEOUT_MS, multiplier = 1 } = episode.watchdog?.timeout ?? {};
  return baseMs * multiplier * (episode.kind === "watchdog" ? 1 : EARLY_DUMP_SHARE);
}

/** Until when the process was there to be dumped. The Watchdog may find it OVERDUE again and again, and spare it. */
function lastSeenMs({ time, events, overdueAt }: Episode): number {
  const toKillMs = elapsed(time, events.find(({ kind }) => kind === "kill")?.time);
  return toKillMs === null ? (elapsed(time, overdueAt.at(-1)) ?? 0) + DUMPING_MS : toKillMs + AFTER_KILL_MS;
}

export function hangSpanOf(episode: Episode): HangSpan {
  const { samples, events, earlyAt, time } = episode;
  const timeoutMs = timeoutOf(episode);
  const isOnlyReported = samples.length === 0 && events.length > 0 && events.every(({ kind }) => kind === "anr-report");
  const firedMs = elapsed(time, episode.queued?.firedAt);
  const timedOut =
    firedMs === null
      ? new TimeSpan(-timeoutMs - (isOnlyReported ? REPORT_LAG_MS : 0), 0)
      : new TimeSpan(firedMs - timeoutMs, firedMs);
  const beganMs = Math.min(timedOut.fromMs - BEFORE_TIMEOUT_MS, elapsed(time, earlyAt) ?? 0);
  const during = new TimeSpan(beganMs, lastSeenMs(episode));
  return {
    timeoutMs,
    timedOut,
    during,
    "lead-up": during.padded(LEAD_UP_MS, 0),
    aftermath: during.padded(LEAD_UP_MS, AFTERMATH_MS),
    lingering: during.padded(LINGERING_MS, 0),
    lifetime: during.padded(DAY, AFTERMATH_MS),
  };
}
