import type { ActivityKind } from "../../android/activities.js";
import { isIdle } from "../../android/activity.js";
import { bestBy, uniqueBy } from "../../base/collections.js";
import { SECOND } from "../../base/time.js";
import { userFrames } from "../../model/dump.js";
import type { LogEvent } from "../../model/log.js";
import type { ChainEnd, Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import {
  absenceOf,
  keywordOf,
  type ServiceRecord,
  serviceNamedIn,
  tombstoneRecords,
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

function waitsLogged({ episode, evidence, end, hang, heads }: Facts): LogEvent[] {
  const pid = end ? end.dump.pid : episode.pid;
  // Where no checker is named, main is one of those that may be meant.
  const mayBeMain = episode.kind === "anr" || heads.includes("main") || (!hang && heads.length === 0);
  const isMain = end ? end.thread.name === "main" : mayBeMain;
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

/** With no line from the waiter, a line counts if it names a service that the waiting stack names too. */
function serviceInStack(records: readonly ServiceRecord[], { thread }: ChainEnd): string | undefined {
  const symbols = userFrames(thread)
    .slice(0, NAMING_FRAMES)
    .map(({ symbol }) => symbol.toLowerCase())
    .join(" ");
  const named = records.flatMap((record) => {
    const service = serviceNamedIn(record);
    const keyword = service && keywordOf(service.name);
    const isInStack = keyword && keyword.length >= SHORTEST_KEYWORD && symbols.includes(keyword);
    return isInStack ? [{ ...service, isProbe: record.fields.undeclared !== undefined }] : [];
  });
  // That a version is not declared is the everyday answer to a client that tries several.
  const telling = uniqueBy(named.toReversed(), ({ name, isProbe }) => `${name} ${isProbe}`)
    .slice(0, MOST_CANDIDATES)
    .filter(({ name, isProbe }) => !isProbe || absenceOf(name, records)?.kind === "refused");
  return bestBy(telling, { isCertain: ({ isProbe }) => !isProbe, isInterface: ({ isInterface }) => isInterface })?.name;
}

function serviceRecords({ episode, evidence }: Facts): ServiceRecord[] {
  const tombstones = tombstoneRecords(evidence.whole.remarks, episode.time, evidence.span.lingering);
  return [...evidence.lines("service-step"), ...evidence.lines("service-fault"), ...tombstones];
}

export function absentService(facts: Facts): Finding | undefined {
  const { end, hang } = facts;
  // A thread that is seen idle, or waiting for a lock, has left whatever wait it logged. A log's stack cannot show idleness.
  const isSeenElsewhere = end
    ? !MAY_HIDE_WAIT.has(end.activity.kind)
    : hang && !(hang.sample.role === "log" && isIdle(hang.end));
  if (isSeenElsewhere) return undefined;
  const waits = waitsLogged(facts);
  const last = waits.at(-1);
  const isInWait = end?.activity.kind === "service-wait";
  if (!last && !isInWait) return undefined;
  const records = serviceRecords(facts);
  const service = last?.detail ?? (end && serviceInStack(records, end));
  const absence = service ? absenceOf(service, records) : undefined;
  const requests = facts.evidence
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
      ...ground("stated", ...lastOf(waits)),
    ],
    context: absence ? [] : lastOf(requests),
    identity: last && [last.detail],
    restsOn: hang?.root ? undefined : "no-thread",
  };
}
