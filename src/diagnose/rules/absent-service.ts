import type { ActivityKind } from "../../android/activities.js";
import { isIdle } from "../../android/activity.js";
import { SECOND } from "../../base/time.js";
import { userFrames } from "../../model/dump.js";
import type { LogEvent } from "../../model/log.js";
import type { ChainEnd, Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import { ground, lastOf } from "../signs.js";
import { activityGround } from "./grounds.js";

/** Boots are full of short waits. One that matters repeats, and is still going on at the end. */
const FEWEST_WAITS = 3;
const FEWEST_WAITS_OF_TASK = 20;
const STILL_WAITING_MS = 15 * SECOND;
const NAMING_FRAMES = 12;
const MAY_HIDE_WAIT = new Set<ActivityKind>(["service-wait", "native-wait", "blocking-wait", "binder-call", "unknown"]);
const GENERIC_WORDS =
  /^(?:android|vendor|hardware|frameworks|system|service|default|com|server|media|os|qti|mediatek)$/;

function waitsLogged({ episode, evidence, end, hang, heads }: Facts): LogEvent[] {
  const pid = end ? end.dump.pid : episode.pid;
  const isMain = end ? end.thread.name === "main" : episode.kind === "anr" || heads.includes("main");
  const tid = end?.thread.sysTid ?? (isMain ? pid : null);
  const lines = evidence.lines("service-wait", { pid });
  // With no tid to go by, a line counts only for a thread that is inside native code, where such waits are.
  const isPlausible = end?.activity.kind === "service-wait" || end?.activity.kind === "native-wait";
  // A log does not show the task behind a future, but a thread that waits for a service all along is likely it.
  const awaitsUnseenTask =
    hang?.sample.role === "log" && (end?.activity.name === "future" || end?.activity.name === "latch");
  const own = lines.filter(
    (line) =>
      (awaitsUnseenTask && lines.length >= FEWEST_WAITS_OF_TASK) ||
      (line.tid === null || tid === null ? isPlausible && (line.tid === null || line.tid !== pid) : line.tid === tid),
  );
  const last = own.at(-1);
  const same = own.filter(({ detail }) => detail === last?.detail);
  const silentMs = -((last && evidence.offsetOf(last)) ?? 0);
  const isOngoing = silentMs <= (end || episode.kind !== "anr" ? STILL_WAITING_MS : evidence.span.timeoutMs);
  return isOngoing && (same.length >= FEWEST_WAITS || end?.activity.kind === "service-wait") ? same : [];
}

/** With no line from the waiter, a failure counts if it names an interface that the waiting stack names too. */
function serviceInStack(faults: readonly LogEvent[], { thread }: ChainEnd): string | undefined {
  const symbols = userFrames(thread)
    .slice(0, NAMING_FRAMES)
    .map(({ symbol }) => symbol.toLowerCase())
    .join(" ");
  const named = faults.map(({ message }) => /[\w.@]+(?:\.|::)I(\w{4,})\/\w+/.exec(message));
  return named.findLast((match) => match?.[1] && symbols.includes(match[1].toLowerCase()))?.[0];
}

/** Only a failure that names this service counts: a boot logs many that are harmless. */
function failureOf(service: string, faults: readonly LogEvent[]): LogEvent | undefined {
  const words = service
    .replace(/[@/].*|\.I[A-Z].*/, "")
    .toLowerCase()
    .split(/[.:]/)
    .filter((word) => word.length > 2 && !GENERIC_WORDS.test(word));
  const needle = words.at(-1)?.slice(0, 12);
  const named = faults.filter(({ message, tag }) => needle && [tag, message].join(" ").toLowerCase().includes(needle));
  // A crash names its process by 15 characters, which may all be generic; init names the service and its pid.
  const pids = new Set(named.map(({ message }) => Number(/\(pid (\d+)\)/.exec(message)?.[1])));
  const related = faults.filter((fault) => named.includes(fault) || pids.has(fault.pid ?? 0));
  return (
    related.findLast(({ message }) => /CANNOT LINK|dlopen|Fatal signal|Abort message|avc:/.test(message)) ??
    named.at(-1)
  );
}

export function absentService(facts: Facts): Finding | undefined {
  const { end, hang, evidence } = facts;
  // A thread that is seen idle, or waiting for a lock, has left whatever wait it logged. A log's stack cannot show idleness.
  const isSeenElsewhere = end
    ? !MAY_HIDE_WAIT.has(end.activity.kind)
    : hang && !(hang.sample.role === "log" && isIdle(hang.end));
  if (isSeenElsewhere) return undefined;
  const waits = waitsLogged(facts);
  const last = waits.at(-1);
  const isInWait = end?.activity.kind === "service-wait";
  if (!last && !isInWait) return undefined;
  const faults = evidence.lines("service-fault");
  const service = last?.detail ?? (end && serviceInStack(faults, end));
  const failure = service ? failureOf(service, faults) : undefined;
  // A line of the very thread ties its stack to the wait, even where the frames alone do not say what it is.
  const isTied = end && (isInWait || (typeof last?.tid === "number" && last.tid === end.thread.sysTid));
  return {
    cause: "service-unavailable",
    claim: { is: "absent-service", service, isFailing: failure !== undefined },
    depth: "underlying",
    supports: [
      ...(isTied ? activityGround(end).map((each) => ({ ...each, how: "seen" as const })) : []),
      ...ground("stated", ...lastOf(waits)),
    ],
    context: lastOf(failure ? [failure] : []),
    identity: last && [last.detail],
    restsOn: hang?.root ? undefined : "no-thread",
  };
}
