// Once a hang's chain is known, its logs are searched for what the chain names. The best lines are quoted as leads.
// They change no verdict.

import { count } from "../base/wording.js";
import type { Analysis } from "../diagnose/analysis.js";
import type { Diagnosis } from "../diagnose/incident.js";
import type { Warning } from "../model/warning.js";
import type { LoggedLine } from "../parse/stretches/records.js";
import { incidentsByImportance } from "../report/importance.js";
import { incidentWith } from "./advice.js";
import { noveltyOf } from "./chatter.js";
import { withCrashDetail } from "./crashes.js";
import { HangLog } from "./hang-log.js";
import type { Logs } from "./logs.js";
import type { Naming } from "./programs.js";
import { leadsAmong } from "./rank.js";

const MIB = 2 ** 20;
const MOST_BYTES_A_HANG = 16 * MIB;
/** Spans overlap, so without these bounds the cost would grow with the log's size times the number of its hangs. */
const MOST_BYTES = 48 * MIB;
const MOST_HANGS = 200;

export interface SearchedAnalysis extends Analysis {
  logs: Logs;
  /** The lines that were quoted as leads, by the index of their incident. */
  leads: Map<number, LoggedLine[]>;
  /** The lines that say whose pid a lead has. */
  namings: Naming[];
}

/** By the index of each incident, the most important first. */
function logsToSearch({ report, diagnoses }: Analysis, logs: Logs): Map<number, HangLog> {
  const options = { mostBytes: MOST_BYTES_A_HANG, isOnlyHang: diagnoses.length === 1 };
  const chosen = new Map<number, HangLog>();
  let bytes = 0;
  for (const index of incidentsByImportance(report).slice(0, MOST_HANGS)) {
    const { evidence } = diagnoses[index] as Diagnosis;
    const log = new HangLog(logs, evidence, evidence.span["lead-up"], options);
    bytes += log.bytes;
    if (bytes > MOST_BYTES) break;
    chosen.set(index, log);
  }
  return chosen;
}

function warningsOf(searched: readonly HangLog[], hangs: number): Warning[] {
  const lost = searched.flatMap((log) => log.lost)[0];
  const cut = searched.filter(({ isCut }) => isCut).length;
  const messages = [
    searched.length < hangs &&
      `the log was searched for leads to the ${searched.length} most important of ${hangs} incidents; hangdog log --incident shows that of any`,
    cut > 0 &&
      `for ${count(cut, "incident")}, only the nearest ${MOST_BYTES_A_HANG / MIB} MiB of log were searched for leads`,
    lost &&
      "part of the log around a hang had gone by in the stream, and was not searched for leads; pass it as a file",
  ];
  return messages.flatMap((message) => (message ? { kind: "not-kept", file: null, line: null, message } : []));
}

export async function lookAgain(analysis: Analysis, logs: Logs): Promise<SearchedAnalysis> {
  if (logs.stretches.length === 0) return { ...analysis, logs, leads: new Map(), namings: [] };
  const searched = logsToSearch(analysis, logs);
  await logs.fetch([...searched.values()].flatMap(({ stretches }) => stretches));
  const hangs = analysis.diagnoses.filter((_, index) => searched.has(index)).map(({ evidence }) => evidence);
  const leads = new Map<number, LoggedLine[]>();
  const namings: Naming[] = [];
  const diagnoses = analysis.diagnoses.map((diagnosis, index): Diagnosis => {
    const log = searched.get(index);
    if (!log?.stretches.length) return diagnosis;
    const found = leadsAmong(diagnosis, log, (line) => noveltyOf(line, logs, hangs));
    leads.set(
      index,
      found.map(({ line }) => line),
    );
    for (const tie of found.flatMap(({ ties }) => ties))
      if ("process" in tie && tie.process.namedAt) namings.push(tie.process.namedAt);
    return { ...diagnosis, incident: incidentWith(found, diagnosis, log) };
  });
  const incidents = diagnoses.map(({ incident }) => incident);
  const earlier = await Promise.all(analysis.report.warnings.map((warning) => withCrashDetail(warning, logs)));
  const warnings = [...earlier, ...warningsOf([...searched.values()], diagnoses.length)];
  return { ...analysis, report: { ...analysis.report, incidents, warnings }, diagnoses, logs, leads, namings };
}
