// Which incidents followed from which. Each link rests on a stack; time only rules links out.

import { isIdle, wantedLock } from "../android/activity.js";
import { callMadeBy, callName, callServedBy } from "../android/binder-calls.js";
import { stackKey } from "../android/frames.js";
import { append, only, uniqueBy } from "../base/collections.js";
import { elapsed, MINUTE, TimeSpan } from "../base/time.js";
import { baseName } from "../base/wording.js";
import type { HangChain } from "../diagnose/hang-chain.js";
import { whereOf } from "../diagnose/words/place.js";
import { isWatchdogKind } from "../episodes/episode.js";
import { sortedRange } from "../episodes/event-index.js";
import { hasStack, type Thread } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import type { LogEvent } from "../model/log.js";
import { lineKey } from "../model/source.js";
import { evidenceAt } from "../report/evidence.js";
import type { Link } from "../report/overview.js";
import type { Case } from "./case.js";

const LONGEST_HANG_MS = 30 * MINUTE;
/** An ANR's dumps that have blocked a checker for the whole timeout began at most this long before. */
const ANR_TO_WATCHDOG_MS = 5 * MINUTE;
const MOST_CANDIDATES = 32;
const DUMPS_ANR = /^com\.(?:android\.server|mediatek)\..*\.(?:appNotResponding|dumpAnr\w*)$/;

/** A thread that was stuck in an incident, on its chain or queued behind it. */
interface Stuck {
  of: Case;
  thread: Thread;
}

function msOf({ episode }: Case): number {
  return episode.time?.ms ?? 0;
}

function threadKey(thread: Thread, { graph }: HangChain): string | null {
  const { pid } = graph.moment.dumpOf(thread);
  return pid === null || !hasStack(thread) || isIdle(thread) ? null : `${pid} ${thread.name}\n${stackKey(thread)}`;
}

/** The stuck threads of each incident's own process, by their stack and by the call that they serve. */
function stuckThreads(cases: readonly Case[]): Map<string, Stuck[]> {
  const stuck = new Map<string, Stuck[]>();
  for (const each of cases) {
    const { hang, episode } = each;
    if (!hang || episode.kind === "snapshot") continue;
    for (const thread of hang.chain.nodes) {
      const key = threadKey(thread, hang);
      if (key) append(stuck, key, { of: each, thread });
    }
    if (!isWatchdogKind(episode.kind) || hang.chain.nodes.every(isIdle)) continue;
    for (const thread of [...hang.chain.nodes, ...[...hang.graph.queuedBehind(hang.chain).values()].flat()]) {
      const served = hang.graph.moment.dumpOf(thread).pid === episode.pid ? callServedBy(thread) : undefined;
      for (const method of new Set(served?.methods))
        append(stuck, `${served?.service}.${method}`, { of: each, thread });
    }
  }
  return stuck;
}

/** Whether a hang was going on at some time during another. */
function overlaps({ evidence }: Case, other: Case): boolean {
  const offsetMs = evidence.offsetOf(other.episode);
  const { fromMs, toMs } = other.evidence.span.timedOut;
  return offsetMs !== null && evidence.span.during.overlapMs(new TimeSpan(offsetMs + fromMs, offsetMs + toMs)) >= 0;
}

/** An app's ANR leads only those that called into it; a Watchdog hang leads system_server's own ANR too. */
function leaderAmong(stuck: readonly Stuck[], follower: Case, hang: HangChain): Stuck | undefined {
  const at = msOf(follower);
  const reached = new Set(hang.chain.nodes.map((thread) => hang.graph.moment.dumpOf(thread).pid));
  const isWatchdog = ({ of }: Stuck): boolean => isWatchdogKind(of.episode.kind);
  const near = [
    ...sortedRange(stuck, ({ of }) => msOf(of), at - LONGEST_HANG_MS, at, MOST_CANDIDATES),
    ...sortedRange(stuck, ({ of }) => msOf(of), at, at + ANR_TO_WATCHDOG_MS, MOST_CANDIDATES),
  ].filter((each) => overlaps(each.of, follower));
  return (
    near.find(isWatchdog) ??
    near.find(({ of }) => of.episode.pid !== follower.episode.pid && reached.has(of.episode.pid))
  );
}

function behindSameThread(follower: Case, hang: HangChain, stuck: Map<string, Stuck[]>): Link | undefined {
  const leader = leaderAmong(stuck.get(threadKey(hang.end, hang) ?? "") ?? [], follower, hang);
  if (!leader) return undefined;
  const { name } = hang.end;
  const process = hang.graph.moment.dumpOf(hang.end).name;
  return {
    kind: "behind",
    from: leader.of.index,
    to: follower.index,
    inferred: follower.incident.chain.some(({ waitsOn }) => waitsOn?.inferred),
    summary: `Both waited for ${name}${process ? ` of ${baseName(process)}` : ""}, which was${whereOf(hang.graph.moment.readingOf(hang.end), hang.end) || " in the same place"}.`,
    evidence: uniqueBy(
      [
        evidenceAt(hang.end.header, `the chain of the ANR ends at ${name}`),
        evidenceAt(leader.thread.header, `${name} has the same stack in the other hang`),
      ],
      lineKey,
    ),
  };
}

/** The ANR's own dumps stop at a call, and the Watchdog's show that such a call was stuck. */
function behindSameCall(follower: Case, hang: HangChain, stuck: Map<string, Stuck[]>): Link | undefined {
  const call = callMadeBy(hang.end);
  const leader = call && leaderAmong(stuck.get(`${call.service}.${call.methods[0]}`) ?? [], follower, hang);
  if (!call || !leader) return undefined;
  return {
    kind: "behind",
    from: leader.of.index,
    to: follower.index,
    inferred: true,
    summary: `The app was calling ${callName(call)}, and a thread of system_server that served that method was stuck.`,
    evidence: [
      evidenceAt(call.frame, `${hang.end.name} is calling ${callName(call)}`),
      evidenceAt(leader.thread.header, `${leader.thread.name} serves such a call, and is stuck`),
    ],
  };
}

function behindLinks(cases: readonly Case[]): Link[] {
  const stuck = stuckThreads(cases);
  const links = cases.flatMap((each) => {
    const { hang, episode } = each;
    if (!hang || isWatchdogKind(episode.kind)) return [];
    return behindSameThread(each, hang, stuck) ?? behindSameCall(each, hang, stuck) ?? [];
  });
  // Two apps that wait for each other have no first.
  const followers = new Set(links.map(({ to }) => to));
  return links.filter(({ from }) => !followers.has(from));
}

/** The stack says that some ANR was being dumped. Which one is certain only if that thread logged it. */
function dumpingLink(each: Case, anrs: readonly Case[]): Link[] {
  const { hang, episode } = each;
  const frameOf = ({ java }: Thread): Frame | undefined => java.find(({ symbol }) => DUMPS_ANR.test(symbol));
  const thread = hang?.chain.nodes.findLast((node) => frameOf(node) && !wantedLock(node));
  const frame = thread && frameOf(thread);
  if (!thread || !frame) return [];
  const before = sortedRange(anrs, msOf, msOf(each) - ANR_TO_WATCHDOG_MS, msOf(each), MOST_CANDIDATES).filter(
    (anr) => elapsed(anr.episode.time, episode.time) !== null,
  );
  const loggedBy = ({ episode: { events } }: Case): LogEvent | undefined =>
    events.find(
      ({ kind, pid, tid }) => kind === "anr-event" && pid === episode.pid && tid !== null && tid === thread.sysTid,
    );
  const anr = before.findLast(loggedBy) ?? only(before);
  if (!anr) return [];
  const logged = loggedBy(anr);
  return [
    {
      kind: "dumping",
      from: anr.index,
      to: each.index,
      inferred: !logged,
      summary: `${thread.name} was still taking the dumps of an ANR when the Watchdog caught it.`,
      evidence: [
        evidenceAt(frame, `${thread.name} is dumping an ANR`),
        ...(logged ? [evidenceAt(logged, "this is the last ANR that it logged")] : []),
      ],
    },
  ];
}

export function linksBetween(cases: readonly Case[]): Link[] {
  const inTimeOrder = cases.toSorted((a, b) => msOf(a) - msOf(b));
  const anrs = inTimeOrder.filter(({ episode }) => episode.kind === "anr");
  const dumping = cases.flatMap((each) => (isWatchdogKind(each.episode.kind) ? dumpingLink(each, anrs) : []));
  const dumped = new Set(dumping.map(({ from }) => from));
  return [...dumping, ...behindLinks(inTimeOrder).filter(({ to }) => !dumped.has(to))];
}
