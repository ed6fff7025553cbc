import type { ActivityKind } from "../../android/activities.js";
import { isIdle } from "../../android/activity.js";
import { callMadeBy } from "../../android/binder-calls.js";
import { bestBy, uniqueBy } from "../../base/collections.js";
import { SECOND } from "../../base/time.js";
import { oncePerWait } from "../../log-lines/slowness.js";
import { userFrames } from "../../model/dump.js";
import type { LogEvent } from "../../model/log.js";
import type { ChainEnd, Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import {
  absenceOf,
  keywordOf,
  type ServiceRecord,
  serviceNamedIn,
  serviceRecords,
} from "../readings/service-absence.js";
import { ground, lastOf } from "../signs.js";
import { activityGround } from "./grounds.js";

/** Boots are full of short waits. One that matters repeats, and is still going on at the end. */
const FEWEST_WAITS = 3;
const FEWEST_WAITS_OF_TASK = 20;
const STILL_WAITING_MS = 15 * SECOND;
const NAMING_FRAMES = 12;
const MAY_HIDE_WAIT = new Set<ActivityKind>(["service-wait", "native-wait", "blocking-wait", "binder-call", "unknown"]);
const SHORTEST_KEYWORD = 4;
const MOST_CANDIDATES = 8;

function isNamedInStack(service: string, { thread }: ChainEnd): boolean {
  const keyword = keywordOf(service) ?? "";
  const frames = keyword.length >= SHORTEST_KEYWORD ? userFrames(thread).slice(0, NAMING_FRAMES) : [];
  return frames.some(({ symbol }) => symbol.toLowerCase().includes(keyword));
}

/** A native method that is known to call a service looks it up first. A proxy's frame would show that it has. */
function mayBeLookingUp(end: ChainEnd, service: string): boolean {
  return end.thread.native.length === 0 && !callMadeBy(end.thread) && isNamedInStack(service, end);
}

function waitsLogged({ episode, evidence, end, hang, heads }: Facts): LogEvent[] {
  const pid = end ? end.dump.pid : episode.pid;
  // Where no checker is named, main is one of those that may be meant.
  const mayBeMain = episode.kind === "anr" || heads.includes("main") || (!hang && heads.length === 0);
  const isMain = end ? end.thread.name === "main" : mayBeMain;
  const tid = end?.thread.sysTid ?? (isMain ? pid : null);
  const lines = evidence.lines("service-wait", { pid });
  // With no tid to go by, a line counts only for a thread that is inside native code, where such waits are.
  const isPlausible = ({ detail }: LogEvent): boolean =>
    end?.activity.kind === "service-wait" ||
    end?.activity.kind === "native-wait" ||
    (end !== undefined && mayBeLookingUp(end, detail));
  // A log does not show the task behind a future, but a thread that waits for a service all along is likely it.
  const awaitsUnseenTask =
    hang?.sample.role === "log" && (end?.activity.name === "future" || end?.activity.name === "latch");
  const own = lines.filter(
    (line) =>
      (awaitsUnseenTask && lines.length >= FEWEST_WAITS_OF_TASK) ||
      (line.tid === null || tid === null
        ? isPlausible(line) && (line.tid === null || line.tid !== pid)
        : line.tid === tid),
  );
  const last = own.at(-1);
  const same = own.filter(({ detail }) => detail === last?.detail);
  const silentMs = -((last && evidence.offsetOf(last)) ?? 0);
  const isOngoing = silentMs <= (end || episode.kind !== "anr" ? STILL_WAITING_MS : evidence.span.timeoutMs);
  return isOngoing && (same.length >= FEWEST_WAITS || end?.activity.kind === "service-wait") ? same : [];
}

/** With no line from the waiter, a line counts if it names a service that the waiting stack names too. */
function serviceInStack(records: readonly ServiceRecord[], end: ChainEnd): string | undefined {
  const named = records.flatMap((record) => {
    const service = serviceNamedIn(record);
    return service && isNamedInStack(service.name, end)
      ? [{ ...service, isProbe: record.fields.undeclared !== undefined }]
      : [];
  });
  // That a version is not declared is the everyday answer to a client that tries several.
  const telling = uniqueBy(named.toReversed(), ({ name, isProbe }) => `${name} ${isProbe}`)
    .slice(0, MOST_CANDIDATES)
    .filter(({ name, isProbe }) => !isProbe || absenceOf(name, records)?.kind === "refused");
  return bestBy(telling, { isCertain: ({ isProbe }) => !isProbe, isInterface: ({ isInterface }) => isInterface })?.name;
}

export function absentService(facts: Facts): Finding | undefined {
  const { end, hang, capture, episode, evidence } = facts;
  // A thread that is seen idle, or waiting for a lock, has left whatever wait it logged. A log's stack cannot show idleness.
  const isSeenElsewhere = end
    ? !MAY_HIDE_WAIT.has(end.activity.kind)
    : hang && !(hang.sample.role === "log" && isIdle(hang.end));
  if (isSeenElsewhere) return undefined;
  const waits = waitsLogged(facts);
  const last = waits.at(-1);
  const isInWait = end?.activity.kind === "service-wait";
  if (!last && !isInWait) return undefined;
  const lines = (["service-step", "service-fault"] as const).flatMap((kind) => [
    ...evidence.undatedKernelLines(kind),
    ...evidence.lines(kind),
  ]);
  const records = serviceRecords([...new Set(lines)], capture, episode.time, evidence.span.lingering);
  const service = last?.detail ?? (end && serviceInStack(records, end));
  const absence = service ? absenceOf(service, records) : undefined;
  const requests = evidence
    .lines("service-fault")
    .filter(({ fields, message }) => fields.asked && service && message.includes(service));
  // A line of the very thread ties its stack to the wait, even where the frames alone do not say what it is.
  const isTied = end && (isInWait || (typeof last?.tid === "number" && last.tid === end.thread.sysTid));
  return {
    cause: "service-unavailable",
    claim: { is: "absent-service", service, absence },
    depth: "underlying",
    supports: [
      ...(isTied ? activityGround(end).map((each) => ({ ...each, how: "seen" as const })) : []),
      ...ground("stated", ...lastOf(oncePerWait(waits))),
    ],
    context: absence ? [] : lastOf(requests),
    identity: last && [last.detail],
    restsOn: hang?.root ? undefined : "no-thread",
  };
}
