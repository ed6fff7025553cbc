import { DEFAULT_TIMEOUT_MS } from "../android/releases.js";
import { groupBy } from "../base/collections.js";
import { elapsed, type Instant } from "../base/time.js";
import type { Capture } from "../model/capture.js";
import type { LogEvent } from "../model/log.js";
import type { TimeoutSource } from "../report/replay.js";

export interface WatchdogOverrides {
  /** The Android release, such as 8.1 or 14. */
  android?: number;
  /** The base timeout. */
  timeoutMs?: number;
  /** ro.hw_timeout_multiplier. */
  multiplier?: number;
}

export interface Timeout {
  baseMs: number;
  source: TimeoutSource;
  multiplier: number;
}

export interface TimeoutChange {
  formerMs: number;
  time: Instant;
}

export type TimeoutAt = (
  pid: number | null,
  time: Instant | null,
) => { timeout: Timeout; timeoutChange: TimeoutChange | null };

/** Only the latest changes of the setting are looked through, so that a hang's cost does not grow with the log. */
const MOST_CHANGES = 16;

function changesIn(lines: readonly LogEvent[]): LogEvent[] {
  return lines.filter((line, index) => line.durationMs !== lines[index - 1]?.durationMs).slice(-MOST_CHANGES);
}

/** The setting outlives system_server, so another instance's log line, or a later dumpsys, speaks for this one too. */
export function deviceTimeouts({ events, remarks, bugreports }: Capture): TimeoutAt {
  const remarked = (kind: "watchdog-timeout" | "timeout-multiplier"): number =>
    Number(remarks.findLast((remark) => remark.kind === kind)?.fields.value);
  const multiplier =
    bugreports.find((report) => report.multiplier)?.multiplier ?? (remarked("timeout-multiplier") || 1);
  const dumpedMs = remarked("watchdog-timeout");
  const lines = events.filter(({ kind, durationMs }) => kind === "timeout-setting" && durationMs);
  const ofAll = changesIn(lines);
  const byPid = new Map([...groupBy(lines, ({ pid }) => pid)].map(([pid, own]) => [pid, changesIn(own)]));
  const logged = (line: LogEvent | undefined): Timeout | undefined =>
    line?.durationMs ? { baseMs: line.durationMs, source: "log", multiplier } : undefined;
  const dumped: Timeout | undefined = dumpedMs ? { baseMs: dumpedMs, source: "dumpsys", multiplier } : undefined;
  return (pid, time) => {
    const own = byPid.get(pid) ?? [];
    const isBefore = (line: LogEvent): boolean => (elapsed(line.time, time) ?? 0) >= 0;
    const last = own.findLastIndex(isBefore);
    // If this instance changed the setting after the hang, nothing later says what it was before.
    const stated =
      own.length > 0 ? logged(own[last]) : (logged(ofAll.findLast(isBefore)) ?? logged(ofAll[0]) ?? dumped);
    const timeout = stated ?? { baseMs: DEFAULT_TIMEOUT_MS, source: "default", multiplier };
    // An instance keeps to the default until it has read the setting.
    const formerMs = own[last - 1]?.durationMs ?? DEFAULT_TIMEOUT_MS;
    const changedAt = formerMs !== timeout.baseMs && own[last]?.time;
    return { timeout, timeoutChange: changedAt ? { formerMs, time: changedAt } : null };
  };
}

export function releaseInProperties({ remarks }: Capture): number | null {
  return Number(remarks.findLast(({ kind }) => kind === "android-release")?.fields.value) || null;
}

export function overridden(timeout: Timeout, overrides: WatchdogOverrides): Timeout {
  const { timeoutMs: baseMs = timeout.baseMs, multiplier = timeout.multiplier } = overrides;
  return baseMs === timeout.baseMs && multiplier === timeout.multiplier
    ? timeout
    : { baseMs, source: "option", multiplier };
}
