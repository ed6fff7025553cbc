// The lines of a hang's log that are tied to its chain, gathered by shape.

import { append, maxBy } from "../base/collections.js";
import type { Diagnosis } from "../diagnose/incident.js";
import type { HangEvidence } from "../episodes/hang-evidence.js";
import { lineKey } from "../model/source.js";
import { parseLogLine } from "../parse/logcat/formats.js";
import { shapeOf } from "./chatter.js";
import { CRASH_REASON, type Gravity, gravityOf } from "./gravity.js";
import type { HangLog, PlacedLine } from "./hang-log.js";
import { type ChainThread, type Terms, termsOf } from "./terms.js";
import { sieveFor, strengthOf, type Tie, tiesOf } from "./ties.js";

interface TiedLine extends PlacedLine {
  /** The strongest first. */
  ties: [Tie, ...Tie[]];
}

/** One line that stands for all of its shape: the first, which shows when it began, or of waits the longest. */
export interface PossibleLead extends TiedLine {
  gravity: Gravity;
  times: number;
  /** When the last of its shape was logged. */
  untilMs: number | null;
  /** The chain's thread that logged it, and that thread's last line before the hang was declared. */
  by: { thread: ChainThread; last: PlacedLine | undefined } | undefined;
}

function* tiedLines(log: HangLog, terms: Terms, evidence: HangEvidence): Generator<TiedLine> {
  // A tombstone names the process in one line, and says in another why it died.
  const crashes = new Map<number | null, Tie[]>();
  for (const placed of log.lines(sieveFor(terms))) {
    const { tag, pid, message } = placed.line;
    const own = tiesOf(placed.line, terms, evidence);
    if (tag === "DEBUG" && message.startsWith("pid: ")) crashes.set(pid, own);
    const [tie, ...others] = (tag === "DEBUG" && CRASH_REASON.test(message) && crashes.get(pid)) || own;
    if (tie) yield { ...placed, ties: [tie, ...others] };
  }
}

function threadThatLogged({ ties }: TiedLine): ChainThread | undefined {
  return ties.flatMap((tie) => (tie.is === "by-thread" ? tie.thread : []))[0];
}

/** Leaves out the shapes that the incident quotes already. */
export function candidatesOf(diagnosis: Diagnosis, log: HangLog): PossibleLead[] {
  const { evidence, incident } = diagnosis;
  const quoted = [...incident.evidence, ...incident.against];
  const quotedLines = new Set(quoted.map(lineKey));
  const quotedShapes = new Set(
    quoted.flatMap((quote) => parseLogLine({ ...quote, content: quote.text })?.record ?? []).map(shapeOf),
  );
  const byShape = new Map<string, (TiedLine & { gravity: Gravity })[]>();
  const lastOf = new Map<ChainThread, TiedLine>();
  for (const tied of tiedLines(log, termsOf(diagnosis), evidence)) {
    const { line, offsetMs, ties } = tied;
    if (quotedLines.has(lineKey(line))) quotedShapes.add(shapeOf(line));
    const thread = threadThatLogged(tied);
    if (thread && offsetMs !== null && offsetMs <= 0 && offsetMs >= (lastOf.get(thread)?.offsetMs ?? -Infinity))
      lastOf.set(thread, tied);
    const gravity = gravityOf(line);
    if (gravity)
      append(byShape, `${shapeOf(line)}\n${strengthOf(ties[0])} ${gravity.tookMs === null}`, { ...tied, gravity });
  }
  return [...byShape.values()].flatMap((like) => {
    like.sort((a, b) => (a.offsetMs ?? 0) - (b.offsetMs ?? 0));
    const best = maxBy(like, ({ gravity }) => gravity.tookMs ?? 0);
    if (!best || quotedShapes.has(shapeOf(best.line))) return [];
    const thread = threadThatLogged(best);
    const by = thread && { thread, last: lastOf.get(thread) };
    return { ...best, times: like.length, untilMs: like.at(-1)?.offsetMs ?? null, by };
  });
}
