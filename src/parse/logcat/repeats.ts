// A title, a note or another program's log often repeats the line that declares a hang. That is no second hang.

import { elapsed, MINUTE } from "../../base/time.js";
import { isWatchdogTrigger } from "../../log-lines/table.js";
import type { Capture } from "../../model/capture.js";
import { hasStack } from "../../model/dump.js";
import { isMention, type LogEvent, shownTime } from "../../model/log.js";

/** A crash reporter quotes the subject once the device is up again. */
const QUOTED_WITHIN_MS = 10 * MINUTE;
/** From a kill line to the end of its block. */
const BLOCK_MS = MINUTE;
const MOST_COMPARED = 500;

function isNear(a: LogEvent, b: LogEvent, mostMs: number): boolean {
  return Math.abs(elapsed(a.time, b.time) ?? 0) <= mostMs;
}

/** A kill line says more than its subject does, so only another kill repeats all of it. */
function isSaidBy(mention: LogEvent, other: LogEvent): boolean {
  const isAsTelling = other.kind === "kill" || other.kind === mention.kind || mention.kind !== "kill";
  if (!isAsTelling || (mention.detail === "" && other.kind !== mention.kind)) return false;
  if (!other.detail.includes(mention.detail)) return false;
  if (!isMention(other)) return isNear(mention, other, QUOTED_WITHIN_MS);
  return !shownTime(mention) || !shownTime(other) || shownTime(mention) === shownTime(other);
}

/** Whether it is the rest of a kill's block, logged twice or found in another file, and adds nothing to that kill. */
function isRestOf(remnant: LogEvent, kill: LogEvent): boolean {
  const isSameWriter = remnant.pid === kill.pid || remnant.pid === null || kill.pid === null;
  const hasFrames = remnant.stacks?.threads.some(hasStack);
  const isCovered = !hasFrames || (kill.stacks !== undefined && elapsed(remnant.time, kill.time) !== null);
  return kill.detail !== "" && isSameWriter && isCovered && isNear(remnant, kill, BLOCK_MS);
}

export function withoutRepeatedTriggers({ events, traceSets }: Capture): LogEvent[] {
  const triggers = events.filter(isWatchdogTrigger);
  const kept = triggers.filter((event) => !isMention(event));
  const kills = kept.filter(({ kind }) => kind === "kill");
  const repeats = new Set(kills.filter((event) => event.detail === "" && kills.some((kill) => isRestOf(event, kill))));
  const subjects = traceSets.flatMap(({ subject }) => subject?.value || []);
  const tells = (event: LogEvent): number =>
    (event.kind === "kill" ? 1e6 : 0) + 2 * event.detail.length + Number(shownTime(event) !== undefined);
  for (const mention of triggers.filter(isMention).sort((a, b) => tells(b) - tells(a))) {
    const isDumped =
      mention.kind !== "kill" && mention.detail !== "" && subjects.some((subject) => subject.includes(mention.detail));
    if (isDumped || kept.slice(-MOST_COMPARED).some((other) => isSaidBy(mention, other))) repeats.add(mention);
    else kept.push(mention);
  }
  return repeats.size === 0 ? events : events.filter((event) => !repeats.has(event));
}
