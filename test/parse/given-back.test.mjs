// Whatever a Collect line asks for can be given back as input. All outputs are constructed, in the tools' own shapes.
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { COLLECTABLES } from "../../src/diagnose/words/collect.ts";
import { incidentOf, incidentsOf, reportOf } from "../support/analysis.mjs";
import {
  binderState,
  FILE_WRITE,
  IDLE,
  javaDump,
  MESSAGE,
  nativeDump,
  TIDS,
  thread,
  watched,
} from "../support/dumps.mjs";
import { basketHang, crashlyticsDownload, text } from "../support/exports.mjs";
import { bugreport, dropboxEntry, logText, record, watchdogKill, zip } from "../support/logs.mjs";

const story = watchdogKill({ blocked: [watched("android.io", [...FILE_WRITE, "a.Ledger.flush", ...MESSAGE])] });
const HANG = { log: story.log, final: story.final };
const TID = 1200 + TIDS["android.io"] - 1;
const KERNEL_STACK = ["[<0>] pipe_write+0x498/0x6d0", "[<0>] vfs_write+0x352/0x3f0", "[<0>] ksys_write+0xb7/0xf0"];
const psi = (avg10) => ["some", "full"].map((scope) => `${scope} avg10=${avg10}.00 avg60=1.00 avg300=1.00 total=100`);
const grepped = (path, lines) => lines.map((line) => `${path}:${line}`);
const binary = (start) => Buffer.concat([Buffer.from(start, "latin1"), Buffer.alloc(400, 1)]);

const APP_TRACE = javaDump({ pid: 4100, name: "a.b" }, [thread("main", 1, IDLE)]);

const TOP_HEAD = [
  "Threads: 4 total,   2 running,   2 sleeping,   0 stopped,   0 zombie",
  "  Mem:  3886752K total,  3710956K used,   175796K free,     2760K buffers",
  "400%cpu 190%user   0%nice  10%sys 160%idle  40%iow   0%irq   0%sirq   0%host",
];
const topRow = (id, percent, names) =>
  `${String(id).padStart(5)} u0_a7        20   0  18G 213M 163M R ${percent}   5.6   0:08.09 ${names}`;
const TOP = text(
  TOP_HEAD,
  "  TID USER         PR  NI VIRT  RES  SHR S[%CPU] %MEM     TIME+ THREAD          PROCESS",
  topRow(7731, "99.0", "Jit thread pool com.example.maps"),
  topRow(7710, "81.0", "om.example.maps com.example.maps"),
  topRow(1200, " 2.0", "system_server   system_server"),
);

/** For each way of collecting that a line names: the file that comes of it, and what it is listed as. */
const OUTPUTS = [
  [/adb bugreport/, "bugreport", "a.zip", () => zip({ "a.txt": bugreport({ "SYSTEM LOG": story.log }) })],
  [/pull \/data\/anr(?! \()|kill -3/, "traces", "anr_2025-03-14-09-26-30-200", () => story.early],
  [/getTraceInputStream/, "traces", "trace", () => APP_TRACE],
  [/pull <name>/, "traces", "anr_2025-03-14-09-26-30-200.gz", () => gzipSync(APP_TRACE)],
  [/list of all threads|other reports/, "export", "report.txt", () => crashlyticsDownload(basketHang())],
  [/adb logcat/, "logcat", "logcat.txt", () => logText([record(1, "Wifi", "scan done")])],
  [/dmesg/, "kernel", "dmesg.txt", () => "[    1.204000] init: starting service 'oven'...\n"],
  [/dumpsys dropbox/, "dropbox", "dropbox.txt", () => dropboxEntry(story.final, { subject: story.subject })],
  [
    /binder_logs/,
    "binder",
    "transactions",
    () =>
      `binder transactions:\n${binderState([
        [1200, 1290],
        [610, 611],
      ])}`,
  ],
  [
    /debuggerd -b/,
    "traces",
    "ovend.txt",
    () => nativeDump({ pid: 610, name: "/bin/ovend" }, [thread("a", 1, ["#libc.so read"])]),
  ],
  [
    /grep -H \. \/proc\/<tid>\/comm \/proc\/<tid>\/stack/,
    "kernel-stack",
    "out.txt",
    () => text(`/proc/${TID}/comm:android.io`, grepped(`/proc/${TID}/stack`, KERNEL_STACK)),
  ],
  [/top -b -n 1 -H/, "load", "top.txt", () => TOP],
  [
    /grep -H \. \/proc\/pressure/,
    "load",
    "psi.txt",
    () => text(grepped("/proc/pressure/io", psi(7)), grepped("/proc/pressure/memory", psi(3))),
  ],
  [
    /dumpsys meminfo/,
    "remarks",
    "meminfo.txt",
    () =>
      "Applications Memory Usage (in Kilobytes):\nUptime: 9 Realtime: 9\n\nTotal PSS by process:\n    201,000K: system (pid 1200)\n",
  ],
  [
    /ss -ap/,
    "remarks",
    "ss.txt",
    () =>
      'Netid State  Recv-Q Send-Q Local Address:Port Peer Address:Port\nu_str ESTAB  0      0      * 4100 * 4101 users:(("ovend",pid=610,fd=7))\n',
  ],
  [
    /lsof/,
    "remarks",
    "lsof.txt",
    () =>
      text(
        "COMMAND     PID       USER   FD      TYPE   DEVICE  SIZE/OFF  NODE NAME",
        "ovend       610       root  mem       REG    253,0    940000    12 /system/lib64/libc.so",
        "ovend       610       root    3r     FIFO     0,12       0t0  4100 pipe:[4100]",
      ),
  ],
  [/anr_fd_/, "descriptors", "anr_fd_1", () => "/proc/1200/fd/1011\tanon_inode:sync_file\n"],
  [/perfetto/, null, "hang", () => binary("\n\x12\x82\x47\x7a\x76\xb2\x8d\x42\xba\x81\xdc\x33\x32\x6d\x57\xa0\x79")],
  [/dumpheap|heap dump/, null, "heap.hprof", () => binary("JAVA PROFILE 1.0.3\0")],
  [/CPU profile/, null, "cpu.trace", () => binary("*version\n3\n")],
];

test("every way of collecting has an output below", () => {
  const ways = Object.values(COLLECTABLES).flatMap(({ platform, app, console }) => [platform, app, console]);
  const choices = ways.flatMap((way) => way?.split(", or ") ?? []);
  expect(choices.filter((way) => !OUTPUTS.some(([pattern]) => pattern.test(way)))).toEqual([]);
});

test.each(OUTPUTS)("what comes of %s is taken with no warning", async (_, kind, name, make) => {
  const { warnings, sources } = await reportOf({ ...HANG, [name]: await make() });
  expect(warnings).toEqual([]);
  if (kind) expect(sources.find(({ file }) => file.startsWith(name)).kinds).toContain(kind);
});

describe("a daemon that was dumped after the kill", () => {
  const call = ["!android.os.BinderProxy.transactNative", "a.IOven$Stub$Proxy.heat", ...MESSAGE];
  const { log } = watchdogKill({ blocked: [watched("android.io", call)] });
  const serving = (method, at) =>
    nativeDump({ pid: 610, name: "/bin/ovend", at }, [
      thread("binder:610_1", 1, [
        "#libc.so __ioctl",
        `#ovend oven::Oven::${method}`,
        "#ovend oven::BnOven::onTransact",
      ]),
    ]);

  test("is asked for after the Watchdog's own traces", async () => {
    expect((await incidentOf({ log })).missing[0]).toMatch(/^The thread dumps/);
  });

  test("joins the hang if it still serves the call", async () => {
    expect(await incidentsOf({ log, ovend: serving("heat", 200) })).toMatchObject([
      { root: { thread: "binder:610_1" }, summary: expect.stringMatching(/ovend are from \d+ s later/) },
    ]);
  });

  test.each([
    ["serves another", serving("cool", 200)],
    ["was dumped an hour later", serving("heat", 3600)],
  ])("does not if it %s", async (_, ovend) => {
    expect((await incidentsOf({ log, ovend }))[0].root.thread).toBe("android.io");
  });
});

describe("a kernel stack", () => {
  test("is asked for where a write may be to a pipe", async () => {
    expect(await incidentOf(HANG)).toMatchObject({
      cause: "disk-io",
      missing: expect.arrayContaining([expect.stringMatching(/kernel stack/)]),
    });
  });

  test.each([
    ["from grep", "out.txt", grepped(`/proc/${TID}/stack`, KERNEL_STACK)],
    ["under its command", "out.txt", [`$ adb shell cat /proc/1200/task/${TID}/stack`, KERNEL_STACK]],
    [
      "with a module's frame, under its command",
      "out.txt",
      [`$ cat /proc/${TID}/stack`, "[<0>] hook+0x10/0x40 [oven]", KERNEL_STACK],
    ],
    ["in a file named for its thread", `stack-${TID}.txt`, KERNEL_STACK],
  ])("%s joins its thread", async (_, name, lines) => {
    expect(await incidentOf({ ...HANG, [name]: text(lines) })).toMatchObject({ cause: "pipe-blocked-io" });
  });

  test("of another thread, or of none, does not", async () => {
    const other = text(grepped("/proc/999/stack", KERNEL_STACK));
    const { incidents, warnings } = await reportOf({ ...HANG, other, "out.txt": text(KERNEL_STACK) });
    expect([incidents, warnings]).toMatchObject([
      [{ cause: "disk-io" }],
      [
        { file: "other", message: expect.stringContaining("999 could not be tied") },
        { file: "out.txt", message: expect.stringContaining("names no thread") },
      ],
    ]);
  });

  test("alone gives no all-clear", async () => {
    const { warnings } = await reportOf({ out: text(grepped("/proc/999/stack", KERNEL_STACK)) });
    expect(warnings).toMatchObject([{ kind: "unread-hang" }]);
  });
});

describe("a kernel stack beside a kill's log, which has no thread ids", () => {
  const writing = (name) => watched(name, [...FILE_WRITE, "a.Ledger.flush", ...MESSAGE]);
  const { log: ofTwo } = watchdogKill({ blocked: [writing("android.io"), writing("android.ui")] });
  const stack = grepped("/proc/5000/stack", KERNEL_STACK);
  const psRow = (pid) => `system  ${pid}  5000  640 15822140 412008 pipe_write 0 S android.io`;
  const asksAgain = ({ missing }) => missing.some((line) => line.includes("kernel stack"));

  test.each([
    ["comm", ["/proc/5000/comm:android.io", stack]],
    ["a row of ps", [psRow(1200), "a:/ # cat /proc/1200/task/5000/stack", KERNEL_STACK]],
    ["a row of ps and the prompt", [psRow(1200), "a:/proc/1200/task/5000 # cat stack", KERNEL_STACK]],
  ])("is tied by %s", async (_, lines) => {
    const { incidents, warnings } = await reportOf({ log: story.log, out: text(...lines) });
    expect([incidents, warnings]).toMatchObject([[{ cause: "pipe-blocked-io" }], []]);
  });

  test("in a driver leaves no need for the native stack", async () => {
    const driver = [
      "[<0>] wait_for_completion+0xa0/0x138",
      "[<0>] oven_send+0x8c/0x140 [oven]",
      "[<0>] vfs_ioctl+0x2c/0x50",
    ];
    const { cause, missing } = await incidentOf({
      log: watchdogKill({ blocked: [watched("android.io", ["!a.Oven.nativeHeat", "a.Oven.heat", ...MESSAGE])] }).log,
      out: text(psRow(1200).replace(" S ", " D "), grepped("/proc/5000/stack", driver)),
    });
    expect([cause, missing.filter((line) => line.includes("native stack"))]).toEqual(["native-wait", []]);
  });

  test("is not denied by the replay", async () => {
    const log = story.log.slice(story.log.lastIndexOf("\n", story.log.indexOf("*** WATCHDOG")) + 1);
    const { replay } = await incidentOf({ log, out: text(stack) });
    expect(replay.reasons[0]).toMatch(/The kernel stack of android\.io shows where/);
  });

  test.each([
    ["an id", stack],
    ["nothing", ["here it is", KERNEL_STACK]],
  ])("with %s to name it, is guessed to be the only thread's", async (_, lines) => {
    expect(await reportOf({ log: story.log, out: text(...lines) })).toMatchObject({
      incidents: [{ cause: "pipe-blocked-io" }],
      warnings: [{ message: expect.stringMatching(/android\.io.*a guess/) }],
    });
  });

  test.each([
    ["of two threads", ofTwo, stack],
    ["from another process", story.log, [psRow(77), stack]],
    ["with another name", story.log, ["/proc/5000/comm:oven", stack]],
  ])("%s is reported, and not asked for again", async (_, log, lines) => {
    const { incidents, warnings } = await reportOf({ log, out: text(...lines) });
    expect([incidents[0].cause, asksAgain(incidents[0])]).toEqual(["disk-io", false]);
    expect(warnings).toMatchObject([{ message: expect.stringContaining("could not be tied") }]);
  });
});

describe("figures with no time", () => {
  const pressure = text("$ adb shell cat /proc/pressure/io /proc/pressure/memory", psi(7), psi(3));

  test("describe the one hang", async () => {
    expect((await incidentOf({ ...HANG, top: TOP, pressure })).load).toMatchObject({
      totalPercent: 60,
      iowaitPercent: 10,
      processes: [{ name: "com.example.maps", pid: 7710, percent: 180 }, { pid: 1200 }],
      pressure: ["io", "io", "memory", "memory"].map((resource) => ({ resource, avg10: resource === "io" ? 7 : 3 })),
    });
  });

  test("lose only the row that is cut short, and say so", async () => {
    const top = TOP.replace(/^ 7710/m, " 7720 u0_a7        20   0  18G 21\n$&");
    const { incidents, warnings } = await reportOf({ ...HANG, top });
    expect(incidents[0].load.processes).toMatchObject([{ pid: 7710, percent: 180 }, { pid: 1200 }]);
    expect(warnings).toMatchObject([{ kind: "incomplete", file: "top", line: 6 }]);
  });

  test("describe neither of two", async () => {
    const incidents = await incidentsOf({ ...HANG, top: TOP, anr: crashlyticsDownload(basketHang()) });
    expect(incidents.map(({ load }) => load)).toEqual([null, null]);
  });
});
