// One story for a capture with several hangs: what was wrong with the device, which bugs, and what followed from what.

import { groupBy, isPresent, maxBy } from "../base/collections.js";
import { elapsed, formatInstant, type Instant } from "../base/time.js";
import type { Analysis } from "../diagnose/analysis.js";
import { onlyListed } from "../episodes/only-listed.js";
import type { Incident } from "../report/incident.js";
import type { Dated, Overview } from "../report/overview.js";
import { rankedBugs } from "./bugs.js";
import { linksBetween } from "./links.js";
import { sharedPhase } from "./phase.js";
import { restarts } from "./restarts.js";
import { sharedWaits } from "./shared-waits.js";
import { shortages } from "./shortages.js";
import { stalls } from "./stalls.js";

/** Counts from the earliest incident, on the clock that most incidents are on. */
function dater(times: readonly (Instant | null)[]): (time: Instant | null) => Dated {
  const onMainClock = maxBy(groupBy(times.filter(isPresent), ({ clock }) => clock).values(), (own) => own.length);
  const origin = maxBy(onMainClock ?? [], ({ ms }) => -ms);
  return (time) => ({ time: formatInstant(time), atMs: elapsed(origin, time) });
}

/** Undefined if there is nothing to sum up. `pid` is the one process that the report is about. */
export function overviewOf({ capture, diagnoses, report }: Analysis, pid?: number): Overview | undefined {
  const episodes = diagnoses.map(({ episode }) => episode);
  const listed = onlyListed(capture, episodes).filter((hang) => pid === undefined || hang.pid === pid);
  if (diagnoses.length < 2 && listed.length === 0) return undefined;
  const cases = diagnoses.map((diagnosis, index) => ({ ...diagnosis, index }));
  const dated = dater((episodes.length > 0 ? episodes : listed).map(({ time }) => time));
  const conditions = [...restarts(cases, capture.events), ...shortages(cases), ...sharedWaits(cases), ...stalls(cases)]
    .map((found) => ({ ...found, from: dated(found.from), to: dated(found.to) }))
    .sort((a, b) => (a.from.atMs ?? 0) - (b.from.atMs ?? 0));
  const links = linksBetween(cases);
  const phase = sharedPhase(report.incidents);
  return {
    conditions,
    ...(phase && { phase }),
    bugs: rankedBugs(report.incidents, conditions, links),
    links,
    listed: listed.map(({ kind, list, pid: own, process, time, quote }) => ({
      kind,
      list,
      process: { pid: own, name: process },
      ...dated(time),
      ...quote,
    })),
    incidentsAtMs: episodes.map(({ time }) => dated(time).atMs),
  };
}

/** What can still be told of a report that was saved without an overview. */
export function overviewOfSaved(incidents: readonly Incident[]): Overview | undefined {
  if (incidents.length < 2) return undefined;
  const incidentsAtMs = incidents.map(() => null);
  return { conditions: [], bugs: rankedBugs(incidents, [], []), links: [], listed: [], incidentsAtMs };
}
