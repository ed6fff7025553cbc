// Builders for captures with several hangs. Everything made here is constructed, not device output.
import { findEpisodes } from "../../src/episodes/find.ts";
import { resolveInputs } from "../../src/input/resolve.ts";
import { loadCapture } from "../../src/passes/load-capture.ts";
import { inputsOf } from "./analysis.mjs";
import { javaDump, MESSAGE, SLEEP, START, thread, wall, watched } from "./dumps.mjs";

export const APP = { pid: 4100, name: "com.example.notes" };
export const STUCK_MAIN = [watched("main", [...SLEEP, "com.android.server.Slow.step", ...MESSAGE])];
export const napping = (method = "sync") => [...SLEEP, `com.example.notes.Store.${method}`, ...MESSAGE];

export const appDump = (at, stack = napping(), app = APP, more = {}) =>
  javaDump({ ...app, at }, [thread("main", 1, stack, more)]);

export const anrFile = (at, stack, app, more) =>
  `Subject: Input dispatching timed out\n${appDump(at, stack, app, more)}`;

export const anrFileName = (at) => `anr_${wall(at).replace(/[ :.]/g, "-")}`;

/** The constructed device is at +0100. */
const epochMs = (at) => START + at * 1000 - 3_600_000;

/** Each event is `[at, kind, fields]`. */
export function criticalLog(at, events) {
  const lines = events.flatMap(([when, kind, fields = {}]) => [
    "events <",
    `  timestamp_ms: ${epochMs(when)}`,
    `  ${kind} <`,
    ...Object.entries(fields).map(([key, value]) => `    ${key}: ${JSON.stringify(value)}`),
    "  >",
    ">",
  ]);
  return `\n--- CriticalEventLog ---\ncapacity: 20\n${lines.join("\n")}\ntimestamp_ms: ${epochMs(at)}\nwindow_ms: 300000\n`;
}

export async function episodesOf(files) {
  return findEpisodes(await loadCapture(await resolveInputs(inputsOf(files)))).episodes;
}
