// Picks a hang's leads. A line gets points for its tie to the chain, its gravity, its nearness to the onset and for
// being new, and needs most of them: no lead is better than a weak one.

import { isWithin, SECOND, type TimeSpan } from "../base/time.js";
import { isVictimUnseen } from "../diagnose/facts.js";
import type { Diagnosis } from "../diagnose/incident.js";
import { readerOf } from "../diagnose/words/collect.js";
import { isForFocus } from "../diagnose/words/focus.js";
import type { LoggedLine } from "../parse/stretches/records.js";
import { candidatesOf, type PossibleLead, untiedBursts } from "./candidates.js";
import { type Novelty, shapeOf } from "./chatter.js";
import { isBetterAccount, isFatal } from "./crashes.js";
import { ANNOUNCEMENT } from "./gravity.js";
import type { HangLog } from "./hang-log.js";
import { errorBeforeRetries, lastWordsOfFarEnd, warningBefore } from "./one-process.js";
import { termsOf } from "./terms.js";
import { throttlingIn } from "./throttling.js";
import { strengthOf, writerOf } from "./ties.js";
import { endsInCall } from "./topics.js";

const MOST_LEADS = 5;
const MOST_OF_A_WRITER = 2;
const LEAST_POINTS = 8;
/** Each costs a search of the earlier log. */
const MOST_TRIED = 24;
const BY_NOVELTY: Record<Novelty, number> = { new: 1, unknown: 0, "seen-once": -1, chatter: -Infinity };
const FEWEST_OF_A_LOOP = 5;
const FEWEST_FAILURES = 3;
const STRONG_TIE = 3;
const FOR_LAST_WORD = 2;
/** A thread fell silent if it logged nothing for this share of the timeout. */
const SILENT_SHARE = 0.8;
/** Lines that are further apart are not of one burst. */
const BURST_MS = 2 * SECOND;
/** Lines that are closer tell of one event. */
export const AT_ONCE_MS = 100;

export interface Lead extends PossibleLead {
  /** Whether the stuck thread logged nothing more before the hang was declared. */
  isLastWord: boolean;
  points: number;
}

function nearnessOf(candidate: PossibleLead, during: TimeSpan): number {
  const { isBeside, gravity, untilMs } = candidate;
  const offsetMs = isHogsLoop(candidate) && untilMs !== null ? Math.min(untilMs, 0) : candidate.offsetMs;
  if (offsetMs === null) return Number(isBeside);
  // A wait is logged when it ends. All else that follows a hang is more likely its effect than its cause.
  if (offsetMs - (gravity.tookMs ?? 0) > 0) return gravity.wait === "timeout" && offsetMs <= BURST_MS ? 0 : -2;
  if (offsetMs >= during.fromMs) return 2;
  return offsetMs >= 2 * during.fromMs ? 1 : -1;
}

/** Two spellings of one thing are one tie. */
function hasSecondTie({ ties }: PossibleLead): boolean {
  return ties.some((tie) => "topic" in tie) && ties.some((tie) => !("topic" in tie));
}

/** An app that shows no window need not be stuck anywhere, so its own lines are all that can say why. */
function lacksWindow(diagnosis: Diagnosis): boolean {
  return isForFocus(diagnosis) && isVictimUnseen(diagnosis);
}

function isTellingLastWord(candidate: PossibleLead, diagnosis: Diagnosis): boolean {
  const { evidence, hang } = diagnosis;
  const { by, line, times, offsetMs, gravity } = candidate;
  const { during, timeoutMs } = evidence.span;
  if (by?.last?.line !== line || times > 1 || timeoutMs === 0) return false;
  if (lacksWindow(diagnosis)) return during.contains(offsetMs);
  if (!during.contains(offsetMs) || (offsetMs ?? 0) > -SILENT_SHARE * timeoutMs) return false;
  // A main thread logs all the time, and its stack says better than any ordinary line what it was doing.
  return !hang || (by.thread.isEnd && (by.thread.name !== "main" || gravity.points >= 2 || hasSecondTie(candidate)));
}

/** An error that the CPU hog keeps logging is likely the loop that it spins in. */
function isHogsLoop({ ties: [tie], gravity, times }: PossibleLead): boolean {
  return tie.is === "by-process" && tie.process.isHog === true && gravity.sort !== "plain" && times >= FEWEST_OF_A_LOOP;
}

/** That, and a crash on the chain, count even if they have come before. */
function needsNoNovelty(candidate: PossibleLead): boolean {
  const { line, ties } = candidate;
  return isHogsLoop(candidate) || (!line.isKernel && isFatal(line) && strengthOf(ties[0]) >= STRONG_TIE);
}

export function keepsFailing({ gravity, times }: PossibleLead): boolean {
  return gravity.sort === "failure" && times >= FEWEST_FAILURES;
}

export function keptComing({ offsetMs, untilMs }: PossibleLead): boolean {
  return (untilMs ?? 0) - (offsetMs ?? 0) > BURST_MS;
}

function isGrave({ gravity }: PossibleLead): boolean {
  return gravity.sort === "grave";
}

/** Whether a driver that the chain leads to is in trouble. */
export function isOfDriver(lead: PossibleLead): boolean {
  return lead.line.isKernel && lead.ties[0].is === "by-topic" && (isGrave(lead) || keepsFailing(lead) || lead.isBurst);
}

/** A mere failure must be of the hang's time. A thread gets over most of its own, unless they keep coming or name what it waits for. */
function tellsOfTrouble(candidate: PossibleLead, during: TimeSpan): boolean {
  const { by, gravity, offsetMs, untilMs } = candidate;
  if (gravity.sort !== "failure") return isGrave(candidate) || isOfDriver(candidate);
  if (isHogsLoop(candidate) || (candidate.isBurst && !by)) return true;
  if (!during.contains(offsetMs ?? 0)) return false;
  if (!by?.last) return true;
  const wentOn = (by.last.offsetMs ?? 0) - (untilMs ?? 0) > BURST_MS;
  return !wentOn && (keptComing(candidate) || hasSecondTie(candidate));
}

/** `isWhole` says that all the log of the span was searched. */
function leadOf(candidate: PossibleLead, diagnosis: Diagnosis, isWhole: boolean): Lead[] {
  const span = diagnosis.sinceOnset;
  const isLastWord = isWhole && isTellingLastWord(candidate, diagnosis);
  if (!isLastWord && !tellsOfTrouble(candidate, span)) return [];
  const [tie] = candidate.ties;
  const isAppsAccount =
    lacksWindow(diagnosis) && (isLastWord || (tie.is === "by-process" && candidate.gravity.tookMs !== null));
  const forTies =
    strengthOf(tie) +
    Number(isAppsAccount || hasSecondTie(candidate) || candidate.isBurst || needsNoNovelty(candidate));
  const forGravity = Math.max(candidate.gravity.points, isLastWord ? FOR_LAST_WORD : 0);
  return [{ ...candidate, isLastWord, points: forTies + forGravity + nearnessOf(candidate, span) }];
}

function addsTo(leads: readonly Lead[], lead: Lead): boolean {
  const { line } = lead;
  const ofWriter = leads.filter((other) => writerOf(other.line) === writerOf(line));
  if (ofWriter.length >= MOST_OF_A_WRITER || ofWriter.some((other) => shapeOf(other.line) === shapeOf(line)))
    return false;
  if (keepsFailing(lead) && !leads.some(keepsFailing)) return true;
  // A stall is often the effect of a plain failure just before it.
  const leadsUpTo = ({ offsetMs }: Lead): boolean =>
    isWithin((offsetMs ?? Number.NaN) - (lead.offsetMs ?? 0), AT_ONCE_MS, BURST_MS);
  if (ofWriter.some(leadsUpTo)) return true;
  // Healthy drivers log failures in dozens, so a single one is quoted only for want of anything better.
  return isGrave(lead) || lead.isLastWord || leads.every((other) => other.isLastWord);
}

function saysMore(other: Lead, one: Lead): boolean {
  const announces = ({ line }: Lead): boolean => ANNOUNCEMENT.test(line.message);
  if (isBetterAccount(other, one)) return true;
  return announces(one) && !announces(other) && isGrave(other) && writerOf(other.line) === writerOf(one.line);
}

/** The platform's native code mostly waits on a condition for a HAL to call back. */
function awaitsCallback(diagnosis: Diagnosis): boolean {
  return diagnosis.end?.activity.name === "native-condition" && readerOf(diagnosis) === "platform";
}

type NoveltyOf = (line: LoggedLine) => Novelty;

function bestOf(candidates: readonly PossibleLead[], diagnosis: Diagnosis, log: HangLog, noveltyOf: NoveltyOf): Lead[] {
  const bestFirst = (a: Lead, b: Lead): number => Number(isGrave(b)) - Number(isGrave(a)) || b.points - a.points;
  const { isWhole } = log;
  const ranked = candidates
    .flatMap((candidate) => leadOf(candidate, diagnosis, isWhole))
    .filter(({ points }) => points + BY_NOVELTY.new >= LEAST_POINTS)
    .sort(bestFirst)
    .slice(0, MOST_TRIED)
    .map((lead) => ({
      ...lead,
      points: lead.points + BY_NOVELTY[needsNoNovelty(lead) ? "unknown" : noveltyOf(lead.line)],
    }))
    .filter(({ points }) => points >= LEAST_POINTS)
    .sort(bestFirst);
  const leads: Lead[] = [];
  for (const lead of ranked.filter((one) => !ranked.some((other) => saysMore(other, one))))
    if (leads.length < MOST_LEADS && addsTo(leads, lead)) leads.push(lead);
  return leads;
}

/** The best first. */
export function leadsAmong(diagnosis: Diagnosis, log: HangLog, noveltyOf: NoveltyOf): Lead[] {
  const terms = termsOf(diagnosis, log);
  const candidates = candidatesOf(diagnosis, terms, log);
  const leads = bestOf(candidates, diagnosis, log, noveltyOf);
  const addIfNews = (lead: PossibleLead | undefined): void => {
    if (!lead || leads.length >= MOST_LEADS || leads.some(({ line }) => shapeOf(line) === shapeOf(lead.line))) return;
    if (BY_NOVELTY[noveltyOf(lead.line)] >= 0) leads.push({ ...lead, isLastWord: false, points: LEAST_POINTS });
  };
  addIfNews(throttlingIn(diagnosis, log));
  const retries = leads.find(keepsFailing);
  addIfNews(retries && errorBeforeRetries(retries, candidates));
  // The process that is to answer may log under any name, or log no error at all.
  if ((endsInCall(diagnosis) || awaitsCallback(diagnosis)) && leads.every(({ isLastWord }) => isLastWord))
    leads.push(...bestOf(untiedBursts(diagnosis, terms, log), diagnosis, log, noveltyOf).slice(0, 1));
  if (!endsInCall(diagnosis)) return leads;
  const [best] = leads;
  const isOfDaemon = best && isGrave(best) && !best.crashed && !terms.processes.has(best.line.pid ?? 0);
  const warning = isOfDaemon ? warningBefore(best, log) : undefined;
  // A line with a tie of its own has had its turn in the ranking.
  if (warning && !candidates.some(({ line }) => line.tag === warning.line.tag)) addIfNews(warning);
  // A driver's trouble does not say what the process was doing.
  if (leads.every((lead) => lead.isLastWord || isOfDriver(lead)))
    addIfNews(lastWordsOfFarEnd(candidates, terms, diagnosis, log));
  return leads;
}
