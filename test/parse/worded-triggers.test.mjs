// Triggers that are not as a device logs them, and text that only looks like one. All of it is constructed.
import { describe, expect, test } from "vitest";
import { captureOf, incidentOf, incidentsOf } from "../support/analysis.mjs";
import { frames, NAPS, text } from "../support/exports.mjs";
import { anrRecords, bugreport, logText, record } from "../support/logs.mjs";

const SUBJECT = "Blocked in handler on ui thread (android.ui)";
const ON_MAIN = "Blocked in handler on main thread (main)";
const KILL = `*** WATCHDOG KILLING SYSTEM PROCESS: ${SUBJECT}`;
const STACK = ["!java.lang.Thread.sleep", "a.b.Oven.heat", "a.b.Oven.bake"];
const BLOCK = [KILL, "android.ui annotated stack trace:", ...frames(STACK), "*** GOODBYE!"];
const REASON = "Input dispatching timed out (a1 com.example.notes/.Edit is not responding. Waited 5001ms for KeyEvent)";
const REPORT = [
  "ANR in com.example.notes (com.example.notes/.Edit)",
  "PID: 4100",
  `Reason: ${REASON}`,
  "CPU usage from 0ms to 6000ms later:",
  "97% 4100/com.example.notes: 90% user + 7% kernel",
  "50% TOTAL: 30% user + 10% kernel + 10% iowait",
];

const under = (prefix, lines, suffix = "") => lines.map((line) => prefix + line + suffix);
const logged = (tag, lines) => under(`03-14 09:27:09.120  1200  1205 W ${tag}: `, lines);
const wrapped = (lines, width) =>
  lines.map((line) => line.replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}) `, "g"), "$1\n    "));
const lettersOf = (words) => words.toLowerCase().replace(/\s/g, "");
const hangsIn = (...lines) =>
  incidentsOf({ paste: text(...lines) }).catch((error) => (error.name === "HangdogError" ? [] : Promise.reject(error)));

/** Each takes a block's tag and lines. */
const MANGLINGS = {
  "in lower case": (tag, lines) => logged(tag, lines.with(0, lines[0].toLowerCase())),
  "in capitals": (tag, lines) => logged(tag, lines.with(0, lines[0].toUpperCase())),
  "with its spaces lost": (tag, lines) =>
    logged(
      tag,
      lines.map((line) => line.replace(/(?<!^at) /g, "")),
    ),
  "with its spaces doubled": (tag, lines) => logged(tag, lines).map((line) => line.replaceAll(" ", "  ")),
  "wrapped narrowly": (tag, lines) => wrapped(logged(tag, lines), 60),
  "run together": (tag, lines) => logged(tag, lines).join(""),
  "run together with no prefixes": (_, lines) => lines.join(" "),
  "after a label": (_, lines) => lines.with(0, `info: ${lines[0]}`),
  "after a label in Chinese": (_, lines) => lines.with(0, `日志：${lines[0]}`),
  "as fields": (tag, lines) => under(`level=warn tag=${tag} pid=1200 msg="`, lines, '"'),
  "under a prefix of its own": (tag, lines) => under(`2025/03/14 09:27:09 [W] ${tag}(1200:1205) > `, lines),
  "in columns": (tag, lines) => under(`09:27:09.120 | 1200 | 1205 | W | ${tag} | `, lines),
  "in a table": (tag, lines) => under(`| 03-14 09:27:09.120 | 1200 | 1205 | W | ${tag} | `, lines, " |"),
  "under another program's tag": (_, lines) => logged("Reporter", lines),
  "below a title that repeats it": (tag, lines) => [`[Bug] ${lines[0]}`, "", logged(tag, lines)],
};

describe.each(Object.entries(MANGLINGS))("%s", (_, mangle) => {
  test("a kill has its subject and its stack", async () => {
    expect(await hangsIn(mangle("Watchdog", BLOCK))).toMatchObject([
      { kind: "watchdog", outcome: "killed", subject: SUBJECT, root: { thread: "android.ui" }, cause: "blocking-wait" },
    ]);
  });

  test("an ANR has its process, its reason and its load", async () => {
    const hangs = await hangsIn(mangle("ActivityManager", REPORT));
    expect(hangs).toMatchObject([
      {
        process: { name: "com.example.notes", pid: 4100 },
        load: { totalPercent: 50, iowaitPercent: 10, processes: [{ percent: 97 }] },
      },
    ]);
    expect(lettersOf(hangs[0].subject)).toBe(lettersOf(REASON));
  });
});

test("an ANR's event may be wrapped at any comma or space, and may have lost its flags", async () => {
  const payload = `[0,4100,com.example.notes,...,${REASON}]`;
  for (const { index } of payload.matchAll(/[, ]/g)) {
    const lines = [logged("am_anr", [payload.slice(0, index + 1)]), `  ${payload.slice(index + 1)}`];
    const { events } = await captureOf({ log: text(lines) });
    expect(events).toMatchObject([{ anr: { pid: 4100, process: "com.example.notes", reason: REASON } }]);
  }
});

test.each([
  ["folded after a comma", [`E Watchdog: **pre_watchdog happen **${ON_MAIN} for 15s,`, `  ${SUBJECT} for 15s`]],
  ["folded with its comma lost", [`E Watchdog: **pre_watchdog happen **${ON_MAIN} for 15s`, `  ${SUBJECT} for 15s`]],
  ["after a label", [`Cause: ${SUBJECT} for 15s`]],
  ["with its seconds on the next line", [`Cause: ${SUBJECT}`, "  for 15s"]],
])("an early dump's subject %s is not OVERDUE", async (_, lines) => {
  expect(await hangsIn(lines)).toMatchObject([{ kind: "pre-watchdog" }]);
});

describe("the rest of a kill's block", () => {
  test.each([
    ["a heading", BLOCK.slice(1, -1)],
    ["frames and the farewell", BLOCK.slice(2)],
    ["frames and a lock note", [...BLOCK.slice(2, -1), "- locked <0x0badf00d> (a a.b.Oven)"]],
  ])("is a kill if it has %s", async (_, lines) => {
    const { events } = await captureOf({ log: text(logged("Watchdog", lines)) });
    expect(events.filter(({ kind }) => kind === "kill")).toMatchObject([
      { detail: "", pid: 1200, stacks: { threads: [{ java: { length: STACK.length } }] } },
    ]);
  });

  test("names its checker by the heading of Android 8 too", async () => {
    const lines = logged("Watchdog", ["ui thread stack trace:", ...frames(STACK)]);
    expect(await hangsIn(lines)).toMatchObject([{ root: { thread: "android.ui" } }]);
  });

  test("is no second kill, however many other lines part it from the first", async () => {
    const chatter = Array.from({ length: 300 }, () => record(5, "Wifi", "scan done", { pid: 77 }));
    const [first, ...rest] = BLOCK.map((line) => record(5, "Watchdog", line, { level: "W" }));
    expect(await incidentOf({ log: logText([first, chatter, rest]) })).toMatchObject({ cause: "blocking-wait" });
  });

  test("is no second kill if it is logged twice", async () => {
    expect(await hangsIn(logged("Watchdog", [...BLOCK, ...BLOCK.slice(2), BLOCK.at(-1)]))).toHaveLength(1);
  });

  test("has no thread that is named after someone's words", async () => {
    const lines = [logged("Watchdog", [KILL]), "Here is the stack trace:", frames(STACK)];
    expect(await hangsIn(lines)).toMatchObject([{ root: { thread: "android.ui" } }]);
  });
});

test("the rest of an ANR's report is an ANR of an unknown process", async () => {
  expect(await hangsIn(logged("ActivityManager", REPORT.slice(1)))).toMatchObject([
    { process: { name: null, pid: 4100 }, subject: REASON },
  ]);
});

test("frames right under an ANR's report are its stack", async () => {
  expect(await hangsIn(REPORT.slice(0, 3), frames(NAPS))).toMatchObject([{ kind: "anr", cause: "blocking-wait" }]);
});

describe.each([
  ["WindowManager", "Window{3b10c7e u0 Application Not Responding: com.example.notes}: shown"],
  ["ActivityManager", "Killing 4100:com.example.notes/u0a12 (adj 900): bg anr"],
  ["ActivityManager", "Completed ANR of com.example.notes in 4100ms, latency 0ms"],
  ["Notes", "ApplicationExitInfo(timestamp=3/2/25 pid=4100 user=0 process=com.example.notes reason=6 (ANR) status=0"],
])("%s: %s", (tag, message) => {
  const signs = [record(300, tag, message), record(900, tag, message)];

  test("is one ANR where it is all there is", async () => {
    expect(await incidentOf({ log: logText(signs) })).toMatchObject({ process: { name: "com.example.notes" } });
  });

  test("is one in a bugreport too", async () => {
    expect(await incidentsOf({ report: bugreport({ "SYSTEM LOG": logText(signs) }) })).toHaveLength(1);
  });

  test("is no other beside the ANR's own lines", async () => {
    const own = anrRecords(5, { name: "com.example.notes", pid: 4100 });
    expect(await incidentsOf({ log: logText([own, signs]) })).toHaveLength(1);
  });
});

test("a sentence that quotes a whole kill line is a kill, with the subject alone", async () => {
  expect(await hangsIn(`After an hour I get ${KILL} and it reboots.`)).toMatchObject([{ subject: SUBJECT }]);
});

test("mentions of one subject are one hang, unless their times differ", async () => {
  expect(await hangsIn(`Title: ${KILL}`, `Again: ${KILL}`, `Subject line: ${SUBJECT}`)).toHaveLength(1);
  expect(await hangsIn(`09:27:09 | ${KILL}`, `10:27:09 | ${KILL}`)).toHaveLength(2);
});

test("a reason after a label heads the stack below it, and repeats no ANR", async () => {
  expect(await hangsIn(`Description: ${REASON}`, "", frames(NAPS))).toMatchObject([{ kind: "anr", subject: REASON }]);
  expect(await hangsIn(`Description: ${REASON}`, REPORT, REPORT.with(1, "PID: 4200"))).toHaveLength(2);
});

test.each([
  "An ANR in com.example.notes would be bad.",
  "- Fixed ANR in com.example.notes",
  "ANR in production",
  "ANR in android.os.MessageQueue.nativePollOnce",
  `If you see ${ON_MAIN} the Watchdog fired.`,
  "Input dispatching timed out is the most common reason.",
  "2. ContentProvider not responding",
  "| Input dispatching timed out | 5 s |",
  "WAITED_HALF means that thirty seconds have passed.",
  "*** WATCHDOG KILLING SYSTEM PROCESS: <subject>",
  "Blocked in handler on xxx (xxx)",
  'Slog.w(TAG, "*** WATCHDOG KILLING SYSTEM PROCESS: " + subject);',
  `val line = "${KILL}"`,
  `KEYS = ["ANR in com.example.notes", "${SUBJECT}"]`,
  `  "${REASON}",`,
  'if "Application Not Responding: com.android.systemui" in out:',
  'adb logcat | grep "ANR in com.example.notes"',
  "// such as ANR in com.example.notes (com.example.notes/.Edit)",
  "anrinfo.process = name",
  "android.app.RemoteServiceException: Context.startForegroundService() did not then call Service.startForeground(): ServiceRecord{a1 u0 a/.B}",
  "03-14 09:27:09.120  1200  1200 W ActivityManager: A foreground service of type dataSync did not stop within its timeout: a/.B",
  "03-14 09:27:09.120  4200  4200 I Game: *** GOODBYE!",
  "03-14 09:27:09.120  4200  4200 D Watchdog: current stack trace:",
  "[  12.000000] watchdog: BUG: soft lockup - CPU#1 stuck for 22s!",
])("%j is no hang", async (line) => {
  expect(await hangsIn(line)).toEqual([]);
});

test("prose that is no hang still forbids an all-clear", async () => {
  const log = logText([record(0, "Wifi", "scan done")]);
  const { warnings } = await captureOf({ log, notes: "Input dispatching timed out when I save\n" });
  expect(warnings).toMatchObject([{ kind: "unread-hang" }]);
});
