// Writes threads as consoles and tools export them. Everything made here is constructed, not a tool's own output.
// Threads and stacks are those of dumps.mjs.
import { holds, isJava, javaLine, lock, PARK, SLEEP, thread, wants } from "./dumps.mjs";

export const APP = "com.example.orchard";
export const BASKET = lock(0x0c0ffee1, `${APP}.Basket`);

export const ON_MAIN = [
  "android.os.Handler.dispatchMessage",
  "android.os.Looper.loop",
  "android.app.ActivityThread.main",
  "!java.lang.reflect.Method.invoke",
  "com.android.internal.os.ZygoteInit.main",
];
export const NAPS = [...SLEEP, `${APP}.Basket.weigh`, `${APP}.StallActivity.onResume`, ...ON_MAIN];

/** main wants the basket, which a thread holds while it waits for a future. */
export const basketHang = () => [
  thread("main", 1, [`${APP}.Basket.total`, wants(BASKET, 17), `${APP}.StallActivity.onResume`, ...ON_MAIN], {
    state: "Blocked",
  }),
  thread(
    "price sync: 2",
    17,
    [
      ...PARK.filter((entry) => !entry.startsWith("- ")),
      "java.util.concurrent.FutureTask.awaitDone",
      "java.util.concurrent.FutureTask.get",
      `${APP}.Basket.reprice`,
      holds(BASKET),
      "java.lang.Thread.run",
    ],
    { state: "Waiting" },
  ),
];

export const text = (...lines) => `${lines.flat(2).join("\n")}\n`;
export const frames = (stack) =>
  stack.filter((entry) => isJava(entry) && !entry.startsWith("- ")).map((entry) => javaLine(entry));
export const spaced = (line) => line.replace("(", " (");
export const withoutAt = (line) => line.slice("at ".length);

const wantedIn = (stack) => stack.find((entry) => entry.startsWith("- waiting to lock"));

export function crashlyticsThread({ name, tid, stack, state }) {
  const wanted = wantedIn(stack)?.replace("- ", "| ").replace("(a ", "(") ?? "";
  const header = `${name} (${state.toLowerCase()}):tid=${tid} systid=${5199 + tid} ${wanted}`;
  return text(
    header,
    frames(stack).map((line) => `       ${line}`),
    "",
  );
}

export const CRASHLYTICS_HEAD = text(
  "# Crashlytics - Stack trace",
  `# Application: ${APP}`,
  "# Platform: android",
  "# Version: 2.3.0 (230)",
  "# Date: Fri Mar 14 2025 10:26:00 GMT+0100 (Central European Standard Time)",
  "",
);

export const crashlyticsDownload = (threads) => CRASHLYTICS_HEAD + threads.map(crashlyticsThread).join("");

const inEnglish = (address, type, owner) =>
  `The main thread is blocked here. It is waiting, trying to acquire lock ${address} (${type}), held by thread ${owner}.`;

export function playThreads(threads, sentence = inEnglish) {
  const one = ({ name, tid, stack, state }) => {
    const lines = frames(stack).map(spaced);
    const wanted = /<(\w+)> \(a (.*)\) held by thread (\d+)/.exec(wantedIn(stack) ?? "");
    if (wanted) lines.splice(1, 0, sentence(...wanted.slice(1)));
    return [`"${name}" tid=${tid} ${state}`, ...lines.map((line) => `  ${line}`), ""];
  };
  return text(threads.map(one));
}

export const sentryReport = (stack, message = "ANR") =>
  text(
    `io.sentry.android.core.ApplicationNotResponding: ${message}`,
    frames(stack).map((line) => `    ${line.replace("(Native method)", "")}`),
  );

export const bugsnagIssue = (title, lines) =>
  text(
    ["## Error in Orchard", "", `**${title}** in **StallActivity**`, " Input dispatching timed out", ""],
    ["[View on Bugsnag](https://example.com/1)", "", "## Stacktrace", ""],
    lines.map((line) => `    ${line}`),
    ["", "*Created automatically via Bugsnag*"],
  );

export const buglyReport = (stack) =>
  text("ANR_EXCEPTION: ANR Broadcast of Intent { act=a.PICK }", frames(stack).map(withoutAt));

export function anrErrorLines(threads, type = "com.github.anrwatchdog.ANRError") {
  return [
    `${type}: Application Not Responding for at least 5000 ms.`,
    ...threads.flatMap(({ name, stack, state }) => [
      `Caused by: ${type}$$$_Thread: ${name} (state = ${state.toUpperCase()})`,
      ...frames(stack).map((line) => `\t${line}`),
    ]),
  ];
}

export function studioThread({ name, id, state, above = [], stack }) {
  return text(
    `"${name}@${id}" prio=5 tid=0x${(id % 97).toString(16)} nid=NA ${state === "BLOCKED" ? "waiting for monitor entry" : "waiting"}`,
    `  java.lang.Thread.State: ${state}`,
    above.map((line) => `\t ${line}`),
    stack.map((entry) => `\t  ${javaLine(entry, "Native.java:-1")}`),
    "",
  );
}

export function jstackThread({ name, tid, state, stack, owned = [] }) {
  return text(
    `"${name}" #${tid} prio=5 os_prio=0 cpu=3.10ms elapsed=9.20s tid=0x00007f00000${tid}a00 nid=0x${(900 + tid).toString(16)} waiting  [0x00007f0000001000]`,
    `   java.lang.Thread.State: ${state}`,
    stack.map((entry) => `\t${javaLine(entry, "java.base@17.0.2/Native Method")}`),
    owned
      ? ["", "   Locked ownable synchronizers:", ...(owned.length > 0 ? owned : ["None"]).map((each) => `\t- ${each}`)]
      : [],
    "",
  );
}

export const jstackDump = (threads) =>
  text("Full thread dump OpenJDK 64-Bit Server VM (17.0.2+8 mixed mode):", "") + threads.map(jstackThread).join("");

/** One hang in each form, by file name. */
export function exportSamples() {
  const [main, holder] = basketHang();
  const jvmMain = main.stack.map((entry) => entry.replace(/ held by.*/, ""));
  return {
    "crashlytics.txt": crashlyticsDownload([main, holder]),
    "play-console.txt": playThreads([main, holder]),
    "sentry.txt": sentryReport(NAPS),
    "bugsnag.md": bugsnagIssue("ANR", [
      "Thread.java:-2 - java.lang.Thread.sleep",
      `Basket.kt:31 - ${APP}.Basket.weigh`,
    ]),
    "bugly.txt": buglyReport(NAPS),
    "anr-watchdog.txt": text(anrErrorLines([thread("main", 1, NAPS, { state: "TIMED_WAITING" })])),
    "studio.txt": studioThread({ name: "main", id: 4100, state: "TIMED_WAITING", stack: NAPS }),
    "jstack.txt": jstackDump([
      { ...main, stack: jvmMain, state: "BLOCKED (on object monitor)" },
      { ...holder, state: "WAITING (parking)" },
    ]),
    "lone-stack.txt": text(frames(NAPS)),
  };
}
