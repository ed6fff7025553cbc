import { DAY, MINUTE, SECOND } from "../base/time.js";
import type { Outcome } from "../report/incident.js";
import type { DumpIndex } from "./dump-index.js";
import type { Episode } from "./episode.js";
import type { EventIndex } from "./event-index.js";

/** A process that is still there this long after OVERDUE was not killed for that hang. */
const OUTLIVED_KILL_MS = 80 * SECOND;
/** After an early dump, OVERDUE and its dumps are over within the timeout and this. */
const OUTLIVED_TIMEOUT_MS = 20 * SECOND;
const RESTART_WITHIN_MS = 2 * MINUTE;

/** An event line or a dropbox entry does not prove a kill: both come before the Watchdog decides. */
export function outcomeOf(episode: Episode, timeoutMs: number, events: EventIndex, dumps: DumpIndex): Outcome {
  const { pid, kind, time } = episode;
  if (episode.events.some((event) => event.kind === "kill")) return "killed";
  if (episode.events.some((event) => event.kind === "spared")) return "not-killed";
  const soonAfter = { beforeMs: 0, afterMs: RESTART_WITHIN_MS };
  const hasExited = events
    .around(episode, { kind: "server-exit", ...soonAfter })
    .some(({ detail }) => Number(detail) === pid);
  const hasRestarted = pid !== null && events.around(episode, { kind: "server-start", ...soonAfter }).length > 0;
  if (hasExited || hasRestarted) return kind === "watchdog" ? "killed" : "unknown";
  const outlivedMs = kind === "watchdog" ? OUTLIVED_KILL_MS : timeoutMs + OUTLIVED_TIMEOUT_MS;
  const later = { pid, beforeMs: -outlivedMs, afterMs: DAY };
  const hasLogged = (["last-seen", "early-dump"] as const).some(
    (each) => events.around(episode, { kind: each, ...later }).length > 0,
  );
  // After a reboot a pid may be the same by chance, so a dump counts only if it is soon after.
  return hasLogged || dumps.around(pid, time, -outlivedMs, outlivedMs + 14 * MINUTE).length > 0
    ? "not-killed"
    : "unknown";
}
