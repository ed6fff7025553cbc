import { elapsed, MINUTE, SECOND } from "../../base/time.js";
import { count } from "../../base/wording.js";
import type { LogEvent } from "../../model/log.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { activityEvidence, COLLECT, type Facts, type Finding } from "../facts.js";

const WAIT_WINDOW_MS = 2 * MINUTE;
const FAULT_WINDOW_MS = 10 * MINUTE;
/** Boots are full of short waits. One that matters repeats, and is still going on at the end. */
const FEWEST_WAITS = 3;
const FEWEST_WAITS_OF_TASK = 20;
const STILL_WAITING_MS = 15 * SECOND;
const MAY_HIDE_WAIT = new Set(["service-wait", "native-wait", "blocking-wait", "binder-call", "unknown"]);
const GENERIC_WORDS =
  /^(?:android|vendor|hardware|frameworks|system|service|default|com|server|media|os|qti|mediatek)$/;

function waitsLogged({ episode, events, suspect, hang, heads }: Facts): LogEvent[] {
  const pid = suspect && hang ? hang.graph.moment.dumpOf(suspect.thread).pid : episode.pid;
  const isMain = suspect ? suspect.thread.name === "main" : episode.kind === "anr" || heads.includes("main");
  const tid = suspect?.thread.sysTid ?? (isMain ? pid : null);
  const lines = events.around(episode, { kind: "service-wait", pid, beforeMs: WAIT_WINDOW_MS, afterMs: 30 * SECOND });
  // With no tid to go by, a line counts only for a thread that is inside native code, where such waits are.
  const isPlausible = suspect?.activity.kind === "service-wait" || suspect?.activity.kind === "native-wait";
  // A log does not show the task behind a future, but a thread that waits for a service all along is likely it.
  const awaitsUnseenTask =
    hang?.sample.role === "log" && (suspect?.activity.name === "future" || suspect?.activity.name === "latch");
  const own = lines.filter(
    (line) =>
      (awaitsUnseenTask && lines.length >= FEWEST_WAITS_OF_TASK) ||
      (line.tid === null || tid === null ? isPlausible && (line.tid === null || line.tid !== pid) : line.tid === tid),
  );
  const last = own.at(-1);
  const same = own.filter(({ detail }) => detail === last?.detail);
  const isOngoing = (elapsed(last?.time, episode.time) ?? 0) <= STILL_WAITING_MS;
  return isOngoing && (same.length >= FEWEST_WAITS || suspect?.activity.kind === "service-wait") ? same : [];
}

/** Only a failure that names this service counts: a boot logs many that are harmless. */
function whyAbsent(service: string, { episode, events }: Facts): Evidence[] {
  const words = service
    .replace(/[@/].*|\.I[A-Z].*/, "")
    .toLowerCase()
    .split(/[.:]/)
    .filter((word) => word.length > 2 && !GENERIC_WORDS.test(word));
  const needle = words.at(-1)?.slice(0, 12);
  const faults = events.around(episode, { kind: "service-fault", beforeMs: FAULT_WINDOW_MS, afterMs: 30 * SECOND });
  const named = faults.filter(({ message, tag }) => needle && `${tag} ${message}`.toLowerCase().includes(needle));
  // A crash names its process by 15 characters, which may all be generic; init names the service and its pid.
  const pids = new Set(named.map(({ message }) => Number(/\(pid (\d+)\)/.exec(message)?.[1])));
  const related = faults.filter((fault) => named.includes(fault) || pids.has(fault.pid ?? 0));
  const decisive =
    related.findLast(({ message }) => /CANNOT LINK|dlopen|Fatal signal|Abort message|avc:/.test(message)) ??
    named.at(-1);
  return decisive ? [evidenceAt(decisive, "why it is absent")] : [];
}

export function serviceUnavailable(facts: Facts): Finding | undefined {
  const { suspect } = facts;
  if (suspect && !MAY_HIDE_WAIT.has(suspect.activity.kind)) return undefined;
  const waits = waitsLogged(facts);
  const last = waits.at(-1);
  const isInWait = suspect?.activity.kind === "service-wait";
  if (!last && !isInWait) return undefined;
  const why = last ? whyAbsent(last.detail, facts) : [];
  const waiter = suspect?.name ?? "main";
  const isSameThread = typeof last?.tid === "number" && last.tid === suspect?.thread.sysTid;
  return {
    cause: "service-unavailable",
    confidence: isSameThread || (last && isInWait) ? "high" : "medium",
    summary: `${waiter} is waiting${suspect?.where ?? ""} for ${last?.detail ?? "a service or HAL"}, which has not registered${why.length > 0 ? "; the log shows it failing" : ""}.`,
    evidence: [
      ...(isInWait ? [activityEvidence(suspect)] : []),
      ...(last
        ? [evidenceAt(last, `${isSameThread ? waiter : "its process"} logged this wait ${count(waits.length, "time")}`)]
        : []),
      ...why,
    ],
    missing:
      why.length > 0
        ? []
        : [
            last
              ? "Why it did not start: the log from boot, with init's lines (adb logcat -b all -d; adb shell dmesg)"
              : COLLECT.logcat,
          ],
    nextSteps: [
      why.length > 0
        ? "Fix the failure quoted above, so that the service registers."
        : "Check that it is installed and starts: adb shell lshal, or adb shell service list.",
      "If the device does not have it, take it out of the VINTF manifest, so that clients stop waiting.",
    ],
    identity: last && [last.detail],
  };
}
