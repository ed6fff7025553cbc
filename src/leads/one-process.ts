// What one process logged under all its tags: its last words, the line before its trouble, or nothing at all.

import { isServerName } from "../android/threads.js";
import { isWithin, SECOND } from "../base/time.js";
import type { Diagnosis } from "../diagnose/incident.js";
import { sieveOf } from "../parse/stretches/records.js";
import type { PossibleLead } from "./candidates.js";
import { shapeOf } from "./chatter.js";
import { gravityOf } from "./gravity.js";
import type { HangLog, PlacedLine } from "./hang-log.js";
import { isAtOnset } from "./onset.js";
import type { Terms } from "./terms.js";
import { type Tie, writerOf } from "./ties.js";
import { farEndOf } from "./topics.js";

/** Lines that are further apart are not of one task. */
const ONE_TASK_MS = 2 * SECOND;
const LEADS_UP_MS = 5 * SECOND;
/** A process with more tags does many things at once, so one of its lines says nothing about the next. */
const MOST_TAGS = 4;
/** Daemons log the command line of a helper as they start it. */
const COMMAND = /^\/(?:system|vendor|apex)\/\S*bin\/\S/;

/** Up to when the hang was declared, in the order of their times. */
function linesOfPid(pid: number, log: HangLog): PlacedLine[] {
  return [...log.lines(sieveOf(new RegExp(String(pid), "g")))]
    .filter(({ line, offsetMs }) => line.pid === pid && (offsetMs ?? 0) <= 0)
    .sort((a, b) => (a.offsetMs ?? 0) - (b.offsetMs ?? 0));
}

function leadAt(placed: PlacedLine, tie: Tie): PossibleLead | undefined {
  const gravity = gravityOf(placed.line);
  if (!gravity) return undefined;
  return { ...placed, ties: [tie], gravity, times: 1, untilMs: placed.offsetMs, isBurst: false, by: undefined };
}

/** The last line of the process that is called, if it fell silent as the hang began; or the command that it had just run. */
export function lastWordsOfFarEnd(
  candidates: readonly PossibleLead[],
  terms: Terms,
  diagnosis: Diagnosis,
  log: HangLog,
): PossibleLead | undefined {
  const { called: name, processName } = farEndOf(diagnosis) ?? {};
  if (!name || !processName || isServerName(name) || !log.isWhole) return undefined;
  const known = [...terms.processes].findLast(([, each]) => processName.test(each.name));
  const pid = known?.[0] ?? candidates.findLast(({ line }) => line.tag === name)?.line.pid;
  const isOnChain = [...terms.threads.values()].some((thread) => thread.pid === pid);
  const lines = pid && !isOnChain ? linesOfPid(pid, log) : [];
  const lastMs = lines.at(-1)?.offsetMs ?? null;
  if (lastMs === null || !isAtOnset(lastMs, diagnosis)) return undefined;
  const task = lines.filter(({ offsetMs }) => offsetMs !== null && lastMs - offsetMs <= ONE_TASK_MS);
  const command = task.findLastIndex(({ line }) => COMMAND.test(line.message.trim()));
  const [placed, ...rest] = task.slice(command);
  const lead = placed && leadAt(placed, { is: "by-process", process: known?.[1] ?? { name, role: "peer" } });
  return lead && { ...lead, linesToSilence: rest.length };
}

/** The warning that a daemon logged just before this trouble, under another tag. */
export function warningBefore({ line, offsetMs }: PossibleLead, log: HangLog): PossibleLead | undefined {
  if (!line.pid || !line.tag || line.isKernel || offsetMs === null) return undefined;
  const lines = linesOfPid(line.pid, log);
  const before = lines.findLast((each) => (each.offsetMs ?? 0) < offsetMs && /[WE]/.test(each.line.level ?? ""));
  if (!before || before.line.tag === line.tag || offsetMs - (before.offsetMs ?? 0) > LEADS_UP_MS) return undefined;
  const isOnce = lines.filter((each) => shapeOf(each.line) === shapeOf(before.line)).length === 1;
  const isDaemon = new Set(lines.map((each) => each.line.tag)).size <= MOST_TAGS;
  return isOnce && isDaemon ? leadAt(before, { is: "by-same-pid", name: line.tag.trim() }) : undefined;
}

/** The one error that a writer logged just before it began to warn again and again. It lasts as long as the warnings do. */
export function errorBeforeRetries(
  retries: PossibleLead,
  candidates: readonly PossibleLead[],
): PossibleLead | undefined {
  const { level, pid, tid } = retries.line;
  if (level !== "W") return undefined;
  const error = candidates.find(
    ({ line, times, offsetMs }) =>
      line.level === "E" &&
      times === 1 &&
      line.pid === pid &&
      line.tid === tid &&
      writerOf(line) === writerOf(retries.line) &&
      isWithin((retries.offsetMs ?? Number.NaN) - (offsetMs ?? Number.NaN), 0, LEADS_UP_MS),
  );
  return error && { ...error, gravity: { ...error.gravity, sort: "grave" }, untilMs: retries.untilMs };
}

/** Whether other processes logged while the hang lasted, and the one that hung has no line at all. */
export function isVictimSilent({ episode: { pid }, evidence }: Diagnosis, log: HangLog): boolean {
  if (pid === null || !log.isWhole || linesOfPid(pid, log).length > 0) return false;
  for (const { line, offsetMs } of log.lines())
    if (line.pid && !line.isKernel && (offsetMs ?? 0) < 0 && evidence.span.during.contains(offsetMs)) return true;
  return false;
}
