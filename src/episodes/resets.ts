// The reboots that follow from a hang: the Watchdog's crash-loop breaker, and llkd's panic.

import { isPresent, uniqueBy } from "../base/collections.js";
import { elapsed, isWithin, MINUTE } from "../base/time.js";
import { LOG_LINES, type LogEventKind } from "../log-lines/table.js";
import type { LogEvent } from "../model/log.js";
import type { Episode } from "./episode.js";
import { clocksOf } from "./event-index.js";

/** The breaker fires right after GOODBYE. llkd gives a stuck thread 10 minutes, and its kill as long again. */
const RESET_WITHIN_MS: Partial<Record<LogEventKind, number>> = {
  "crash-loop-reset": 2 * MINUTE,
  "livelock-panic": 20 * MINUTE,
};
const MOST_RESETS = 16;

/** llkd names the thread in its own line; sysrq then repeats the panic without it. */
export function resetsIn(events: readonly LogEvent[]): LogEvent[] {
  const resets = events.filter(({ kind }) => kind in RESET_WITHIN_MS);
  const isNamed = resets.some(({ fields }) => fields.tid);
  const told = resets.filter(({ kind, fields }) => kind !== "livelock-panic" || !isNamed || fields.tid);
  // One reset may be in logcat and in the kernel log, on two clocks. Each boot has one at most.
  return uniqueBy(told, (reset) => `${reset.kind} ${reset.fields.tid ?? reset.previousBoot ?? reset.time?.ms}`).slice(
    -MOST_RESETS,
  );
}

export function describeReset(reset: LogEvent): string {
  return LOG_LINES[reset.kind].says?.(reset) ?? reset.message;
}

function gapTo(reset: LogEvent, episode: Episode): number | null {
  return (
    clocksOf(episode)
      .map((time) => elapsed(time, reset.time))
      .find(isPresent) ?? null
  );
}

/** With no common clock, a reset follows the last hang of its boot. */
function hangBefore(reset: LogEvent, hangs: readonly Episode[]): Episode | undefined {
  const timed = hangs.findLast((hang) => isWithin(gapTo(reset, hang), 0, RESET_WITHIN_MS[reset.kind] ?? 0));
  const last = hangs.findLast(
    ({ events }) => events.some((event) => event.previousBoot) === Boolean(reset.previousBoot),
  );
  return timed ?? (last && gapTo(reset, last) === null ? last : undefined);
}

/** llkd watches every process, so its panic is a kill's only if the stuck thread was that system_server's. */
export function attachResets(watchdogs: readonly Episode[], events: readonly LogEvent[]): void {
  const kills = watchdogs.filter(({ kind }) => kind === "watchdog").sort((a, b) => elapsed(b.time, a.time) ?? 0);
  for (const reset of resetsIn(events)) {
    const own = reset.kind === "crash-loop-reset" ? kills : kills.filter(({ pid }) => pid === Number(reset.fields.pid));
    const kill = hangBefore(reset, own);
    if (!kill) continue;
    kill.reset = reset;
    // The breaker is the last step of a kill.
    if (reset.kind === "crash-loop-reset" && kill.outcome === "unknown") kill.outcome = "killed";
  }
}
