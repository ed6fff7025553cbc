// A thread's CPU counters are totals since it began. They describe the hang only if the process is no older than it.

import { SECOND } from "../../base/time.js";
import { anrReasonOf } from "../../log-lines/anr-reasons.js";
import type { Thread } from "../../model/dump.js";
import type { Facts } from "../facts.js";
import type { Sign } from "../signs.js";

const QUEUE_TO_RUN = 3;
const OLDEST_TO_HANG = 2;
const STARTS_APP = /ActivityThread\.handleBindApplication$/;

function isYoung({ episode, evidence, device }: Facts, main: Thread, countedMs: number): boolean {
  const oldestMs = evidence.span.timeoutMs * OLDEST_TO_HANG;
  const [age] = evidence.remarks("process-age");
  const isStarting = anrReasonOf(episode.subject?.value ?? "") === "startup";
  if (isStarting || main.java.some(({ symbol }) => STARTS_APP.test(symbol))) return true;
  if (age) return Number(age.fields.ms) <= oldestMs;
  // Small totals may also be of an old, idle process; on a device that is failing all round they are not.
  return countedMs <= oldestMs && (device.otherAnrs.length > 0 || device.cpu.length > 0);
}

/** For an ANR in a young process whose main thread has mostly waited for a CPU. */
export function starvedSinceStart(facts: Facts): Extract<Sign, { is: "lifetime-cpu" }> | undefined {
  const { episode, hang } = facts;
  const thread = hang?.start === "victim" && episode.kind === "anr" ? hang.chain.nodes[0] : undefined;
  const { queuedMs, runMs = 0 } = thread?.counters ?? {};
  if (!thread?.counters || !queuedMs || queuedMs < Math.max(SECOND, runMs * QUEUE_TO_RUN)) return undefined;
  return isYoung(facts, thread, runMs + queuedMs)
    ? { is: "lifetime-cpu", at: thread.counters, thread, runMs, queuedMs, isYoung: true }
    : undefined;
}
