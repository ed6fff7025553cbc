import { isPresent } from "../base/collections.js";
import { MINUTE } from "../base/time.js";
import { duration, listOf } from "../base/wording.js";
import type { CheckKind, Lateness, Replay, ReplayCheck } from "../report/replay.js";
import { overrunOf } from "./comparison.js";
import type { Fitting, TimedComparison } from "./fitting.js";

/** The checks that bear on the subject, and could have gone against it. */
const TESTS_SUBJECT: readonly CheckKind[] = [
  "checker",
  "other-dump",
  "monitor",
  "early-wait",
  "overdue-wait",
  "early-to-overdue",
  "wait-growth",
];
const MOST_REASONS = 3;

type Judgement = Pick<Replay, "verdict" | "reasons">;

function names(checkers: readonly { thread: string }[]): string {
  return listOf(checkers.map(({ thread }) => thread));
}

function whatFits({ trial, better }: Fitting): string[] {
  if (!better) return [];
  const [used, other] = [trial.settings, better.settings];
  const changes = [
    other.release !== used.release && `--android ${other.release}`,
    other.baseMs !== used.baseMs && `--timeout ${other.baseMs / 1000}s`,
    other.multiplier !== used.multiplier && `--multiplier ${other.multiplier}`,
  ];
  return [`The times would fit ${changes.filter(isPresent).join(" ")}.`];
}

function remarks(fitting: Fitting, lateness: Lateness | null): string[] {
  const { sleptMs } = fitting.trial.recorded;
  return [
    lateness && `The whole device may have stalled, as ${lateness.says}.`,
    sleptMs > MINUTE && `Between the dumps the device slept, or its clock was set on, for ${duration(sleptMs)}.`,
    ...whatFits(fitting),
  ].filter(isPresent);
}

function isOfTimes({ kind }: ReplayCheck): boolean {
  return kind !== "checker" && kind !== "other-dump" && kind !== "monitor";
}

function whatAgrees(checks: readonly ReplayCheck[], namesMonitor: boolean): string[] {
  const made = checks.filter(({ result, observedMs }) => result === "agrees" || observedMs !== null);
  const times = made.filter(isOfTimes);
  const hasMonitor = namesMonitor && made.some(({ kind }) => kind === "monitor");
  const hasTimes = times.length > 0 && times.every(({ result }) => result === "agrees");
  if (hasTimes) return [hasMonitor ? "The monitor and the times agree." : "The times agree."];
  return hasMonitor ? ["The monitor agrees."] : [];
}

function whatWasNotChecked(checks: readonly ReplayCheck[]): string[] {
  const open = checks.filter(({ result }) => result === "not-checked");
  const stuck = open.filter(({ kind }) => kind === "checker").flatMap(({ threads }) => threads);
  const times = checks.filter(isOfTimes);
  const topics = [
    stuck.length > 0 && `the stack of ${listOf(stuck)} at that moment`,
    open.some(({ kind }) => kind === "monitor") && "the monitor",
    times.every(({ observedMs }) => observedMs === null)
      ? "the times"
      : times.some((check) => overrunOf(check) > 0)
        ? "the times, which are longer than predicted"
        : open.some(({ kind }) => kind === "early-to-overdue") && "the time of the early dump",
  ].filter(isPresent);
  return topics.length > 0 ? [`Not checked: ${topics.join("; ")}.`] : [];
}

function withoutSubject({ accused }: TimedComparison): Judgement {
  if (accused.length === 0)
    return { verdict: "insufficient", reasons: ["No subject names a checker, and the stacks single out none."] };
  const samples = accused.every(({ sight }) => sight === "throughout")
    ? "in the same message in both dumps"
    : "stuck in the one dump there is";
  return { verdict: "inferred", reasons: [`No subject names a checker. Watched and ${samples}: ${names(accused)}.`] };
}

function withSubject({ accused, episode }: TimedComparison, checks: readonly ReplayCheck[]): Judgement {
  const insufficient = (reason: string): Judgement => ({ verdict: "insufficient", reasons: [reason] });
  const aboutSubject = checks.filter(
    ({ kind, threads }) => TESTS_SUBJECT.includes(kind) && accused.some(({ thread }) => threads.includes(thread)),
  );
  const passed = aboutSubject.filter(({ result }) => result === "agrees");
  const predicted = accused.filter(({ thread }) =>
    passed.some(({ kind, threads }) => kind === "checker" && threads.includes(thread)),
  );
  const isInOtherDump = (thread: string): boolean =>
    passed.some(({ kind, threads }) => kind === "other-dump" && threads.includes(thread));
  const shown = accused.filter(
    ({ thread, sight }) => sight === "once" || (sight === "unseen" && isInOtherDump(thread)),
  );
  if (predicted.length + shown.length === 0) {
    const moved = accused.filter(({ sight }) => sight !== "unseen");
    return moved.length > 0
      ? insufficient(`The stacks of ${names(moved)} do not show one unbroken hang.`)
      : insufficient(`There is no stack that shows ${names(accused)} at work, to check the subject against.`);
  }
  if (passed.length === 0) {
    const hint = episode.sets.length === 0 ? " The Watchdog's traces could." : "";
    return insufficient(
      `A stack shows ${names(shown)} at work, but nothing in the input could have shown the subject wrong.${hint}`,
    );
  }
  const seen =
    predicted.length > 0 ? `The stacks predict ${names(predicted)}.` : `A stack shows ${names(shown)} at work.`;
  const namesMonitor = accused.some(({ clause }) => clause?.monitor);
  return {
    verdict: "confirmed",
    reasons: [seen, ...whatAgrees(aboutSubject, namesMonitor), ...whatWasNotChecked(aboutSubject)],
  };
}

export function judge(fitting: Fitting, checks: readonly ReplayCheck[], lateness: Lateness | null): Judgement {
  const { trial } = fitting;
  const against = checks.flatMap(({ result, why }) => (result === "disagrees" && why ? [why] : []));
  const { verdict, reasons }: Judgement =
    against.length > 0
      ? { verdict: "contradicted", reasons: against.slice(0, MOST_REASONS) }
      : trial.recorded.named.length > 0
        ? withSubject(trial, checks)
        : withoutSubject(trial);
  return { verdict, reasons: [...reasons, ...remarks(fitting, lateness)] };
}
