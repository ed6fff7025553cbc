import { groupBy, isPresent, maxBy, uniqueBy } from "../base/collections.js";
import { DAY, type Instant, MINUTE, parseWallTime, STAND_IN_YEAR } from "../base/time.js";
import { isTrigger } from "../log-lines/table.js";
import type { Capture } from "../model/capture.js";
import type { ProcessDump } from "../model/dump.js";

const ZONE_STEP_MS = 15 * MINUTE;
const WIDEST_ZONE_MS = 14 * 60 * MINUTE;
/** A log line and the dump that it announces are at most this far apart. */
const ANNOUNCEMENT_LAG_MS = 2 * MINUTE;
const MOST_ANCHORS = 64;

function dumpsOf(capture: Capture): ProcessDump[] {
  return capture.traceSets.flatMap((set) => set.dumps);
}

function inYear(ms: number, year: number): number {
  return new Date(ms).setUTCFullYear(year);
}

function monthOf({ ms }: Instant): number {
  return new Date(ms).getUTCMonth();
}

function isLeapDay(instant: Instant): boolean {
  return monthOf(instant) === 1 && new Date(instant.ms).getUTCDate() === 29;
}

/** With no date to go by, February has 28 days unless a line says otherwise, and January follows December. */
function placeInStandInYear(yearless: readonly Instant[], following: readonly Instant[]): void {
  const year = STAND_IN_YEAR + (yearless.some(isLeapDay) ? 0 : 1);
  const months = new Set(yearless.map(monthOf));
  const crossesNewYear = months.has(11) && months.has(0);
  for (const instant of [...yearless, ...following])
    instant.ms = inYear(instant.ms, crossesNewYear && monthOf(instant) >= 6 ? year - 1 : year);
}

/** Gives each yearless time the year that puts it nearest to a dated thing in the capture. */
function resolveYears(instants: readonly Instant[], marks: readonly Instant[], capture: Capture): void {
  const isYearless = ({ clock }: Instant): boolean => clock === "yearless";
  const [yearless, following] = [instants.filter(isYearless), marks.filter(isYearless)];
  const dated = [
    ...capture.bugreports.map((report) => report.time),
    ...capture.events.filter((event) => event.kind === "dump-file").map((event) => parseWallTime(event.detail)),
    ...instants,
  ].filter((instant) => instant?.clock === "local" || instant?.clock === "epoch") as Instant[];
  const anchors = uniqueBy(dated, ({ ms }) => Math.floor(ms / DAY)).slice(0, MOST_ANCHORS);
  if (anchors.length === 0) {
    placeInStandInYear(yearless, following);
    return;
  }
  for (const sameDay of groupBy([...yearless, ...following], ({ ms }) => Math.floor(ms / DAY)).values()) {
    const { ms } = sameDay[0] as Instant;
    const choices = anchors.flatMap((anchor) => {
      const year = new Date(anchor.ms).getUTCFullYear();
      return [year - 1, year, year + 1].map((each) => ({
        year: each,
        distance: Math.abs(inYear(ms, each) - anchor.ms),
      }));
    });
    const year = maxBy(choices, ({ distance }) => -distance)?.year ?? STAND_IN_YEAR;
    const shiftMs = inYear(ms, year) - ms;
    for (const instant of sameDay) {
      instant.ms += shiftMs;
      instant.clock = "local";
    }
  }
}

function utcMs(instant: Instant | null | undefined): number | null {
  if (instant?.clock === "epoch") return instant.ms;
  return instant?.clock === "local" && instant.zoneMs !== undefined ? instant.ms - instant.zoneMs : null;
}

/** The device's zone at several moments: printed in a dump, or the distance between a dump and its UTC mention. */
function zoneReadings(capture: Capture): { utc: number; zoneMs: number }[] {
  const dumps = dumpsOf(capture).filter((dump) => dump.time?.clock === "local");
  const printed = dumps.flatMap(({ time }) =>
    time?.zoneMs === undefined ? [] : [{ utc: time.ms - time.zoneMs, zoneMs: time.zoneMs }],
  );
  if (printed.length > 0) return printed;
  const firstDumps = groupBy(
    capture.traceSets.flatMap((set) => set.dumps.slice(0, 1)),
    (dump) => dump.pid,
  );
  const pairs = [
    ...capture.traceSets.map((set) => [set.dropbox?.time, set.dumps[0]?.time]),
    ...capture.events
      .filter(isTrigger)
      .flatMap((event) =>
        (firstDumps.get(event.anr?.pid ?? event.pid) ?? []).slice(0, 4).map((dump) => [event.time, dump.time]),
      ),
  ];
  return pairs.flatMap(([mention, local]) => {
    const utc = utcMs(mention);
    if (utc === null || local?.clock !== "local") return [];
    const zoneMs = Math.round((local.ms - utc) / ZONE_STEP_MS) * ZONE_STEP_MS;
    const isPlausible = Math.abs(zoneMs) <= WIDEST_ZONE_MS && Math.abs(local.ms - utc - zoneMs) <= ANNOUNCEMENT_LAG_MS;
    return isPlausible ? [{ utc, zoneMs }] : [];
  });
}

function resolveZones(instants: readonly Instant[], capture: Capture): void {
  const readings = uniqueBy(zoneReadings(capture), ({ utc, zoneMs }) => `${Math.floor(utc / DAY)} ${zoneMs}`).slice(
    0,
    MOST_ANCHORS,
  );
  const dumpTimes = new Set(dumpsOf(capture).map((dump) => dump.time));
  for (const instant of readings.length > 0 ? instants : []) {
    const utc = dumpTimes.has(instant) ? null : utcMs(instant);
    if (utc === null) continue;
    const zoneMs = maxBy(readings, (reading) => -Math.abs(reading.utc - utc))?.zoneMs ?? 0;
    Object.assign(instant, { ms: utc + zoneMs, clock: "local", zoneMs });
  }
}

/** Moves every time that it can onto the device's wall clock. Uptimes stay as they are. */
export function alignClocks(capture: Capture): void {
  const instants = [
    ...new Set([
      ...dumpsOf(capture).map((dump) => dump.time),
      ...capture.traceSets.map((set) => set.dropbox?.time),
      ...capture.listedEntries.map((entry) => entry.time),
      ...capture.events.map((event) => event.time),
      ...capture.kernelTasks.map((task) => task.time),
    ]),
  ].filter(isPresent);
  // These are moved with the rest, and decide nothing.
  const marks = capture.logStretches.flatMap((stretch) => stretch.marks.map(({ aligned }) => aligned));
  resolveYears(instants, marks, capture);
  resolveZones([...instants, ...marks], capture);
}
