import { expect, test } from "vitest";
import { thread } from "../../support/dumps.mjs";
import { APP, anrErrorLines, frames, NAPS, text } from "../../support/exports.mjs";
import { read, symbolsIn, symbolsOf } from "../../support/exports-reading.mjs";

const THREADS = [
  thread("main", 1, NAPS, { state: "TIMED_WAITING" }),
  thread("pick: 3", 2, ["!a.Disk.read", "java.lang.Thread.run"], { state: "RUNNABLE" }),
];
const READ = [
  { name: "main", state: "Sleeping" },
  { name: "pick: 3", state: "Native" },
];

test.each(["com.github.anrwatchdog.ANRError", "q7.a"])("the causes of %s are threads", async (type) => {
  const { sets, threads, warnings } = await read(text(anrErrorLines(THREADS, type)));
  expect(sets).toMatchObject([{ exportedBy: "ANR-WatchDog", isReportedAnr: true }]);
  expect(threads).toMatchObject(READ);
  expect(warnings).toEqual([]);
});

test("an early version prints no state, and its own stack first", async () => {
  const { threads } = await read(
    text(
      "com.github.anrwatchdog.ANRError: Application Not Responding",
      "at com.github.anrwatchdog.ANRWatchDog.run(ANRWatchDog.java:90)",
      "Caused by: com.github.anrwatchdog.ANRError$_$_Thread: main",
      frames(NAPS),
    ),
  );
  expect(threads.map((each) => [each.name, symbolsOf(each)])).toEqual([["main", symbolsIn(NAPS)]]);
});

test("frames that Java folds away leave the thread marked as cut", async () => {
  const { threads } = await read(text(anrErrorLines(THREADS).slice(0, -1), "\t... 1 more"));
  expect(threads.map(({ isCut }) => isCut)).toEqual([false, true]);
});

const logged = (pid, tag) => (message) => `03-14 09:26:00.000  ${pid}  ${pid} E ${tag}: ${message}`;

test("in a log, the report is the records of its writer until one is something else", async () => {
  const own = ["FATAL EXCEPTION: |ANR-WatchDog|", `Process: ${APP}, PID: 5200`, ...anrErrorLines(THREADS)];
  const lines = own.map(logged(5200, "AndroidRuntime"));
  lines.splice(6, 0, logged(7300, "AndroidRuntime")("\tat other.App.crash(App.java:1)"));
  const later = ["java.io.IOException: late", "\tat a.B.c(B.java:1)"].map(logged(5200, "AndroidRuntime"));
  const { dumps, threads } = await read(text(logged(7300, "Noise")("the skimmer learns from this"), lines, later));
  expect(dumps).toMatchObject([{ name: APP, pid: 5200, time: { clock: "yearless" } }]);
  expect(threads.map(symbolsOf)).toEqual(THREADS.map(({ stack }) => symbolsIn(stack)));
});

test("a logged crash is no hang", async () => {
  const crash = ["FATAL EXCEPTION: main", "Caused by: java.io.IOException: full (state = BAD)", ...frames(NAPS)];
  expect((await read(text(crash.map(logged(5200, "AndroidRuntime"))))).sets).toEqual([]);
});

test("a logged report does not stay open for its writer's much later frames", async () => {
  const own = logged(5200, "Report");
  const between = Array(60).fill(logged(7300, "Noise")("tick"));
  const { threads } = await read(text(anrErrorLines(THREADS).map(own), between, own("\tat a.Late.call(Late.java:1)")));
  expect(threads.map(symbolsOf)).toEqual(THREADS.map(({ stack }) => symbolsIn(stack)));
});
