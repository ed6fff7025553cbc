// A thread's CPU counters are totals since it began. They describe the hang only if the process is no older than
// it, but they always set a bound on it.

import type { Occasion } from "../../android/reading/occasion.js";
import { readingOf } from "../../android/reading/reading.js";
import { SECOND } from "../../base/time.js";
import { anrReasonOf } from "../../log-lines/anr-reasons.js";
import type { Thread } from "../../model/dump.js";
import type { Quote } from "../../model/source.js";
import type { Facts } from "../facts.js";
import type { Sign } from "../signs.js";

const QUEUE_TO_RUN = 3;
const OLDEST_TO_HANG = 2;
/** A process that used this much of a core had a thread working all along, and one below the other figure had none. */
export const BUSY_PROCESS_PERCENT = 80;
export const QUIET_PROCESS_PERCENT = 20;

type Totals = Extract<Sign, { is: "lifetime-cpu" }>;

/** A thread that has run this long in all may have spent a hang working. */
const MUCH_RUN_MS = 10 * SECOND;
/** A thread that serves events sleeps again within a millisecond or two; one that computes uses up its slices. */
const COMPUTING_SLICE_MS = 5;
/** Whatever filled the timeout is in the totals, so a total below this share of it rules that out. */
const TOO_LITTLE_SHARE = 0.1;

function isYoung({ episode, evidence, device }: Facts, occasion: Occasion | undefined, countedMs: number): boolean {
  const oldestMs = evidence.span.timeoutMs * OLDEST_TO_HANG;
  const [age] = evidence.remarks("process-age");
  const isStarting = anrReasonOf(episode.subject?.value ?? "") === "startup";
  if (isStarting || occasion?.kind === "start-up" || occasion?.kind === "provider-start") return true;
  if (age) return Number(age.fields.ms) <= oldestMs;
  // Small totals may also be of an old, idle process; on a device that is failing all round they are not.
  return countedMs <= oldestMs && (device.otherAnrs.length > 0 || device.cpu.length > 0);
}

/** For an ANR in a young process whose main thread has mostly waited for a CPU. */
export function starvedSinceStart(facts: Facts): Totals | undefined {
  const { episode, hang } = facts;
  const thread = hang?.start === "victim" && episode.kind === "anr" ? hang.chain.nodes[0] : undefined;
  const { queuedMs, runMs = 0 } = thread?.counters ?? {};
  if (!hang || !thread?.counters || !queuedMs || queuedMs < Math.max(SECOND, runMs * QUEUE_TO_RUN)) return undefined;
  const { occasion } = readingOf(thread, hang.graph.moment.dumpOf(thread));
  return isYoung(facts, occasion, runMs + queuedMs)
    ? { is: "lifetime-cpu", at: thread.counters, thread, runMs, queuedMs, isYoung: true }
    : undefined;
}

/** A thread's totals, where the kernel keeps a schedstat. */
function totalsOf(thread: Thread): Totals | undefined {
  const { counters: at } = thread;
  return at?.queuedMs
    ? { is: "lifetime-cpu", at, thread, runMs: at.runMs, queuedMs: at.queuedMs, isYoung: false }
    : undefined;
}

/** Totals of a thread that has mostly computed, in long stretches. */
export function computedMuch(thread: Thread): Totals | undefined {
  const totals = totalsOf(thread);
  const leastMs = Math.max(MUCH_RUN_MS, (thread.counters?.slices ?? Infinity) * COMPUTING_SLICE_MS);
  return totals && totals.runMs >= leastMs && totals.runMs > totals.queuedMs ? totals : undefined;
}

/** For the thread that hung: that in its whole life it has done too little of something for that to be the hang. */
export function tooLittle(counter: "runMs" | "queuedMs", { end, evidence }: Facts): Sign | undefined {
  const totals = end?.isVictim ? totalsOf(end.thread) : undefined;
  return totals && totals[counter] < evidence.span.timeoutMs * TOO_LITTLE_SHARE
    ? { is: "too-little", at: totals.at, thread: totals.thread, counter, ms: totals[counter] }
    : undefined;
}

/** How old the process that hung was, if it began about when the hang did. */
export function recentStart({ episode, evidence }: Facts): { at: Quote; ms: number } | undefined {
  const [stated] = evidence.remarks("process-age");
  const logged = evidence.linesBefore("process-start").findLast(({ fields }) => Number(fields.pid) === episode.pid);
  const loggedMs = logged && evidence.offsetOf(logged);
  const [at, ms] = typeof loggedMs === "number" ? [logged, -loggedMs] : [stated, Number(stated?.fields.ms)];
  return at && evidence.span.during.contains(-ms) ? { at, ms } : undefined;
}
