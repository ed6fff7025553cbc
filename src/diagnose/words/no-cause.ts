// How far the input goes, where the victim has a stack and that names no cause.

import { activityOf, isIdle, wantedLock } from "../../android/activity.js";
import { classOf, lockName, methodOf } from "../../android/frames.js";
import { isRunningProbe, isSystemServer, threadsNamed } from "../../android/threads.js";
import { duration, listOf, sentences } from "../../base/wording.js";
import { threadsByTid } from "../../graph/monitor-edges.js";
import { anrReasonOf } from "../../log-lines/anr-reasons.js";
import { hasStack, type ProcessDump } from "../../model/dump.js";
import type { LockNote } from "../../model/frame.js";
import { evidenceAt } from "../../report/evidence.js";
import type { Step } from "../../report/step.js";
import type { Facts } from "../facts.js";
import { type HangChain, isWorkingOrLocking } from "../hang-chain.js";
import { failedDumps, lateDump } from "../readings/dump-faults.js";
import { knownAdvice, wholeStackSteps } from "./advice.js";
import { isOmission, reasonWording } from "./anr-reasons.js";
import { readerOf } from "./collect.js";
import { activityEvidence, type Described, describe, isDoing, knownWaitOf } from "./describe.js";
import { monitorMeaning } from "./monitors.js";
import { blockedChainNote, candidatesNote } from "./other-end.js";
import { frameName } from "./place.js";
import { reliefOf } from "./relief.js";
import { quoted } from "./signs.js";
import type { Wording } from "./wording.js";

function whyMissing({ heads, episode }: Facts, { sample }: HangChain, dump: ProcessDump, lock: LockNote): string {
  const owner =
    lock.ownerTid === null
      ? "Its owner"
      : `Its owner, ${lock.ownerName ? `${lock.ownerName} (thread ${lock.ownerTid})` : `thread ${lock.ownerTid}`},`;
  const cutOff = heads.filter((name) => !threadsNamed(dump, name).some(hasStack));
  if (dump.kind === "log" && cutOff.length > 0)
    return `${owner} is not shown. The kill block lacks the stack of ${listOf(cutOff)}, which may hold the lock or wait for it too.`;
  if (dump.kind === "log" && !episode.subject?.value)
    return `${owner} is not shown. The kill block lacks its start, where the stack of another checker may hold the lock.`;
  if (dump.kind === "log") return `${owner} is not in the kill block, which has only the checkers' own stacks.`;
  if (threadsByTid(dump).has(lock.ownerTid) && lock.ownerTid !== null)
    return `${owner} had let go by the time that it was dumped.`;
  if (sample.set?.truncated) return `${owner} is not in this dump: dropbox cut the entry short.`;
  if (dump.isPartial) return `${owner} is not among the threads in the input.`;
  return lock.ownerTid === null
    ? "No thread in the dump holds it, so its owner had just let go."
    : `${owner} is not in the dump.`;
}

/** A probe that stands in a monitor itself is entering one of the locks that this takes. */
function heldMonitor({ end, others }: HangChain, isExplained: boolean): string | undefined {
  const [top] = end.java;
  if (!top?.symbol.endsWith(".monitor") || !isRunningProbe(end)) return undefined;
  const entering = others.flatMap(({ nodes }) => nodes.slice(0, 1).filter(isWorkingOrLocking)).map(({ name }) => name);
  const meaning = !isExplained && monitorMeaning(classOf(top.symbol), "That monitor", entering);
  return sentences(meaning, "The stacks do not say who holds the lock.");
}

export function missingOwner(facts: Facts, hang: HangChain): Wording {
  const end = describe(hang.end, hang);
  const lock = wantedLock(hang.end);
  const known = knownWaitOf(end);
  // A retyped note may name the lock and give neither its address nor its owner.
  const named = lock ?? hang.end.locks.find(({ action, type }) => action === "wanted" && type);
  const wanted = named ? lockName(named) : "a lock";
  const waits = `${end.subject} waits${end.where} for ${wanted}${end.during}.`;
  const evidence = [evidenceAt(end.activity.proof, `${end.name} waits for ${wanted}`)];
  if (hang.disproof) {
    return {
      summary: `${waits} The dump shows a cycle, but a later one shows that it ended, so this was contention: a deadlock never ends.`,
      evidence: [...evidence, hang.disproof],
      needs: ["system-trace"],
      nextSteps: ["Check the order of these locks all the same, and find what holds them for so long."],
    };
  }
  const owner = end.reading.site?.owner;
  const sdk = owner?.kind === "library" && owner.sort === "sdk" && owner.name;
  const { truncated } = hang.sample.set ?? {};
  const candidates = candidatesNote(hang, "its owner");
  const why = lock
    ? whyMissing(facts, hang, end.dump, lock)
    : (candidates?.says ??
      heldMonitor(hang, known !== undefined) ??
      `Its stack ${named ? "does not name the lock's owner" : "names neither the lock nor its owner"}.`);
  return {
    summary: sentences(
      known ? `${isDoing(end)}.` : waits,
      known?.meaning,
      known && named && `The lock is ${wanted}.`,
      why,
    ),
    evidence: [
      ...evidence,
      ...(candidates?.evidence ?? []),
      ...(truncated ? [evidenceAt(truncated, "the entry ends here")] : []),
      ...quoted(failedDumps(facts)),
    ],
    needs: [end.dump.kind === "log" ? "traces" : "all-threads"],
    nextSteps: [
      sdk
        ? `The lock is ${sdk}'s own: update it, or report it to its maker with the stacks of all threads.`
        : end.dump.kind === "log"
          ? "In system_server's dump, find the thread that holds this lock: the cause is what it does meanwhile."
          : "Find the other code that takes this lock: the cause is what it does while it holds it.",
      ...(knownAdvice(end) ?? (sdk && end.reading.isMain && end.caller ? reliefOf(end, "wait").slice(0, 1) : [])),
    ],
  };
}

export function workingOrLocking(hang: HangChain): Wording {
  const end = describe(hang.end, hang);
  const { unreadTop } = hang.end;
  if (unreadTop)
    return {
      summary: `${end.subject} was caught${end.where}${end.during}. A line at the top of its stack could not be read, so what it was doing there is not known.`,
      evidence: [evidenceAt(unreadTop, "this line could not be read")],
      needs: ["traces"],
      nextSteps: [],
    };
  return {
    summary: `${end.subject} was caught${end.where || " in code that does not wait"}${end.during}. Its stack has no thread state, so it was either working there or entering a lock.`,
    evidence: activityEvidence(end),
    needs: ["traces", "second-dump"],
    nextSteps: [
      ...wholeStackSteps(end),
      // Either way, main is freed if the app makes that call elsewhere.
      ...(end.reading.isMain && end.reading.api && !isSystemServer(end.dump) ? reliefOf(end, "work").slice(0, 1) : []),
      ...(end.reading.site?.owner.kind === "own"
        ? [
            `See whether that line of ${frameName(end.reading.site.frame)} takes a lock. If it does, the cause is with the lock's owner.`,
          ]
        : []),
    ],
  };
}

export function endedWait({ monitors }: Facts, hang: HangChain): Wording {
  const end = describe(hang.end, hang);
  const wait = monitors.length > 0 ? `in the monitor of ${listOf(monitors.map(methodOf))}` : "in one long message";
  return {
    summary: `The subject says that ${end.name} was blocked ${wait}, but that had ended by the time of the dump: its stack shows other work, which is not to blame.`,
    evidence: [evidenceAt(end.activity.proof, `${end.name} has moved on`)],
    needs: ["early-dump", "logcat"],
    nextSteps: ["Look in the log for the lock contention or slow dispatch that was reported as the wait ended."],
  };
}

function whyNoFurther(end: Described, { disproof }: HangChain): string {
  if (disproof) return `${isDoing(end)}. The dump shows a cycle, but a later one shows that it ended.`;
  if (isIdle(end.thread))
    return `The chain ends at ${end.name}, which is idle: it had let go by the time that it was dumped.`;
  if (!hasStack(end.thread) && !end.thread.isCut)
    return `The chain ends at ${end.name}, whose stack is not in this dump.`;
  // Work that stands is a cause, so this work has been refuted.
  return end.activity.kind === "running"
    ? `${end.name} looks as if it were working${end.where}, but the kernel's figures show it off the CPU, so something that its stack does not show holds it.`
    : `${isDoing(end)}, which does not say why.`;
}

export function deadEnd(hang: HangChain): Wording {
  const end = describe(hang.end, hang);
  const summary = whyNoFurther(end, hang);
  return {
    summary,
    evidence: [...activityEvidence(end), ...(hang.disproof ? [hang.disproof] : [])],
    needs: [
      "all-threads",
      hang.end.kernelState === "D" || end.activity.kind === "running" ? "kernel-stack" : "second-dump",
    ],
    nextSteps:
      hasStack(hang.end) && end.caller
        ? [`Take a system trace of the same action, to see what holds up ${end.caller}.`]
        : [],
  };
}

function idleInAnr(facts: Facts, { sample }: HangChain): Wording {
  const { episode, evidence } = facts;
  const reason = reasonWording(facts, "idle");
  const { goAsync } = sample.dump;
  const isBroadcast = anrReasonOf(episode.subject?.value ?? "") === "broadcast";
  const [late] = lateDump(facts);
  // A wait that had ended may still have used up part of the timeout.
  const waits =
    episode.pid === null ? [] : evidence.linesBefore("service-wait", { pid: episode.pid, tid: episode.pid });
  const lookElsewhere = readerOf(facts) === "console" ? LOOK_AT_OTHER_ANRS : LOOK_AT_LOG;
  return {
    summary: sentences(
      late && `The dump was taken ${duration(late.ms)} after the timeout.`,
      reason?.summary ?? "Usually the work had ended before the dump was taken.",
    ),
    evidence: [
      ...(goAsync && isBroadcast ? [evidenceAt(goAsync, "a receiver did call goAsync()")] : []),
      ...quoted(late ? [late] : []),
      ...(reason?.evidence ?? []),
      ...waits
        .filter((line) => evidence.span.during.contains(evidence.offsetOf(line) ?? 0))
        .slice(-1)
        .map((line) => evidenceAt(line, `a lead: shortly before, main logged a wait for ${line.detail}`)),
    ],
    needs: isOmission(facts) ? [] : ["logcat", "system-trace"],
    nextSteps: [...(reason?.nextSteps ?? []), ...(isOmission(facts) ? [] : [lookElsewhere])],
  };
}

export const LOOK_AT_OTHER_ANRS =
  "Look at the app's other ANRs: when the dump comes too late, the same bug usually shows there with its real stack.";
const LOOK_AT_LOG: Step = { is: "own-log", says: "Look at what the process logged in the seconds before." };

export function idle(facts: Facts, hang: HangChain): Wording {
  const { kind } = facts.episode;
  const { name, dump } = describe(hang.end, hang);
  const beside = blockedChainNote(dump, hang);
  const evidence = [evidenceAt(activityOf(hang.end).proof, `${name} is idle`), ...(beside?.evidence ?? [])];
  const besides = beside && `Beside it, ${beside.says}.`;
  if (dump.kind === "log") {
    const summary = `The Java stack of ${name} looks idle: either the hang had cleared, or a native callback is stuck under the looper, which only a traces file shows.`;
    return { summary, evidence, needs: ["traces"], nextSteps: [] };
  }
  if (kind === "snapshot") {
    const isClear = `, so ${dump.isPartial ? "these stacks show" : "this dump shows"} no hang.`;
    return {
      summary: sentences(`${name} is idle and waits for no other thread${besides ? "." : isClear}`, besides),
      evidence,
      needs: ["logcat"],
      nextSteps: [
        "If the process did hang, it was not hanging on this thread when the dump was taken; the log says why it was taken.",
      ],
    };
  }
  const rest: Wording =
    kind === "anr"
      ? idleInAnr(facts, hang)
      : { summary: "The hang had cleared by then.", needs: ["early-dump"], nextSteps: [LOOK_AT_LOG] };
  return {
    ...rest,
    summary: sentences(`${name} is idle in the dump, so its stack does not show the cause.`, rest.summary, besides),
    evidence: [...evidence, ...(rest.evidence ?? [])],
  };
}
