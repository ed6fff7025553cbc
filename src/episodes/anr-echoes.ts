// Titles, notes, the ANR's dialog and the kill of its process all speak of an ANR again. They count only where they
// are all that there is of it.

import { appNameOf } from "../android/threads.js";
import { isPresent, uniqueBy } from "../base/collections.js";
import { elapsed, MINUTE } from "../base/time.js";
import { type AnrReasonKind, anrReasonOf } from "../log-lines/anr-reasons.js";
import type { TraceSet } from "../model/dump.js";
import { isMention, type LogEvent, newAnrFacts, shownTime } from "../model/log.js";
import { isAnrDump } from "./anr-dumps.js";
import { processName } from "./anr-sighting.js";
import { subjectDump } from "./episode.js";

/** Other writers' lines can part a report's reason from its first line, but not for longer. */
const REPORT_MS = 2 * MINUTE;

/** The line that times an ANR's handling shows that there was one, too. */
function completionAsSign(event: LogEvent): LogEvent {
  if (event.kind !== "anr-completed") return event;
  return { ...event, kind: "anr-sign", anr: newAnrFacts(event.detail) };
}

function isSecondHand(event: LogEvent): boolean {
  return event.kind === "anr-sign" || isMention(event);
}

/** A dialog is titled with its process's name, and an input timeout has only the package. */
function packageOf(process: string | null | undefined): string | undefined {
  return appNameOf(processName(process ?? null));
}

/** The events that each show an ANR. */
export function withoutEchoes(events: readonly LogEvent[], sets: readonly TraceSet[]): LogEvent[] {
  const all = events.map(completionAsSign).filter(({ anr }) => anr);
  const reports = all.filter(({ kind, anr }) => kind === "anr-report" && anr?.process);
  const isRestOfReport = (event: LogEvent): boolean =>
    !event.anr?.process && reports.some(({ time }) => Math.abs(elapsed(time, event.time) ?? 0) <= REPORT_MS);
  const firstHand = all.filter((event) => !isSecondHand(event) && !isRestOfReport(event));
  const known = new Set([
    ...firstHand.map(({ anr }) => packageOf(anr?.process)),
    ...sets.filter(isAnrDump).map((set) => packageOf(set.dropbox?.process ?? subjectDump(set)?.name)),
    ...events.map(({ kind, fields }) => (kind === "input-timeout" ? fields.package : undefined)),
  ]);
  const others = all.filter((event) => isSecondHand(event) && !known.has(packageOf(event.anr?.process)));
  // Only a pid, or the time of a line that declares it, tells one ANR of a process from the next.
  const occasionOf = (event: LogEvent): number | string | undefined =>
    event.anr?.pid ?? (event.kind === "anr-sign" ? undefined : shownTime(event));
  const placed = new Set(others.filter(occasionOf).map(({ detail }) => detail));
  const distinct = others.filter((event) => occasionOf(event) || !placed.has(event.detail));
  return [...firstHand, ...uniqueBy(distinct, (event) => `${event.detail} ${occasionOf(event)}`)];
}

function isHeadingAlone({ isReportedAnr, dumps }: TraceSet): boolean {
  return isReportedAnr && dumps.length === 0;
}

/** A reason that heads no stack adds nothing to an ANR that has such a reason. */
export function withoutRepeatedReasons(sets: readonly TraceSet[], events: readonly LogEvent[]): TraceSet[] {
  const reasons = [
    ...events.map(({ anr }) => anr?.reason),
    ...sets.map((set) => (isHeadingAlone(set) ? null : set.subject?.value)),
  ];
  const kinds = new Set(reasons.map((reason) => anrReasonOf(reason ?? "")).filter(isPresent));
  const isRepeat = (kind: AnrReasonKind | null): boolean => kind !== null && kinds.has(kind);
  return sets.filter((set) => !isHeadingAlone(set) || !isRepeat(anrReasonOf(set.subject?.value ?? "")));
}
