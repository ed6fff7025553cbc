// The lines of a hang's log that are tied to its chain, gathered by shape.

import { append, isPresent, maxBy } from "../base/collections.js";
import { baseName } from "../base/wording.js";
import type { Diagnosis } from "../diagnose/incident.js";
import type { HangEvidence } from "../episodes/hang-evidence.js";
import { lineKey } from "../model/source.js";
import { parseLogLine } from "../parse/logcat/formats.js";
import { errorSieve, isBurst, isLasting } from "./bursts.js";
import { shapeOf } from "./chatter.js";
import { crashedProcessIn, isFatalSignal } from "./crashes.js";
import { CRASH_REASON, type Gravity, gravityOf, gravityOfRepeated, NO_RESPONSE } from "./gravity.js";
import type { HangLog, PlacedLine } from "./hang-log.js";
import type { ChainThread, Terms } from "./terms.js";
import { sieveFor, strengthOf, type Tie, tiesOf } from "./ties.js";
import { isOfOtherSubsystem } from "./topics.js";

interface TiedLine extends PlacedLine {
  /** The strongest first. */
  ties: [Tie, ...Tie[]];
  /** The process of which the line says why it died. */
  crashed?: string;
}

/** One line that stands for all of its shape: the first, which shows when it began, or of waits the longest. */
export interface PossibleLead extends TiedLine {
  gravity: Gravity;
  times: number;
  /** When the last of its shape was logged. */
  untilMs: number | null;
  /** Whether its shape began after a quiet time, and went on until the hang was declared. */
  isBurst: boolean;
  /** The chain's thread that logged it, and that thread's last line before the hang was declared. */
  by: { thread: ChainThread; last: PlacedLine | undefined } | undefined;
  /** Of the last words of the process that is called: how many more lines it logged before it fell silent. */
  linesToSilence?: number;
}

const OF_CRASH: Gravity = { points: 6, sort: "grave", tookMs: null };

/** A process logs its own fatal signal, and its tombstone may give no other reason. */
function signalled({ line }: PlacedLine, tie: Tie): string | undefined {
  return tie.is === "by-process" && isFatalSignal(line) ? tie.process.name : undefined;
}

function* tiedLines(log: HangLog, terms: Terms, evidence: HangEvidence): Generator<TiedLine> {
  // A crash names the process in one line, and says in a later one why it died. These are by the pid that logs it.
  const crashes = new Map<number | null, { crashed: string | undefined; ties: Tie[] }>();
  for (const placed of log.lines(sieveFor(terms))) {
    const { tag, pid, message } = placed.line;
    const name = crashedProcessIn(placed.line);
    const own = tiesOf(placed.line, terms, evidence);
    const awaited = terms.awaited.find((each) => each.name === name);
    if (awaited) crashes.set(pid, { crashed: name, ties: [{ is: "awaited-crash", ...awaited }] });
    else if (name) crashes.set(pid, { crashed: name, ties: own });
    if (name || (tag === "AndroidRuntime" && message.startsWith("FATAL EXCEPTION"))) continue;
    const isReason = tag === "AndroidRuntime" || (tag === "DEBUG" && CRASH_REASON.test(message));
    const crash = isReason ? crashes.get(pid) : undefined;
    if (crash) crashes.delete(pid);
    const [tie, ...others] = crash?.ties ?? own;
    if (tie) yield { ...placed, ties: [tie, ...others], crashed: crash?.crashed ?? signalled(placed, tie) };
  }
}

/** The errors of processes that are not on the chain. */
function* strangersErrors(log: HangLog, { processes }: Terms): Generator<TiedLine> {
  for (const placed of log.lines(errorSieve)) {
    const { level, tag, pid } = placed.line;
    if (level === "E" && tag && pid && !processes.has(pid)) yield { ...placed, ties: [{ is: "by-time", name: tag }] };
  }
}

function threadThatLogged({ ties }: TiedLine): ChainThread | undefined {
  return ties.flatMap((tie) => (tie.is === "by-thread" ? tie.thread : []))[0];
}

function reportsHang({ line, ties }: TiedLine): boolean {
  const isVictims = (tie: Tie): boolean =>
    tie.is === "names-thread" || ("process" in tie && tie.process.role === "victim");
  return ties.some(isVictims) && NO_RESPONSE.test(line.message);
}

/** Leaves out the shapes and the crashes that the incident quotes already. */
function gathered(lines: Iterable<TiedLine>, diagnosis: Diagnosis, log: HangLog): PossibleLead[] {
  const { evidence, incident } = diagnosis;
  const quoted = [...incident.evidence, ...incident.against];
  const quotedLines = new Set(quoted.map(lineKey));
  const records = quoted.flatMap((quote) => parseLogLine({ ...quote, content: quote.text })?.record ?? []);
  const quotedShapes = new Set(records.map(shapeOf));
  const quotedCrashes = new Set(records.map(crashedProcessIn).filter(isPresent).map(baseName));
  const byShape = new Map<string, (TiedLine & { gravity: Gravity })[]>();
  const lastOf = new Map<ChainThread, TiedLine>();
  for (const tied of lines) {
    const { line, offsetMs, ties, crashed } = tied;
    if (quotedLines.has(lineKey(line))) quotedShapes.add(shapeOf(line));
    const thread = threadThatLogged(tied);
    if (thread && offsetMs !== null && offsetMs <= 0 && offsetMs >= (lastOf.get(thread)?.offsetMs ?? -Infinity))
      lastOf.set(thread, tied);
    const byWords = gravityOf(line);
    if (!byWords || reportsHang(tied) || (crashed && quotedCrashes.has(baseName(crashed)))) continue;
    const gravity = crashed && line.tag === "AndroidRuntime" ? OF_CRASH : byWords;
    append(byShape, `${shapeOf(line)}\n${strengthOf(ties[0])} ${gravity.tookMs === null}`, { ...tied, gravity });
  }
  return [...byShape.values()].flatMap((like) => {
    like.sort((a, b) => (a.offsetMs ?? 0) - (b.offsetMs ?? 0));
    const best = maxBy(like, ({ gravity }) => gravity.tookMs ?? 0);
    if (!best || quotedShapes.has(shapeOf(best.line))) return [];
    const thread = threadThatLogged(best);
    const by = thread && { thread, last: lastOf.get(thread) };
    const untilMs = like.at(-1)?.offsetMs ?? null;
    const { timedOut, timeoutMs } = evidence.span;
    const gravity = isLasting(like, timeoutMs) ? gravityOfRepeated(best.line, best.gravity) : best.gravity;
    // With no common clock, a wait that goes on is the nearest thing to a burst.
    const spansHang = untilMs === null ? gravity !== best.gravity : isBurst(like, log, timedOut);
    return { ...best, gravity, times: like.length, untilMs, isBurst: spansHang, by };
  });
}

export function candidatesOf(diagnosis: Diagnosis, terms: Terms, log: HangLog): PossibleLead[] {
  return gathered(tiedLines(log, terms, diagnosis.evidence), diagnosis, log);
}

/** The bursts of errors that nothing but their time ties to the hang. Those of another part of the device are its own affair. */
export function untiedBursts(diagnosis: Diagnosis, terms: Terms, log: HangLog): PossibleLead[] {
  return gathered(strangersErrors(log, terms), diagnosis, log).filter(
    ({ isBurst, line }) => isBurst && !isOfOtherSubsystem(line.tag ?? "", terms.topics),
  );
}
