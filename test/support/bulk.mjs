// Large constructed inputs, for the benchmarks and for tests of size.
import {
  CONDITION,
  holds,
  IDLE,
  IDLE_BINDER,
  javaDump,
  lock,
  MESSAGE,
  S,
  SLEEP,
  thread,
  wants,
  watched,
} from "./dumps.mjs";
import { anrRecords, bugreport, killRecords, logText, record } from "./logs.mjs";
import { deadlock } from "./stories.mjs";

const range = (length, make) => Array.from({ length }, (_, index) => make(index));
const APP = { pid: 4100, name: "com.example.notes" };

/** A small seeded generator, so that every run measures the same bytes. */
export function randomOf(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

export function manyThreads(total, process = APP) {
  const worker = (index) =>
    thread(
      `codec-${index % 5}`,
      index + 2,
      index % 3 ? [...CONDITION, `#libcodec.so codec::Worker${index % 5}::loop()`] : IDLE,
    );
  return javaDump(process, [
    thread("main", 1, [...SLEEP, "com.example.notes.Editor.save", ...MESSAGE]),
    ...range(total - 1, worker),
  ]);
}

/** One of many ANR files of a device: the app's 60 threads, and system_server's 150. */
export function anrFileNumber(index) {
  const at = index * 120;
  const app = manyThreads(60, { pid: 2000 + index, name: `com.example.app${index % 9}`, at });
  const pool = range(150, (tid) => thread(`binder:1200_${tid}`, tid + 2, tid % 5 ? IDLE : IDLE_BINDER));
  const server = javaDump({ at: at + 1 }, [watched("main", IDLE), ...pool]);
  return `Subject: Input dispatching timed out\n\n${app}\n${server}`;
}

/** Each thread waits for the next, and the last sleeps. */
export function lockChain(total) {
  const stackOf = (tid) => [
    ...(tid === total ? SLEEP : ["com.example.notes.Store.get", wants(lock(tid + 1), tid + 1)]),
    "com.example.notes.Store.sync",
    holds(lock(tid)),
    ...MESSAGE,
  ];
  return javaDump(
    APP,
    range(total, (index) => thread(index ? `worker-${index}` : "main", index + 1, stackOf(index + 1))),
  );
}

export function logOfKills(total) {
  const main = watched("main", [...SLEEP, `${S}.SystemServer.startOtherServices`]);
  return logText(range(total, (index) => killRecords(index * 100, [main], { pid: 1000 + (index % 500) })));
}

export function logOfAnrs(total) {
  return logText(
    range(total, (index) => anrRecords(index * 7, { name: `com.example.app${index % 9}`, pid: 2000 + (index % 500) })),
  );
}

export function logOfPrecursors(total) {
  const messages = [
    ["Looper", "Slow dispatch took 412ms android.ui h=android.os.Handler c=null m=0"],
    [
      "system_server",
      "Long monitor contention with owner main (1200) at void a.B.c()(B.java:1) waiters=0 in void a.B.d() for 1.250s",
    ],
    ["HidlServiceManagement", "Waited one second for android.hardware.light@2.0::ILight/default"],
    ["IPCThreadState", "binder thread pool (31 threads) starved for 140 ms"],
  ];
  return logText([
    range(total, (index) => record((index - total) / 100, ...messages[index % 4], { level: "W" })),
    deadlock().records,
  ]);
}

const WORDS =
  "state update request session display network package window result enabled finished handle buffer config".split(" ");
const TAGS = [
  "ActivityManager",
  "WifiService",
  "SurfaceFlinger",
  "chatty",
  "PackageManager",
  "AudioFlinger",
  "NetworkMonitor",
  "healthd",
];

/** The text of a bugreport in parts: a third service dumps, a megabyte or so of idle threads, the rest log. */
export function* bugreportParts(megabytes) {
  const random = randomOf(1);
  const words = (count) =>
    range(count, () => (random(6) ? WORDS[random(WORDS.length)] : `id=${random(5000)}`)).join(" ");
  const noise = logText(
    range(10_000, (index) =>
      record(-900 + index / 20, TAGS[random(TAGS.length)], words(3 + random(8)), {
        pid: 900 + random(40) * 10,
        level: "DIIW"[random(4)],
      }),
    ),
    "uid",
  );
  const services = `${range(15_000, () => `${" ".repeat(random(4) * 2)}${words(3 + random(8))}`).join("\n")}\n`;
  const idle = range(50, (index) =>
    javaDump(
      { pid: 6000 + index, name: `com.example.app${index}`, at: 200 },
      range(25, (tid) => thread(`pool-${tid}`, tid + 1, tid % 2 ? IDLE : IDLE_BINDER)),
    ),
  );
  const { log, final } = deadlock();
  const sections = {
    "SYSTEM LOG (logcat)": `<log>${log}`,
    "VM TRACES JUST NOW (/data/anr/dumptrace)": idle.join(""),
    "VM TRACES AT LAST ANR (/data/anr/anr)": final,
    "DUMPSYS (dumpsys)": "<services>",
  };
  const [head, middle, tail] = bugreport(sections).split(/<log>|<services>/);
  const bytes = megabytes * 1e6 - middle.length;
  yield head;
  yield* range(Math.round((bytes * 2) / 3 / noise.length), () => noise);
  yield middle;
  yield* range(Math.round(bytes / 3 / services.length), () => services);
  yield tail;
}
