// A boot can wait for a service for ever and the Watchdog never fire: it starts late, and is paused for some steps.

import { groupBy, maxBy, uniqueBy } from "../base/collections.js";
import { elapsed, isWithin, msOf, SECOND, TimeSpan } from "../base/time.js";
import { count, duration } from "../base/wording.js";
import type { CaptureEvidence } from "../episodes/hang-evidence.js";
import { LINGERING_MS } from "../episodes/hang-span.js";
import type { LogEventKind } from "../log-lines/table.js";
import type { LogEvent } from "../model/log.js";
import { quoteOf } from "../model/source.js";
import type { Warning } from "../model/warning.js";
import { showsNoHang } from "../report/incident.js";
import type { Diagnosis } from "./incident.js";
import { absenceOf, keywordOf, serviceRecords } from "./readings/service-absence.js";
import { absenceWords } from "./words/service-absence.js";

/** Every boot has waits of a few seconds. */
const FEWEST_WAITS = 3;
const SHORTEST_MS = 10 * SECOND;
/** A wait is logged every second, or every five. */
const SILENT_MS = 7 * SECOND;
/** The same for a log with no times. */
const FEWEST_UNTIMED_WAITS = 10;
const SILENT_LINES = 300;
const MOST_WARNINGS = 3;
const SHOW_DEVICE_UP: readonly LogEventKind[] = [
  "process-start",
  "activity-start",
  "activity-displayed",
  "input-focus",
];
const FIND_OUT = "Check that it is installed and starts, in a log from the start of the boot: adb logcat -b all -d";

/** The end of a run of waits in which there is no pause, so that short waits far apart do not add up. */
function lastSpell(waits: readonly LogEvent[]): LogEvent[] {
  const start = waits.findLastIndex((wait, index) => (elapsed(waits[index - 1]?.time, wait.time) ?? 0) > SILENT_MS);
  return waits.slice(Math.max(0, start));
}

/** Warns of the services that a boot was still waiting for when its log ends, unless an incident tells of them. */
export function stalledBoot({ capture }: CaptureEvidence, diagnoses: readonly Diagnosis[]): Warning[] {
  if (!capture.events.some(({ kind }) => kind === "service-wait")) return [];
  const byKind = groupBy(
    capture.events.filter(({ previousBoot }) => !previousBoot),
    ({ kind }) => kind,
  );
  const all = (kind: LogEventKind): LogEvent[] => byKind.get(kind) ?? [];
  const server = maxBy(all("server-start"), msOf);
  // On a device that is up, many a vendor's daemon waits all day for a HAL that the product lacks.
  const isUp =
    SHOW_DEVICE_UP.flatMap(all).some(({ time }) => (elapsed(server?.time, time) ?? 0) >= 0) ||
    // A system_server that dies, and whose start is not in the log, had been running for a while.
    all("server-exit").some((exit) => !all("server-start").some((start) => msOf(start) <= msOf(exit))) ||
    diagnoses.some(({ episode }) => episode.kind === "anr");
  const hasHang = diagnoses.some(({ incident }) => !showsNoHang(incident));
  const isOfServer = ({ pid, tid }: LogEvent): boolean => pid !== null && pid === server?.pid && (tid ?? pid) === pid;
  const isApart = (wait: LogEvent): boolean => hasHang && !isOfServer(wait) && wait.pid !== null;
  // One that was going on long before is how this device always is.
  const beganNearHang = (first: LogEvent): boolean =>
    diagnoses.some(({ evidence }) => evidence.span["lead-up"].contains(evidence.offsetOf(first) ?? 0));
  const told = new Set(
    diagnoses.flatMap(({ findings }) => findings.map(({ claim }) => claim.is === "absent-service" && claim.service)),
  );
  const ends = [...all("log-end"), ...capture.bugreports];
  const lastsToEnd = (spell: readonly LogEvent[]): boolean => {
    const last = spell.at(-1) as LogEvent;
    const lastedMs = elapsed(spell[0]?.time, last.time);
    if (lastedMs !== null)
      return (
        spell.length >= FEWEST_WAITS &&
        lastedMs >= SHORTEST_MS &&
        !ends.some(({ time }) => isWithin(elapsed(last.time, time), SILENT_MS, Infinity))
      );
    const lines = capture.sources.find(({ file }) => file === last.file)?.lines ?? 0;
    return spell.length >= FEWEST_UNTIMED_WAITS && lines - last.line <= SILENT_LINES;
  };
  const spells = [...groupBy(all("service-wait"), ({ pid, detail }) => `${pid} ${detail}`).values()]
    .map((waits) => lastSpell(waits.toSorted((a, b) => msOf(a) - msOf(b))))
    .filter(lastsToEnd)
    .map((spell) => ({ spell, last: spell.at(-1) as LogEvent }))
    .filter(({ last }) => !told.has(last.detail) && (!isUp || isOfServer(last)))
    .filter(({ spell, last }) => !isApart(last) || beganNearHang(spell[0] as LogEvent))
    .sort((a, b) => Number(isOfServer(b.last)) - Number(isOfServer(a.last)));
  return uniqueBy(spells, ({ last }) => last.detail)
    .slice(0, MOST_WARNINGS)
    .map(({ spell, last }): Warning => {
      const lines = [...all("service-step"), ...all("service-fault")];
      const records = serviceRecords(lines, capture, spell[0]?.time ?? null, new TimeSpan(-LINGERING_MS, Infinity));
      const absence = absenceOf(last.detail, records);
      const lastedMs = elapsed(spell[0]?.time, last.time);
      const who = isOfServer(last) ? "system_server" : last.pid === null ? "a process" : `pid ${last.pid}`;
      const howLong = lastedMs === null ? count(spell.length, "time") : `for ${duration(lastedMs)}`;
      const waited = `${who} has waited ${howLong} for ${last.detail}`;
      const needer = [...told].find((service) => service && keywordOf(service) === (keywordOf(last.detail) ?? ""));
      const bearing = needer ? `which may be why ${needer} is absent` : "apparently apart from the hang";
      if (isApart(last)) return { kind: "service-wait", ...quoteOf(last), message: `${waited}, ${bearing}` };
      const words = absence && absenceWords(absence);
      const why = words ? `: ${words.why}. ${words.step}` : `; the log does not show why it is absent. ${FIND_OUT}`;
      return {
        kind: "stalled-boot",
        ...quoteOf(absence?.at ?? last),
        message: `${waited}, and still waits where the log ends${why}`,
      };
    });
}
