import { maxBy } from "../base/collections.js";
import { SECOND } from "../base/time.js";
import { duration } from "../base/wording.js";
import { evidenceAt } from "../report/evidence.js";
import type { Lateness, ReplayCheck } from "../report/replay.js";
import { isDisagreement, overrunOf } from "./comparison.js";
import { explainsDelay, type Fitting } from "./fitting.js";

/** A few seconds are lost to any busy moment. */
const VERY_LATE_MS = 15 * SECOND;

/** Only a subject's seconds count: they are uptime, so sleep cannot explain them. */
export function latenessOf({ trial, better }: Fitting, checks: readonly ReplayCheck[]): Lateness | null {
  const isOtherwiseExplained = checks.some(isDisagreement) || (better && explainsDelay(better, trial));
  const waits = checks.filter(({ kind }) => kind === "early-wait" || kind === "overdue-wait");
  const worst = maxBy(waits, overrunOf);
  if (isOtherwiseExplained || !worst || overrunOf(worst) < VERY_LATE_MS) return null;
  const { subject, watchdog } = trial.episode;
  const [step, quote] = worst.kind === "early-wait" ? ["the early dump", watchdog?.earlySubject] : ["OVERDUE", subject];
  const due = duration(worst.predictedMs?.mostMs ?? 0);
  const says = `the Watchdog itself ran late: ${step} was due within ${due} of the probe, and came after ${worst.observed}`;
  return quote ? { ...evidenceAt(quote, says), ms: overrunOf(worst) } : null;
}
