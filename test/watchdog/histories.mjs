// Constructed Watchdog histories, and the files that a device would write of them.
// The times are worked out here by arithmetic, with nothing from src/, so that they can test the replay's machine.
import { MESSAGE, monitor, SLEEP, START, serverDump, watched } from "../support/dumps.mjs";
import { killRecords, logText, record, subjectOf } from "../support/logs.mjs";

const BOOTED_S = 4000;
const ROUNDING_S = 1e-6;

export const inMessage = (name, task = "Ferry") =>
  watched(name, [...SLEEP, `com.android.server.${task}.cross`, `com.android.server.${task}$1.run`, ...MESSAGE]);
export const inMonitor = (release, service) =>
  watched(release >= 14 ? "watchdog.monitor" : "android.fg", [...SLEEP, ...monitor(service)]);

/**
 * A hang of `stuck`, in seconds of uptime from the first probe that did not return. The early dump takes `dumpS` and
 * its sleep. With `forerunner`, that thread has the early dump and recovers, and the others stick during the dump.
 */
export function history({ release = 15, stuck = [inMessage("android.io")], forerunner, dumpS = 2, ...more }) {
  const { baseS = 60, multiplier = 1, timeoutS = baseS * multiplier } = more;
  const parts = release >= 15 ? 4 : 2;
  const roundS = (release === 12 ? baseS * multiplier : baseS) / parts;
  const earlyAt = Math.ceil(timeoutS / parts / roundS) * roundS;
  const resumedAt = earlyAt + dumpS + (release >= 13 ? 5 : 0);
  const probeAt = forerunner ? resumedAt : 0;
  const overdueAt = resumedAt + Math.max(1, Math.ceil((probeAt + timeoutS - resumedAt - ROUNDING_S) / roundS)) * roundS;
  const early = forerunner ? [forerunner] : stuck;
  return {
    release,
    baseS,
    multiplier,
    probeAt,
    roundS,
    early: { at: earlyAt, named: early, threads: early, seconds: Math.floor(earlyAt) },
    final: { at: overdueAt, named: stuck, threads: stuck, seconds: Math.floor(overdueAt - probeAt + ROUNDING_S) },
    /** How long the device sleeps between the dumps. */
    sleptS: 0,
  };
}

/** `lagS` is how long each dump begins after its round. */
export function filesOf(hang, { hasLog = true, hasDumps = true, lagS = 0.2, fingerprint = hang.release } = {}) {
  const { release, baseS, multiplier, early, final, sleptS } = hang;
  const wallOf = (round) => round.at + (round === final ? sleptS : 0);
  const subject = (round) => subjectOf(round.named, release, round.seconds);
  const stamp = (round) => `timestamp_ms: ${Math.round(START - 3_600_000 + wallOf(round) * 1000)}`;
  const listed = `events <\n  ${stamp(early)}\n  half_watchdog <\n  >\n>\n`;
  const dump = (round) =>
    [
      release >= 12 ? `Subject: ${release === 12 && round === early ? "" : subject(round)}\n` : "",
      release >= 13
        ? `--- CriticalEventLog ---\ncapacity: 20\n${round === final && sleptS < 200 ? listed : ""}${stamp(round)}\nwindow_ms: 300000\n`
        : "",
      release >= 14 ? `----- dumping pid: 1200 at ${Math.round((BOOTED_S + round.at + lagS) * 1000)}\n` : "",
      serverDump({ release, at: wallOf(round) + lagS }, round.threads).replace(`:${release}/`, `:${fingerprint}/`),
    ].join("");
  const killedAt = wallOf(final) + lagS + (release >= 10 ? 7 : 4);
  const log = [
    release >= 10 ? record(early.at, "Watchdog", release >= 15 ? "WAITED_UNTIL_PRE_WATCHDOG" : "WAITED_HALF") : [],
    record(wallOf(final), "watchdog", subject(final)),
    killRecords(killedAt, final.threads, { release }).map((each, index) =>
      index === 0 ? { ...each, message: `*** WATCHDOG KILLING SYSTEM PROCESS: ${subject(final)}` } : each,
    ),
  ];
  const setting = record(-900, "Watchdog", `Watchdog timeout updated to ${baseS * 1000} millis`);
  return {
    ...(hasDumps && { early: dump(early), final: dump(final) }),
    ...(hasLog && { log: logText(log) }),
    ...(baseS !== 60 && { boot: logText([setting]) }),
    ...(multiplier !== 1 && { getprop: `[ro.hw_timeout_multiplier]: [${multiplier}]\n` }),
  };
}

export const changed = (hang, round, facts) => ({ ...hang, [round]: { ...hang[round], ...facts } });
