// What people take for a hang and is none. Where nothing hung, the report says what these were.

import { groupBy } from "../base/collections.js";
import { count, listOf } from "../base/wording.js";
import type { Capture } from "../model/capture.js";
import { quoteOf } from "../model/source.js";
import type { Warning } from "../model/warning.js";

/** A bugreport has the exits of every app, and nobody asked about those. */
function otherExits({ events, remarks, bugreports }: Capture): Warning[] {
  const exits = [...events, ...remarks].filter(({ fields }) => fields.exitReason);
  const [first] = exits;
  if (!first || bugreports.length > 0) return [];
  const reasons = [...groupBy(exits, ({ fields }) => fields.exitReason)].map(([why, own]) => `${own.length} ${why}`);
  const processes = listOf([...new Set(exits.flatMap(({ fields }) => fields.process ?? []))]);
  const message = `Of ${count(exits.length, "exit record")} of ${processes}, none is an ANR's: ${listOf(reasons)}`;
  return [{ kind: "look-alike", ...quoteOf(first), message }];
}

function overuses({ events }: Capture): Warning[] {
  const lines = events.filter(({ kind }) => kind === "resource-overuse");
  const apps = listOf([...new Set(lines.map(({ detail }) => detail))]);
  const message = `The car watchdog disabled ${apps} for writing too much to storage; it is not system_server's Watchdog`;
  return lines.slice(0, 1).map((line) => ({ kind: "look-alike", ...quoteOf(line), message }));
}

function lmkdTimeouts({ events }: Capture): Warning[] {
  const lines = events.filter(({ kind }) => kind === "lmkd-stuck");
  const message = `The watchdog of lmkd, the low memory killer, timed out ${count(lines.length, "time")}; it is not system_server's Watchdog`;
  return lines.slice(0, 1).map((line) => ({ kind: "look-alike", ...quoteOf(line), message }));
}

export function lookAlikes(capture: Capture): Warning[] {
  return [...otherExits(capture), ...overuses(capture), ...lmkdTimeouts(capture)];
}
