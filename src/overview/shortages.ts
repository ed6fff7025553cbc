// When the whole device was short of CPU, memory or working storage.

import { isPresent, uniqueBy } from "../base/collections.js";
import { elapsed, isWithin, MINUTE } from "../base/time.js";
import { count } from "../base/wording.js";
import { readPressure, type SystemPressure } from "../diagnose/pressure.js";
import { EventIndex } from "../episodes/event-index.js";
import { runsOf } from "../episodes/runs.js";
import type { LogEventKind } from "../log-lines/table.js";
import type { LogEvent } from "../model/log.js";
import { lineKey } from "../model/source.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import type { Cause } from "../report/incident.js";
import type { ConditionKind } from "../report/overview.js";
import { type Case, conditionOver, type FoundCondition } from "./case.js";

interface Shortage {
  kind: ConditionKind;
  state: string;
  /** The cause that an incident has when this shortage hung it. */
  cause?: Cause;
  figures: (pressure: SystemPressure) => Evidence[];
  /** Log lines that show it, if there are this many just before a hang. A proof needs no second witness. */
  lines?: { kind: LogEventKind; fewest: number; says: string; isProof?: boolean };
}

const SHORTAGES: Shortage[] = [
  {
    kind: "cpu-starvation",
    state: "The device was starved of CPU",
    cause: "cpu-starvation",
    figures: ({ cpu }) => cpu,
  },
  {
    kind: "memory-pressure",
    state: "The device was short of memory",
    cause: "memory-pressure",
    figures: ({ memory }) => memory,
    // A healthy device kills a cached app now and then.
    lines: { kind: "low-memory", fewest: 5, says: "one of many low memory kills" },
  },
  {
    kind: "storage",
    state: "Storage was slow or failing",
    figures: ({ io }) => io,
    lines: { kind: "storage-error", fewest: 1, says: "a storage error", isProof: true },
  },
];

/** Signs further apart than this are of two spells. */
const SAME_SPELL_MS = 10 * MINUTE;
const LINES_BEFORE_MS = MINUTE;
const MOST_EVIDENCE = 3;

/** What one incident shows of a shortage. */
interface Sign {
  of: Case;
  isCaused: boolean;
  isProved: boolean;
  /** Measured on the whole device. */
  readings: Evidence[];
}

function signOf({ figures, lines, cause }: Shortage, each: Case, events: EventIndex): Sign {
  const { episode, incident } = each;
  const found = lines ? events.around(episode, { kind: lines.kind, beforeMs: LINES_BEFORE_MS, afterMs: 0 }) : [];
  const logged = lines && found.length >= lines.fewest ? found.slice(-1) : [];
  return {
    of: each,
    isCaused: incident.cause === cause,
    isProved: logged.length > 0 && lines?.isProof === true,
    readings: [
      ...logged.map((line) => evidenceAt(line, `${lines?.says} in the minute before incident ${each.index + 1}`)),
      ...figures(readPressure(episode.load, episode.pid)),
    ],
  };
}

function processesOf(signs: readonly Sign[]): number {
  return new Set(signs.map(({ of }) => of.incident.process.name ?? of.incident.process.pid)).size;
}

/** One busy moment or one starved process says nothing of the device: it takes two witnesses. */
function conditionsOf({ kind, state }: Shortage, signs: readonly Sign[]): FoundCondition[] {
  const caused = signs.filter(({ isCaused }) => isCaused);
  const measured = signs.filter(({ readings }) => readings.length > 0);
  const readings = uniqueBy(
    measured.flatMap((sign) => sign.readings.slice(0, 1)),
    lineKey,
  );
  if (processesOf(caused) + readings.length < 2 && !signs.some(({ isProved }) => isProved)) return [];
  const grounds = [
    caused.length > 0 &&
      `that is the cause of ${count(caused.length, "incident")} in ${count(processesOf(caused), "process", "processes")}`,
    measured.length > 0 && `device-wide readings show it at ${count(measured.length, "incident")}`,
  ];
  const own = uniqueBy(caused, ({ of }) => of.incident.process.name).flatMap(({ of: { incident, index } }) =>
    incident.evidence.slice(0, 1).map((each) => ({ ...each, says: `in incident ${index + 1}, ${each.says}` })),
  );
  const evidence = uniqueBy([...readings.slice(0, 1), ...own, ...readings], lineKey);
  const summary = `${state}: ${grounds.filter(isPresent).join(", and ")}.`;
  return [
    conditionOver(
      signs.map(({ of }) => of),
      kind,
      summary,
      evidence.slice(0, MOST_EVIDENCE),
    ),
  ];
}

function isSameSpell({ of: last }: Sign, { of: next }: Sign): boolean {
  return isWithin(elapsed(last.episode.time, next.episode.time), 0, SAME_SPELL_MS);
}

export function shortages(cases: readonly Case[], logged: readonly LogEvent[]): FoundCondition[] {
  const events = new EventIndex(logged.filter(({ kind }) => SHORTAGES.some(({ lines }) => lines?.kind === kind)));
  return SHORTAGES.flatMap((shortage) => {
    const signs = cases
      .map((each) => signOf(shortage, each, events))
      .filter(({ isCaused, readings }) => isCaused || readings.length > 0);
    return runsOf(signs, isSameSpell).flatMap((spell) => conditionsOf(shortage, spell));
  });
}
