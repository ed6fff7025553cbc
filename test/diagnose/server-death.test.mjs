// A system_server that died, and not by its Watchdog. All fixtures are constructed.
import { expect, test } from "vitest";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import { folderWith, hangdog } from "../support/cli.mjs";
import { wall } from "../support/dumps.mjs";
import { logText, record } from "../support/logs.mjs";

const REPORT = [
  "pid: 1200, tid: 1260, name: InputReader  >>> system_server <<<",
  "signal 6 (SIGABRT), code -1 (SI_QUEUE), fault addr --------",
  "Abort message: 'no such device'",
  "backtrace:",
  "      #00 pc 000000000004f00c  /apex/com.android.runtime/lib64/bionic/libc.so (abort+164) (BuildId: 0a1b)",
  "      #01 pc 0000000000001f00  /system/lib64/libkettle.so (acme::Kettle::open(int, char const*)+72) (BuildId: 0a1c)",
];
const fatal = (at, name = "system_server") =>
  record(at, "libc", `Fatal signal 6 (SIGABRT), code -1 (SI_QUEUE) in tid 1260 (InputReader), pid 1200 (${name})`, {
    level: "F",
  });
const crash = (at) => [fatal(at), ...REPORT.map((line) => record(at + 1, "DEBUG", line, { pid: 7000, level: "F" }))];
const exit = (at) => record(at, "Zygote", "Exit zygote because system server (1200) has terminated", { pid: 600 });
const HALF = record(0, "Watchdog", "WAITED_HALF");
const deathsIn = async (files) =>
  (await reportOf(files)).warnings.filter(({ kind }) => kind === "server-crash").map(({ message }) => message);
const OOM = [
  "[4000.000000] [    960]  1000   960  3612044   601877  7421952   301222         -1000 leakd",
  "[4000.000001] [   1200]  1000  1200  4120331    31200  1613824    28110          -900 system_server",
  "[4000.000002] Out of memory: Killed process 1200 (system_server) total-vm:16481324kB, anon-rss:112400kB, file-rss:0kB",
  "",
].join("\n");
const NATIVE =
  /^system_server crashed with SIGABRT in Kettle::open \(libkettle\.so\) at .*did not kill it.*"no such device"$/;

test.each([
  ["a native crash in the log", logText(crash(5)), NATIVE],
  ["a tombstone", [`Timestamp: ${wall(5)}+0100`, ...REPORT, ""].join("\n"), NATIVE],
  ["the OOM killer", OOM, /^the kernel killed system_server for lack of memory.*leakd had the most memory/],
  ["zygote's word alone", logText([exit(5)]), /^system_server ended at .*does not show why$/],
])("%s is told, and is no hang", async (_, text, expected) => {
  expect(await deathsIn({ text })).toEqual([expect.stringMatching(expected)]);
  expect((await reportOf({ text })).incidents).toEqual([]);
});

test("another process's crash, and a dump that was asked for, are not", async () => {
  const asked = [REPORT[0], "signal 35 (<debuggerd signal>), code -1 (SI_QUEUE)", ...REPORT.slice(3), ""].join("\n");
  expect(await deathsIn({ log: logText([fatal(5, "kettled")]), asked })).toEqual([]);
});

test("a native crash during a Watchdog's wait is no kill, and is told once", async () => {
  const log = logText([
    HALF,
    record(31, "watchdog", "Blocked in handler on main thread (main)"),
    ...crash(33),
    exit(35),
  ]);
  expect(await incidentOf({ log })).toMatchObject({
    outcome: "unknown",
    summary: expect.stringMatching(/then crashed with SIGABRT in Kettle::open .* on InputReader: .*no such device/),
  });
  expect(await deathsIn({ log })).toEqual([]);
});

test.each(["text", "markdown", "html"])("as %s, a death comes before an early dump that had long passed", (format) => {
  const cwd = folderWith({ log: logText([HALF, ...crash(400)]) });
  const { stdout } = hangdog(["analyze", "log", "--format", format], { cwd });
  expect(stdout).toMatch(/system\\?_server died\.[\s\S]*SIGABRT[\s\S]*early dump/);
});

test.each([
  [17, "killed"],
  [900, "unknown"],
])("zygote's start %i s after OVERDUE makes the outcome %s", async (at, outcome) => {
  const overdue = record(0, "watchdog", "Blocked in handler on main thread (main)");
  const log = logText([overdue, record(at, "boot_progress_start", "48211934", { pid: 7710, tid: 7710 })]);
  expect(await incidentOf({ log })).toMatchObject({ outcome });
});

test("an abort that goes with the Watchdog's kill is no crash, and a later one is", async () => {
  const kill = record(0, "Watchdog", "*** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on main thread (main)");
  expect(await deathsIn({ text: logText([kill, ...crash(2)]) })).toEqual([]);
  expect(await deathsIn({ text: logText([kill, ...crash(900)]) })).toHaveLength(1);
});

test("an end that nothing explains gets no all-clear", () => {
  const { stdout } = hangdog([folderWith({ log: logText([exit(5)]) })]);
  expect(stdout).toContain("system_server ended");
  expect(stdout).not.toContain("Nothing hung");
});
