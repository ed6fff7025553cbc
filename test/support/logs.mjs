// Builds logs, dropbox entries and bugreports in Android's line shapes. Everything made here is constructed.
import { buffer } from "node:stream/consumers";
import { ZipFile } from "yazl";
import { fingerprint, isJava, javaLine, S, START, serverDump, wall } from "./dumps.mjs";

export const record = (at, tag, message, { pid = 1200, tid = 1205, level = "I", start } = {}) => ({
  at,
  tag,
  message,
  pid,
  tid,
  level,
  start,
});

const five = (number) => String(number).padStart(5);
const time = ({ at, start }) => wall(at, start).slice(5);
const threadtime = (each) => `${five(each.pid)} ${five(each.tid)} ${each.level} ${each.tag.padEnd(8)}: ${each.message}`;
const brief = (each, uid = "") => `${each.level}/${each.tag.padEnd(8)}(${uid}${five(each.pid)}): ${each.message}`;
/** The constructed device is at +0100. */
const epochMs = ({ at, start = START }) => start + at * 1000 - 3_600_000;

export const LOG_FORMATS = {
  threadtime: (each) => `${time(each)} ${threadtime(each)}`,
  uid: (each) => `${time(each)} ${each.pid % 2 ? "radio" : " 1000"} ${threadtime(each)}`,
  usec: (each) => `${time(each)}123 ${threadtime(each)}`,
  nsec: (each) => `${time(each)}123456 ${threadtime(each)}`,
  year: (each) => `${wall(each.at, each.start)} ${threadtime(each)}`,
  zone: (each) => `${time(each)} +0100 ${threadtime(each)}`,
  utc: (each) => `${time({ ...each, at: each.at - 3600 })} +0000 ${threadtime(each)}`,
  epoch: (each) => `${(epochMs(each) / 1000).toFixed(3).padStart(23)} ${threadtime(each)}`,
  monotonic: (each) => `${(5000 + each.at).toFixed(3).padStart(10)} ${threadtime(each)}`,
  color: (each) => `\x1b[38;5;166m${time(each)} ${threadtime(each)}\x1b[0m`,
  unisoc: (each, index) =>
    `S${(0x22a1b + index).toString(16).toUpperCase().padStart(6, "0")}  ${time(each)} ${threadtime(each)}`,
  grep: (each, index) => `logs/sys_log_4:${index + 90}:${time(each)} ${threadtime(each)}`,
  time: (each) => `${time(each)} ${brief(each)}`,
  "time with uid": (each) => `${time(each)} ${brief(each, " 1000:")}`,
  brief: (each) => brief(each),
  long: (each) =>
    `[ ${time(each)} ${five(each.pid)}:${five(each.tid)} ${each.level}/${each.tag.padEnd(8)} ]\n${each.message}\n`,
  process: (each) => `${each.level}(${five(each.pid)}) ${each.message}  (${each.tag})`,
  thread: (each) => `${each.level}(${five(each.pid)}:${five(each.tid)}) ${each.message}`,
  tag: (each) => `${each.level}/${each.tag.padEnd(8)}: ${each.message}`,
  raw: (each) => each.message,
  "old studio": (each) =>
    `${time(each)} ${each.pid}-${each.tid}/system_process ${each.level}/${each.tag}: ${each.message}`,
  "new studio": (each) =>
    `${wall(each.at)} ${five(each.pid)}-${String(each.tid).padEnd(5)} ${each.tag.padEnd(23)} ${"system_server".padEnd(36)} ${each.level}  ${each.message}`,
};

export function logText(records, format = "threadtime") {
  const ordered = records.flat().toSorted((a, b) => a.at - b.at);
  if (format !== "studio json") return `${ordered.map(LOG_FORMATS[format]).join("\n")}\n`;
  const logcatMessages = ordered.map((each) => {
    const timestamp = { seconds: Math.floor(epochMs(each) / 1000), nanos: Math.round(epochMs(each) % 1000) * 1e6 };
    return {
      header: {
        logLevel: each.level === "W" ? "WARN" : "INFO",
        pid: each.pid,
        tid: each.tid,
        tag: each.tag,
        timestamp,
      },
      message: each.message,
    };
  });
  return JSON.stringify({ metadata: { filter: "" }, logcatMessages }, null, 2);
}

const DESCRIPTIONS = {
  main: "main thread",
  "watchdog.monitor": "monitor thread",
  "android.fg": "foreground thread",
  "android.ui": "ui thread",
  "android.io": "i/o thread",
  "android.display": "display thread",
};

/** The subject for these blocked threads, worded as the release words it. */
export function subjectOf(threads, release, seconds) {
  const clauses = threads.map(({ name, stack }) => {
    const inMonitor = stack[stack.findLastIndex((entry) => entry.endsWith(".monitor") && entry.startsWith(S))];
    const what = inMonitor
      ? `monitor ${inMonitor.slice(0, -".monitor".length)} on`
      : release === 14
        ? "handler on  on"
        : "handler on";
    return `Blocked in ${what} ${DESCRIPTIONS[name] ?? name} (${name})${release >= 14 ? ` for ${seconds}s` : ""}`;
  });
  return clauses.join(", ");
}

export function killRecords(at, threads, { release = 13, seconds = 67, ...writer } = {}) {
  const stackOf = ({ name, stack }) => [
    release >= 9 ? `${name} annotated stack trace:` : `${DESCRIPTIONS[name] ?? name} stack trace:`,
    ...stack
      .filter(
        (entry) => isJava(entry) && (!entry.startsWith("- ") || (release >= 9 && !entry.startsWith("- waiting on"))),
      )
      .map((entry) => `    ${javaLine(entry, "Native Method").replace(/ held by .*/, "")}`),
  ];
  const messages = [
    `*** WATCHDOG KILLING SYSTEM PROCESS: ${subjectOf(threads, release, seconds)}`,
    ...threads.flatMap(stackOf),
    "*** GOODBYE!",
  ];
  return messages.map((message) => record(at, "Watchdog", message, { level: "W", ...writer }));
}

/**
 * A whole Watchdog kill as a release records it. The first probe is posted at `at`.
 * `blocked` are the checkers in the subject, `others` further threads; `early` replaces both in the early dump.
 */
export function watchdogKill({ blocked, others = [], early, release = 13, pid = 1200, at = 0, start }) {
  const [earlyAt, overdueAt] = [at + (release >= 15 ? 15 : 30), at + (release >= 13 ? 67 : 62)];
  const writer = { pid, tid: pid + 5, start };
  const preamble = (subject) => (release >= 12 ? `Subject: ${subject}\n` : "");
  const subject = subjectOf(blocked, release, overdueAt - at);
  const records = [
    ...(release >= 10
      ? [record(earlyAt, "Watchdog", release >= 15 ? "WAITED_UNTIL_PRE_WATCHDOG" : "WAITED_HALF", writer)]
      : []),
    record(overdueAt, "watchdog", subject, writer),
    ...killRecords(overdueAt + 7, blocked, { release, seconds: overdueAt - at, ...writer }),
    record(overdueAt + 7.3, "Zygote", `Exit zygote because system server (${pid}) has terminated`, {
      pid: 400,
      tid: 400,
      level: "E",
      start,
    }),
  ];
  const dumpAt = (seconds, threads) => serverDump({ pid, release, at: seconds + 0.2, start }, threads);
  return {
    subject,
    records,
    log: logText(records),
    early:
      preamble(release === 12 ? "" : subjectOf(blocked, release, earlyAt - at)) +
      dumpAt(earlyAt, early ?? [...blocked, ...others]),
    final: preamble(subject) + dumpAt(overdueAt, [...blocked, ...others]),
  };
}

export function loadText({ processes = [], total = "12% TOTAL: 8% user + 4% kernel", pressure = {} }) {
  const psi = Object.entries(pressure).flatMap(([resource, [some, full]]) => [
    `----- Output from /proc/pressure/${resource} -----`,
    `some avg10=${some.toFixed(2)} avg60=${some.toFixed(2)} avg300=1.00 total=1000`,
    `full avg10=${full.toFixed(2)} avg60=${full.toFixed(2)} avg300=1.00 total=1000`,
    `----- End output from /proc/pressure/${resource} -----`,
  ]);
  const rows = processes.map(([percent, pid, name]) => `  ${percent}% ${pid}/${name}: ${percent}% user + 0% kernel`);
  return `${[...psi, "CPU usage from 0ms to 6000ms later:", ...rows, total].join("\n")}\n`;
}

export function anrRecords(at, { name, pid, reason = "Input dispatching timed out", load = {} }) {
  const lines = [
    `ANR in ${name}`,
    `PID: ${pid}`,
    `Reason: ${reason}`,
    "Load: 3.1 / 2.9 / 2.4",
    ...loadText(load).trimEnd().split("\n"),
  ];
  return [
    record(at, "am_anr", `[0,${pid},${name},952745540,${reason}]`),
    ...lines.map((line) => record(at + 6, "ActivityManager", line, { level: "E" })),
  ];
}

export function dropboxEntry(body, { process = "system_server", subject, release = 13, load } = {}) {
  return `Process: ${process}\n${subject ? `Subject: ${subject}\n` : ""}Build: ${fingerprint(release)}\n\n${load ? loadText(load) : ""}\n${body}`;
}

export function bugreport(sections, { at = 200, release = 13 } = {}) {
  const rule = "=".repeat(56);
  const body = Object.entries(sections).map(
    ([title, text]) =>
      `------ ${title} ------\n${text}\n------ 0.010s was the duration of '${title.split(" (")[0]}' ------\n`,
  );
  return `${rule}\n== dumpstate: ${wall(at).slice(0, 19)}\n${rule}\n\nBuild fingerprint: '${fingerprint(release)}'\n${body.join("")}${rule}\n== dumpstate: done (id 1)\n${rule}\n`;
}

export function zip(entries, options = {}) {
  const archive = new ZipFile();
  for (const [name, data] of Object.entries(entries))
    archive.addBuffer(Buffer.from(data), name, { mtime: new Date(2025, 2, 14), forceDosTimestamp: true, ...options });
  archive.end();
  return buffer(archive.outputStream);
}
