import type { ActivityKind } from "../../android/activities.js";
import { isIdle } from "../../android/activity.js";
import { namedNativeFrames, shortSymbol } from "../../android/frames.js";
import { elapsed, MINUTE, SECOND } from "../../base/time.js";
import { count, sentences } from "../../base/wording.js";
import { isWatchdogKind } from "../../episodes/episode.js";
import { userFrames } from "../../model/dump.js";
import type { LogEvent } from "../../model/log.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { activityEvidence, isDoing, knownWaitOf } from "../describe.js";
import { waitedMs } from "../evidence/anr-reasons.js";
import type { Facts, Finding, Suspect } from "../facts.js";

const WAIT_WINDOW_MS = 2 * MINUTE;
const FAULT_WINDOW_MS = 10 * MINUTE;
/** Boots are full of short waits. One that matters repeats, and is still going on at the end. */
const FEWEST_WAITS = 3;
const FEWEST_WAITS_OF_TASK = 20;
const STILL_WAITING_MS = 15 * SECOND;
const NAMING_FRAMES = 12;
const MAY_HIDE_WAIT = new Set<ActivityKind>(["service-wait", "native-wait", "blocking-wait", "binder-call", "unknown"]);
const GENERIC_WORDS =
  /^(?:android|vendor|hardware|frameworks|system|service|default|com|server|media|os|qti|mediatek)$/;

function waitsLogged({ episode, log, suspect, hang, heads }: Facts): LogEvent[] {
  const pid = suspect ? suspect.dump.pid : episode.pid;
  const isMain = suspect ? suspect.thread.name === "main" : episode.kind === "anr" || heads.includes("main");
  const tid = suspect?.thread.sysTid ?? (isMain ? pid : null);
  const lines = log.around(episode, { kind: "service-wait", pid, beforeMs: WAIT_WINDOW_MS, afterMs: 30 * SECOND });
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
  const isOngoing =
    (elapsed(last?.time, episode.time) ?? 0) <=
    (suspect || episode.kind !== "anr" ? STILL_WAITING_MS : waitedMs(episode));
  return isOngoing && (same.length >= FEWEST_WAITS || suspect?.activity.kind === "service-wait") ? same : [];
}

function serviceFaults({ log, episode }: Facts): LogEvent[] {
  return log.around(episode, { kind: "service-fault", beforeMs: FAULT_WINDOW_MS, afterMs: 30 * SECOND });
}

/** With no line from the waiter, a failure counts if it names an interface that the waiting stack names too. */
function serviceInStack(facts: Facts, { thread }: Suspect): string | undefined {
  const symbols = userFrames(thread)
    .slice(0, NAMING_FRAMES)
    .map(({ symbol }) => symbol.toLowerCase())
    .join(" ");
  const named = serviceFaults(facts).map(({ message }) => /[\w.@]+(?:\.|::)I(\w{4,})\/\w+/.exec(message));
  return named.findLast((match) => match?.[1] && symbols.includes(match[1].toLowerCase()))?.[0];
}

/** Only a failure that names this service counts: a boot logs many that are harmless. */
function whyAbsent(service: string, facts: Facts): Evidence[] {
  const words = service
    .replace(/[@/].*|\.I[A-Z].*/, "")
    .toLowerCase()
    .split(/[.:]/)
    .filter((word) => word.length > 2 && !GENERIC_WORDS.test(word));
  const needle = words.at(-1)?.slice(0, 12);
  const faults = serviceFaults(facts);
  const named = faults.filter(({ message, tag }) => needle && `${tag} ${message}`.toLowerCase().includes(needle));
  // A crash names its process by 15 characters, which may all be generic; init names the service and its pid.
  const pids = new Set(named.map(({ message }) => Number(/\(pid (\d+)\)/.exec(message)?.[1])));
  const related = faults.filter((fault) => named.includes(fault) || pids.has(fault.pid ?? 0));
  const decisive =
    related.findLast(({ message }) => /CANNOT LINK|dlopen|Fatal signal|Abort message|avc:/.test(message)) ??
    named.at(-1);
  return decisive ? [evidenceAt(decisive, "why it is absent")] : [];
}

/** The native function that asks for it is the best name that an unnamed service has. */
function unnamedService(suspect: Suspect | undefined): string {
  const asker =
    suspect && suspect.thread.java.length > 0
      ? namedNativeFrames(suspect.thread).find(({ library }) => !/libhidl|libutils/.test(library))
      : undefined;
  return asker ? `the service that ${shortSymbol(asker.symbol)} asks for` : "a service or HAL";
}

export function serviceUnavailable(facts: Facts): Finding | undefined {
  const { suspect, hang, episode } = facts;
  // A thread that is seen idle, or waiting for a lock, has left whatever wait it logged. A log's stack cannot show idleness.
  const isSeenElsewhere = suspect
    ? !MAY_HIDE_WAIT.has(suspect.activity.kind)
    : hang && !(hang.sample.role === "log" && isIdle(hang.end));
  if (isSeenElsewhere) return undefined;
  const waits = waitsLogged(facts);
  const last = waits.at(-1);
  const isInWait = suspect?.activity.kind === "service-wait";
  if (!last && !isInWait) return undefined;
  const service = last?.detail ?? (suspect && serviceInStack(facts, suspect));
  const why = service ? whyAbsent(service, facts) : [];
  const waiter = suspect?.name ?? "main";
  const known = suspect && isInWait ? knownWaitOf(suspect) : undefined;
  const isSameThread = typeof last?.tid === "number" && last.tid === suspect?.thread.sysTid;
  const summary =
    suspect && known && !service
      ? sentences(`${isDoing(suspect)}.`, known.meaning)
      : `${waiter} is waiting${suspect?.where ?? ""} for ${service ?? unnamedService(suspect)}, which has not registered${why.length > 0 ? "; the log shows it failing" : ""}.`;
  const isHal = service === undefined ? suspect?.activity.name === "hal-wait" : /hardware|^vendor\./.test(service);
  const steps = known?.advice?.({ caller: suspect?.caller ?? null, thread: waiter }) ?? [
    `Check that it is installed and starts: adb shell ${isHal ? "lshal, or adb shell " : ""}service list.`,
    ...(isHal && isWatchdogKind(episode.kind)
      ? ["If the device does not have it, take it out of the VINTF manifest, so that clients stop waiting."]
      : []),
  ];
  return {
    cause: "service-unavailable",
    confidence: isSameThread || (last && isInWait) ? "high" : "medium",
    summary,
    evidence: [
      ...(isInWait ? activityEvidence(suspect) : []),
      ...(last
        ? [evidenceAt(last, `${isSameThread ? waiter : "its process"} logged this wait ${count(waits.length, "time")}`)]
        : []),
      ...why,
    ],
    needs: why.length > 0 ? [] : ["logcat", "boot-log"],
    nextSteps:
      why.length > 0 ? ["Fix the failure quoted above, so that the service registers.", ...steps.slice(1)] : steps,
    identity: last && [last.detail],
    ...(hang?.root ? {} : { restsOn: "no-thread" }),
  };
}
