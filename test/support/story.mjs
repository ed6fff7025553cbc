// Builders for captures with several hangs. Everything made here is constructed, not device output.
import {
  AMS,
  calls,
  holds,
  javaDump,
  MESSAGE,
  S,
  SLEEP,
  START,
  serverDump,
  serves,
  thread,
  wall,
  wants,
  watched,
} from "./dumps.mjs";
import { anrRecords, logText, watchdogKill } from "./logs.mjs";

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

export const appNumber = (number) => ({ pid: 4200 + number * 50, name: `com.example.app${number}` });

/** android.fg and an app's call both wait for the activity manager's lock, whose owner sleeps. */
export function stuckServer(method = "flush") {
  const owner = thread("worker", 40, [...SLEEP, `${S}.am.Journal.${method}`, holds(AMS), ...MESSAGE]);
  const serving = thread("binder:1200_3", 41, [
    `${S}.am.ActivityManagerService.bindService`,
    wants(AMS, 40),
    ...serves("android.app.IActivityManager"),
  ]);
  const checker = watched("android.fg", [`${S}.am.ActivityManagerService.trim`, wants(AMS, 40), ...MESSAGE]);
  return { blocked: [checker], others: [owner, serving] };
}

export const callingServer = (method = "bindService") => [
  ...calls("android.app.IActivityManager", method),
  "com.example.Sync.start",
  ...MESSAGE,
];

/** An ANR whose own file shows the stuck system_server too. */
export function anrWithServer(at, app, { blocked, others } = stuckServer()) {
  return anrFile(at, callingServer(), app) + serverDump({ at: at + 1, byWatchdog: false }, [...blocked, ...others]);
}

export const BUSY = { processes: [[380, 7710, "media_indexer"]], total: "99% TOTAL: 90% user + 9% kernel" };

/** The log and the dump of an ANR whose main thread was crowded out. */
export function starvedAnr(at, app) {
  return {
    [`log${at}`]: logText(anrRecords(at, { ...app, load: BUSY })),
    [`anr${at}`]: anrFile(at + 1, [`${app.name}.Screen.draw`, ...MESSAGE], app, { runMs: 2000, queuedMs: 40_000 }),
  };
}

/** Six starved ANRs; an hour on, a kill with two ANRs behind it; then one app's own bug, twice. */
export function badDay() {
  const { log, final } = watchdogKill({ ...stuckServer(), at: 4000 });
  return Object.assign(
    { log, final, behind1: anrWithServer(4020, appNumber(1)), behind2: anrWithServer(4045, appNumber(2)) },
    { own1: anrFile(4300), own2: anrFile(4500) },
    ...[0, 1, 2, 3, 4, 5].map((number) => starvedAnr(number * 70, appNumber(number))),
  );
}
