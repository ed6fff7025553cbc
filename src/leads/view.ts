// What an engineer reads after the stacks: all logs of the hang's span on one clock, with the chain's lines marked.

import { isPresent } from "../base/collections.js";
import { formatInstant, shifted, TimeSpan } from "../base/time.js";
import { count } from "../base/wording.js";
import type { Diagnosis } from "../diagnose/incident.js";
import { lineInFile, lineKey } from "../model/source.js";
import { LOG_VIEW_VERSION, type LogView, type ViewLine } from "../report/log-view.js";
import { gravityOf } from "./gravity.js";
import { HangLog, type PlacedLine } from "./hang-log.js";
import type { SearchedAnalysis } from "./second-look.js";
import { termsOf } from "./terms.js";
import { type Tie, tiesOf } from "./ties.js";
import { nameOf } from "./words.js";

export interface ViewOptions {
  /** How far the span reaches from the incident's time. By default it is the hang itself, and its leads. */
  beforeMs?: number;
  afterMs?: number;
  /** Leaves out the lines that have no mark. */
  isChainOnly?: boolean;
  /** Of log text to read. The furthest from the hang is left out. */
  mostBytes: number;
}

/** A subsystem's word in the middle of another's line is too often chance. */
function isWorthMarking(tie: Tie): boolean {
  return tie.is !== "names-topic" || tie.topic.kind === "name";
}

export function logOfView(analysis: SearchedAnalysis, index: number, options: ViewOptions): HangLog {
  const diagnosis = analysis.diagnoses[index] as Diagnosis;
  const { evidence } = diagnosis;
  const during = diagnosis.sinceOnset;
  const leads = (analysis.leads.get(index) ?? []).map((line) => evidence.offsetOf(line)).filter(isPresent);
  const fromMs = options.beforeMs === undefined ? Math.min(during.fromMs, ...leads) : -options.beforeMs;
  const span = new TimeSpan(fromMs, options.afterMs ?? during.toMs);
  return new HangLog(analysis.logs, evidence, span, { ...options, isOnlyHang: analysis.diagnoses.length === 1 });
}

function markerFor(diagnosis: Diagnosis, log: HangLog): (placed: PlacedLine) => ViewLine {
  const { incident, episode, evidence } = diagnosis;
  const terms = termsOf(diagnosis, log);
  const quoted = new Set([...incident.evidence, ...incident.against, ...episode.events].map(lineKey));
  return ({ line: logged, offsetMs }) => {
    const { file, line, text, pid, tid, level, tag, message, isKernel } = logged;
    const tie = tiesOf(logged, terms, evidence).find(isWorthMarking);
    const time =
      offsetMs !== null && episode.time ? { ...shifted(episode.time, offsetMs), precise: true } : logged.time;
    return {
      file,
      line: lineInFile(line),
      text,
      time: formatInstant(time),
      atMs: offsetMs,
      pid,
      tid,
      level,
      tag: isKernel ? "kernel" : tag,
      message,
      mark: quoted.has(lineKey(logged)) ? "quoted" : tie ? "chain" : null,
      about: tie ? nameOf(tie) : null,
    };
  };
}

/** The text of the log's stretches must have been fetched. */
export function viewOf(analysis: SearchedAnalysis, index: number, log: HangLog, isChainOnly = false): LogView {
  const marked = markerFor(analysis.diagnoses[index] as Diagnosis, log);
  const lines: ViewLine[] = [];
  let unplaced = 0;
  for (const placed of log.lines()) {
    const line = marked(placed);
    // A grave line of the kernel's is worth showing even if it may be of any time.
    const isShown = (): boolean =>
      placed.offsetMs !== null || placed.isBeside || gravityOf(placed.line)?.sort === "grave";
    if (line.mark || (!isChainOnly && isShown())) lines.push(line);
    else if (!isChainOnly) unplaced++;
  }
  const notes = [
    unplaced > 0 &&
      `No clock joins the kernel log to this hang, so ${count(unplaced, "ordinary line")} of it are left out.`,
    log.isCut && "The span holds too much log, so the parts furthest from the hang are left out.",
    log.hasMoreLaps && "A log passes through this span again and again; only the passes nearest to the hang are shown.",
    log.lost.length > 0 && "Part of the span could not be read a second time.",
  ].filter(isPresent);
  lines.sort((a, b) => (a.atMs ?? Number.MAX_SAFE_INTEGER) - (b.atMs ?? Number.MAX_SAFE_INTEGER));
  const { fromMs, toMs } = log.span;
  return { logVersion: LOG_VIEW_VERSION, incident: index, fromMs, toMs, lines, notes };
}
