import { hasKernelStack } from "../android/threads.js";
import { groupBy, isPresent, only } from "../base/collections.js";
import { MINUTE } from "../base/time.js";
import { duration, listOf } from "../base/wording.js";
import { type Episode, samplesWithRole } from "../episodes/episode.js";
import type { CheckKind, Lateness, Replay, ReplayCheck } from "../report/replay.js";
import { type Accused, overrunOf } from "./comparison.js";
import type { Fitting, TimedComparison } from "./fitting.js";
import { isAtWork, isBlocked, type Sight } from "./observations.js";

/** The checks that hold the subject against some other record. */
const INDEPENDENT: readonly CheckKind[] = ["checker", "other-dump", "monitor", "early-to-overdue", "wait-growth"];
/** A subject's seconds are only held against the settings, so they can refute it and confirm nothing. */
const TESTS_SUBJECT: readonly CheckKind[] = [...INDEPENDENT, "early-wait", "overdue-wait"];
const MOST_REASONS = 3;

const INFERRED_FROM: Partial<Record<Sight, string>> = {
  throughout: "in the same message in both dumps",
  advanced: "busy in the early dump, then in a monitor",
  "since-early": "stuck in the final dump, a timeout after the early one",
};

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

/** Only Android 13 gives an early dump a subject with no seconds, and a copy may lack what else would tell. */
function mayBeEarlyDump({ episode, recorded }: TimedComparison): boolean {
  const set = only(episode.sets);
  if (!set || !recorded.isOverdue || episode.fingerprint || episode.events.length > 0) return false;
  const isTold = set.dropbox?.tag || set.watchdogType || set.kernelSection || set.hasCriticalEventLog;
  const isUntimed = recorded.named.length > 0 && recorded.named.every(({ seconds }) => seconds === null);
  return !isTold && isUntimed && episode.outcome === "unknown";
}

function remarks(fitting: Fitting, lateness: Lateness | null): string[] {
  const { sleptMs, isClockSetBack } = fitting.trial.recorded;
  const { accused, settings } = fitting.trial;
  const patient = accused.find(({ timeoutMs }) => timeoutMs >= 2 * settings.baseMs * settings.multiplier);
  return [
    patient && `The replay gives ${patient.thread} a timeout of ${duration(patient.timeoutMs)}.`,
    lateness && `The whole device may have stalled, as ${lateness.says}.`,
    sleptMs > MINUTE && `Between the dumps the device slept, or its clock was set on, for ${duration(sleptMs)}.`,
    isClockSetBack && "The clock was set back after the early dump.",
    mayBeEarlyDump(fitting.trial) && "On Android 13 this may be an early dump, which has the same subject as OVERDUE.",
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
  if (hasTimes && times.some(({ kind }) => INDEPENDENT.includes(kind)))
    return [hasMonitor ? "The monitor and the times agree." : "The times agree."];
  return [hasMonitor && "The monitor agrees.", hasTimes && "The subject's own seconds fit the timeout."].filter(
    isPresent,
  );
}

function whatWasNotChecked(checks: readonly ReplayCheck[], told: readonly Accused[]): string[] {
  const open = checks.filter(({ result }) => result === "not-checked");
  const stuck = open
    .filter(({ kind }) => kind === "checker")
    .flatMap(({ threads }) => threads)
    .filter((name) => !told.some(({ thread }) => thread === name));
  const times = checks.filter(isOfTimes);
  const topics = [
    stuck.length > 0 && `whether ${listOf(stuck)} had been stuck all that time`,
    open.some(({ kind }) => kind === "monitor") && "the monitor",
    times.every(({ observedMs }) => observedMs === null)
      ? "the times"
      : times.some((check) => overrunOf(check) > 0)
        ? "the times, which are longer than predicted"
        : open.some(({ kind }) => kind === "early-to-overdue") && "the time of the early dump",
  ].filter(isPresent);
  return topics.length > 0 ? [`Not checked: ${topics.join("; ")}.`] : [];
}

function withoutSubject({ accused, recorded }: TimedComparison): Judgement {
  if (accused.length === 0)
    return { verdict: "insufficient", reasons: ["No subject names a checker, and the stacks single out none."] };
  if (recorded.printed.length > 0) {
    const reason = `No subject names a checker, but the Watchdog prints a stack only for those that are OVERDUE, and the input has that of ${names(accused)}.`;
    return { verdict: "inferred", reasons: [reason] };
  }
  const seen = [...groupBy(accused, ({ sight }) => INFERRED_FROM[sight] ?? "stuck in the one dump that shows it")];
  const sentences = seen.map(([how, checkers]) => `Watched and ${how}: ${names(checkers)}.`);
  return { verdict: "inferred", reasons: [["No subject names a checker.", ...sentences].join(" ")] };
}

function sourceOf(checkers: readonly Accused[], episode: Episode): string {
  const logged = samplesWithRole(episode, "log").flatMap(({ dump }) => dump.threads);
  if (checkers.every(({ last }) => last && logged.includes(last))) return "The kill's log";
  return checkers.some(({ last }) => last?.isNameGuessed)
    ? "A stack with no header, if it is the checker's,"
    : "A dump from another moment";
}

/** For checkers that the dump of their own round does not show by name. */
function whatIsShown(checkers: readonly Accused[], episode: Episode): string {
  const stateOf = ({ last, early }: Accused): string =>
    isBlocked(last ?? early) ? "blocked" : (last ?? early)?.unreadTop ? "busy or blocked" : "busy";
  const states = [...groupBy(checkers, stateOf)].map(([state, each]) => `${names(each)} ${state}`);
  return `${sourceOf(checkers, episode)} shows ${states.join(", and ")}`;
}

function whatMovedOn(checkers: readonly Accused[], isOverdue: boolean): string {
  const wereStuck = checkers.every(
    ({ early, isYounger, spansEarlyDump }) => isAtWork(early) && !isYounger && spansEarlyDump,
  );
  const subject = isOverdue ? "OVERDUE" : "the subject";
  return wereStuck
    ? `The wait of ${names(checkers)} seems to have ended just after ${subject}: the early dump is from within it, and the last stack is not.`
    : `The last stack of ${names(checkers)} is not in the wait that the subject names. That wait may have ended just after ${subject}.`;
}

function withSubject({ accused, episode, recorded }: TimedComparison, checks: readonly ReplayCheck[]): Judgement {
  const insufficient = (reason: string): Judgement => ({ verdict: "insufficient", reasons: [reason] });
  const movedOn = accused.filter(({ hasMovedOn }) => hasMovedOn);
  if (movedOn.length > 0) return insufficient(whatMovedOn(movedOn, recorded.isOverdue));
  const aboutSubject = checks.filter(
    ({ kind, threads }) => TESTS_SUBJECT.includes(kind) && accused.some(({ thread }) => threads.includes(thread)),
  );
  const passed = aboutSubject.filter(({ kind, result }) => result === "agrees" && INDEPENDENT.includes(kind));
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
      : insufficient(`No Java frames show ${names(accused)} busy or blocked, to check the subject against.`);
  }
  if (passed.length === 0) {
    const hint = episode.sets.length === 0 ? " The Watchdog's traces could." : "";
    const inKernel = shown.filter(({ last }) => last && hasKernelStack(last));
    const rest =
      inKernel.length > 0
        ? `. The kernel stack of ${names(inKernel)} shows where, but cannot confirm the timeout.`
        : ", as the subject says, but nothing else in the input shows for how long.";
    return insufficient(whatIsShown(shown, episode) + rest + hint);
  }
  const seen = predicted.length > 0 ? `The stacks predict ${names(predicted)}.` : `${whatIsShown(shown, episode)}.`;
  const namesMonitor = accused.some(({ clause }) => clause?.monitor);
  return {
    verdict: "confirmed",
    reasons: [
      seen,
      ...whatAgrees(aboutSubject, namesMonitor),
      ...whatWasNotChecked(aboutSubject, predicted.length > 0 ? [] : shown),
    ],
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
