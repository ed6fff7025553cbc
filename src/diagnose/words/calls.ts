// Waits for another process: for its reply, or for a free thread of it.

import { activityOf } from "../../android/activity.js";
import { callMadeBy, callName, likelyPeer } from "../../android/binder-calls.js";
import { shortSymbol } from "../../android/frames.js";
import { halPackageIn } from "../../android/hal-package.js";
import { isServerName, processLabelOf } from "../../android/threads.js";
import { count, duration, listOf, sentences } from "../../base/wording.js";
import type { Thread } from "../../model/dump.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { kindOfStep, searchStep, startStep } from "../../report/step.js";
import type { Facts } from "../facts.js";
import { crowdedLock } from "../readings/pool-contention.js";
import { adviceFor, knownAdvice } from "./advice.js";
import { isLoneSample } from "./circumstances.js";
import { readerOf } from "./collect.js";
import { type Described, describe, isDoing, knownWaitOf } from "./describe.js";
import { anyPeerDump, candidatesNote, componentNote, labelOfPid, onwardNote, peerNote } from "./other-end.js";
import { compareDevices } from "./relief.js";
import type { ChainFacts, ClaimOf, Wording } from "./wording.js";

const MOST_GROUPS = 3;
const FIND_HOLDER = "Find what the binder threads are in: most of them will share one call or one lock.";

function unseenPool({ thread, name, where }: Described, peer: string): Wording {
  const call = callMadeBy(thread);
  return {
    summary: `${name} waits${where} for ${peer} to take ${call ? `its call of ${callName(call)}` : "a call"}. All of that process's binder threads are busy, and no stack shows with what.`,
    needs: [{ stacksOf: peer }],
    nextSteps: [`Find what holds the binder threads of ${peer}: most of them will share one call or one lock.`],
  };
}

export function fullPool({ caller: thread, edge }: ClaimOf<"full-pool">, facts: ChainFacts): Wording {
  const { hang } = facts;
  const groups = (edge.pool ?? []).flatMap(([first, ...rest]) => (first ? [{ first, size: rest.length + 1 }] : []));
  const busy = groups.reduce((sum, { size }) => sum + size, 0);
  const caller = describe(thread, hang);
  if (busy === 0 && edge.peerPid) return unseenPool(caller, labelOfPid(edge.peerPid, facts));
  const doing = (each: Thread): string => {
    const described = describe(each, hang);
    return `${knownWaitOf(described)?.doing ?? described.activity.what}${described.where}`;
  };
  const shown = groups.slice(0, MOST_GROUPS);
  const work =
    groups.length === 1
      ? `${busy === 1 ? "the one that the input shows is" : `all ${busy} busy threads are`} ${shown.map(({ first }) => doing(first))}`
      : `of ${busy} busy threads, ${listOf(shown.map(({ first, size }) => `${size} ${size === 1 ? "is" : "are"} ${doing(first)}`))}`;
  const full = `${caller.name} waits${caller.where} for ${edge.what}, and there is none${busy > 0 ? `: ${work}` : "; no stack shows what they are doing"}.`;
  const pooled = shown.map(({ first, size }) =>
    evidenceAt(activityOf(first).proof, `${count(size, "pool thread is", "pool threads are")} ${doing(first)}`),
  );
  // The threads may all be waiting for one further process, and then the pool is only where that shows.
  const onward = edge.to ? hang.graph.edgeOf(hang.onward.findLast(hang.graph.edgeOf) ?? hang.end) : undefined;
  const callee = onward?.peerPid && onward !== edge ? labelOfPid(onward.peerPid, facts) : undefined;
  if (onward && callee)
    return {
      summary: `${full} That call goes to ${callee}, which does not answer.`,
      evidence: [...pooled, ...onward.proof],
      needs: [{ stacksOf: callee }],
      nextSteps: [
        searchStep(`Find why ${callee} does not answer: the cause is there.`),
        "Make that call oneway, or give it a thread of its own and a timeout, so that it cannot hold pool threads.",
      ],
    };
  const ender =
    edge.to && activityOf(hang.end).kind === "blocking-wait"
      ? componentNote(hang, describe(hang.end, hang))
      : undefined;
  return {
    summary: sentences(full, ender?.says),
    evidence: [...pooled, ...(ender?.evidence ?? [])],
    needs: busy > 0 ? [] : ["all-threads", "binder"],
    nextSteps: [
      ...((edge.to && knownAdvice(describe(hang.end, hang))) || []).slice(0, 1),
      busy > 0
        ? "Make that call return promptly or fail, so that it cannot hold a pool thread; then find the client that sends so many of them, in the binder transactions."
        : FIND_HOLDER,
    ],
  };
}

export function poolMonitor(_: ClaimOf<"pool-monitor">, facts: Facts): Wording {
  const lock = crowdedLock(facts);
  const holds = lock && shortSymbol(lock.holds);
  const waited =
    lock &&
    `${lock.waiters} threads waited up to ${duration(lock.longest.durationMs ?? 0)} for a lock held in ${holds}`;
  return {
    summary: sentences(
      "system_server had no free binder thread: the overdue monitor does nothing but wait for one.",
      waited
        ? `No stack shows what held them, but the log says that ${waited}.`
        : "The input does not show what held them.",
    ),
    evidence: lock ? [evidenceAt(lock.longest, `a lead: ${waited}`)] : [],
    needs: ["traces", "dropbox"],
    nextSteps: [
      ...(holds ? [startStep(`Start with ${holds}: find what it waits for while it holds its lock.`)] : []),
      FIND_HOLDER,
    ],
  };
}

/** A failure that names the peer or the interface. A crash takes several lines, so the search for leads picks one. */
function peerFaults({ evidence }: Facts, words: readonly string[]): Evidence[] {
  const named = evidence
    .lines("service-fault")
    .filter((line) => (evidence.offsetOf(line) ?? 0) >= evidence.span["lead-up"].fromMs)
    .filter(({ fields }) => !fields.asked && !fields.undeclared && fields.denied !== "find")
    .filter(({ level, message }) => level !== "F" && level !== "A" && !message.includes(">>>"))
    .filter(({ message }) => words.some((word) => word.length > 3 && message.includes(word)));
  return named.slice(-1).map((fault) => evidenceAt(fault, "a lead: the other end logged a failure"));
}

/** Only the vendor's own HAL implements an interface of such a package. */
function unknownPeerOf(proxy = ""): string {
  const name = halPackageIn(proxy.replaceAll("::", "."))?.name.replace(/\.[A-Z].*/, "");
  return name?.startsWith("vendor.") ? `the vendor HAL that serves ${name}` : "the serving process";
}

export function binderCall(facts: ChainFacts): Wording {
  const { hang } = facts;
  const end = describe(hang.end, hang);
  const { thread, dump, activity, subject, where, during } = end;
  const edge = hang.graph.edgeOf(thread);
  const call = callMadeBy(thread);
  const known = knownWaitOf(end);
  const likely = likelyPeer(thread, dump)?.called;
  const peerDump = anyPeerDump(facts, end);
  const byPid = edge?.peerPid ? labelOfPid(edge.peerPid, facts, likely) : undefined;
  const certain = byPid && (peerDump ? processLabelOf(peerDump) : byPid);
  const peer = certain ?? likely ?? (peerDump && processLabelOf(peerDump));
  const reply = `a reply to ${call ? callName(call) : "a binder call"}${peer ? `, ${certain ? "" : "likely "}from ${peer}` : ""}`;
  const doing =
    activity.name === "binder-return"
      ? `${subject} had been waiting${where} for ${reply}${during}; the dump caught it just as the call returned.`
      : known && !call
        ? `${isDoing(end)}.`
        : `${subject} is waiting${where} for ${reply}${during}.`;
  const onward = onwardNote(facts, hang);
  const note =
    onward ??
    candidatesNote(hang, "the thread that serves it") ??
    peerNote(facts, peer ?? unknownPeerOf(call?.frame.symbol), peerDump, call?.methods[0]);
  const steps = adviceFor(facts, "call");
  const isSystemSlow =
    readerOf(facts) !== "platform" &&
    (facts.end.isVictim || !end.caller) &&
    isServerName(peer ?? null) &&
    !known?.advice &&
    !steps.some((step) => kindOfStep(step) === "compare");
  const isPeerAtFault =
    !known?.isSlowByNature && readerOf(facts) === "platform" && !known?.advice && !isLoneSample(facts);
  return {
    summary: sentences(doing, known?.meaning, !known?.isSlowByNature && note.says),
    evidence: [
      ...(edge?.proof ?? []),
      ...note.evidence,
      ...peerFaults(facts, [call ? `I${call.service}::` : "", likely ?? ""]),
    ],
    needs: known?.isSlowByNature ? [] : [...note.needs, ...(certain ? [] : (["binder"] as const))],
    nextSteps: [
      ...(isPeerAtFault
        ? [searchStep(`Find why ${onward?.farEnd ?? peer ?? "the other process"} does not answer: the cause is there.`)]
        : []),
      ...steps,
      ...(isSystemSlow ? [compareDevices("A slow answer from system_server is seldom the app's fault.")] : []),
    ],
  };
}
