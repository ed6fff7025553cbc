// A thread's CPU counters are totals since it began. They describe the hang only if the process is no older than it.

import { SECOND } from "../../base/time.js";
import { duration } from "../../base/wording.js";
import type { Thread } from "../../model/dump.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";
import { anrReasonOf, waitedMs } from "./anr-reasons.js";

const QUEUE_TO_RUN = 3;
const OLDEST_TO_HANG = 2;
const STARTS_APP = /ActivityThread\.handleBindApplication$/;
const FEWEST_OTHER_ANRS = 3;

export interface Lifetime {
  says: string;
  evidence: Evidence[];
  /** Whether the wait for a CPU fills half of the timeout or more. */
  explainsHang: boolean;
}

export function otherAnrs({ episode }: Facts): Evidence[] {
  const others = episode.recentHangs.filter(({ kind, process }) => kind === "anr" && process !== episode.name);
  const last = others.at(-1);
  return last && others.length >= FEWEST_OTHER_ANRS && others.some(({ process }) => process !== last.process)
    ? [evidenceAt(last.quote, `other processes had ${others.length} ANRs in the five minutes before`)]
    : [];
}

function isYoung(facts: Facts, main: Thread, countedMs: number): boolean {
  const { episode, remarks, pressure } = facts;
  const oldestMs = waitedMs(episode) * OLDEST_TO_HANG;
  const [age] = episode.sets.flatMap((set) => remarks.ofSet("process-age", set));
  if (anrReasonOf(episode).isAtStart || main.java.some(({ symbol }) => STARTS_APP.test(symbol))) return true;
  if (age) return Number(age.fields.ms) <= oldestMs;
  // Small totals may also be of an old, idle process; on a device that is failing all round they are not.
  return countedMs <= oldestMs && (otherAnrs(facts).length > 0 || pressure.cpu.length > 0);
}

/** For an ANR in a young process whose main thread has mostly waited for a CPU. */
export function starvedLifetime(facts: Facts): Lifetime | undefined {
  const { episode, hang } = facts;
  const main = hang?.entry === "victim" && episode.kind === "anr" ? hang.chain.nodes[0] : undefined;
  const { queuedMs, runMs = 0 } = main?.counters ?? {};
  if (
    !main?.counters ||
    !queuedMs ||
    queuedMs < runMs * QUEUE_TO_RUN ||
    queuedMs < SECOND ||
    !isYoung(facts, main, runMs + queuedMs)
  )
    return undefined;
  const split = `has run ${duration(runMs)} and waited ${duration(queuedMs)} for a CPU`;
  return {
    says: `Since its process started, it ${split}.`,
    evidence: [evidenceAt(main.counters, `since its process started, main ${split}`)],
    explainsHang: queuedMs >= waitedMs(episode) / 2,
  };
}
