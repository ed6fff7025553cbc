import { expect, test } from "vitest";
import { incidentOf } from "../../support/analysis.mjs";
import {
  APP,
  basketHang,
  CRASHLYTICS_HEAD,
  crashlyticsDownload,
  crashlyticsThread,
  frames,
  NAPS,
  spaced,
  text,
  withoutAt,
} from "../../support/exports.mjs";
import { read, symbolsIn, symbolsOf } from "../../support/exports-reading.mjs";

test("a download gives its process, its time and the lock in a header", async () => {
  const download = crashlyticsDownload(basketHang());
  const { sets, dumps, threads, warnings } = await read(download);
  expect(sets).toMatchObject([{ exportedBy: "Crashlytics", isReportedAnr: true, subject: null }]);
  expect(dumps).toMatchObject([{ name: APP, pid: 5200, isPartial: true, time: { ms: Date.UTC(2025, 2, 14, 9, 26) } }]);
  expect(threads).toMatchObject([
    {
      state: "Blocked",
      locks: [{ action: "wanted", address: "0x0c0ffee1", type: `${APP}.Basket`, ownerTid: 17, line: 7 }],
    },
    { name: "price sync: 2", tid: 17, sysTid: 5216, state: "Waiting", locks: [] },
  ]);
  expect(warnings).toEqual([]);
  expect(await incidentOf({ download })).toMatchObject({ root: { thread: "price sync: 2" } });
});

test.each([
  ["main (timed waiting): tid=1 systid=70", { name: "main", state: "TimedWaiting", sysTid: 70 }],
  ["main (native) tid=1 systid=70 Root blocking:", { name: "main", state: "Native" }],
  ["main (waiting for gc to complete):tid=1 systid=70", { state: "WaitingForGcToComplete" }],
  ["Okio (2) Watchdog (unknown):tid=9 systid=78", { name: "Okio (2) Watchdog", state: null, tid: 9 }],
])("the header %s", async (header, fields) => {
  expect((await read(text(header, "at a.B.c(B.java:1)"))).threads).toMatchObject([fields]);
});

test("a header that the page broke into lines", async () => {
  const header = ["main (blocked)", "tid=1 systid=70", "| waiting to lock <0x0a> (a.B) held by thread 7"];
  expect((await read(text(header, "a.B.c (B.java:1)"))).threads).toMatchObject([
    { tid: 1, sysTid: 70, state: "Blocked", locks: [{ ownerTid: 7 }], java: [{}] },
  ]);
});

test("the top frame of a native thread is a native method, though it is printed with a file", async () => {
  const { threads } = await read(
    text("main (native):tid=1", "at a.Zip.open(Zip.java)", "io (blocked):tid=2", "at a.Zip.open(Zip.java)"),
  );
  expect(threads.map(({ java }) => java[0].isNativeMethod)).toEqual([true, false]);
});

test("frames selected on the page are main's, across a remark", async () => {
  const [top, ...rest] = frames(NAPS.slice(0, 4)).map(withoutAt).map(spaced);
  const { sets, threads, warnings } = await read(
    text("0 libc.so nanosleep + 12", "1 libart.so art::Monitor::Wait(long) + 80", top, "This call may be slow.", rest),
  );
  expect(sets).toMatchObject([{ exportedBy: "Crashlytics", isReportedAnr: true }]);
  expect(threads.map(symbolsOf)).toEqual([["nanosleep", "art::Monitor::Wait", ...symbolsIn(NAPS.slice(0, 4))]]);
  expect(threads[0]).toMatchObject({ name: "main", native: [{ library: "libc.so", spelling: null }, { number: 1 }] });
  expect(warnings).toEqual([]);
});

test("two reports in one paste are two ANRs", async () => {
  const report = basketHang().map(crashlyticsThread).join("");
  expect((await read(report + report)).sets.map(({ dumps }) => dumps[0].threads.length)).toEqual([2, 2]);
});

test.each(["Fatal Exception: java.lang.IllegalStateException: empty", "Crashed: Thread: SIGSEGV  0x0000000000000008"])(
  "the download of a crash is no hang: %s",
  async (heading) => {
    const download = CRASHLYTICS_HEAD + text(heading, frames(NAPS), "", "pool-1:", frames(NAPS));
    expect((await read(download)).sets).toEqual([]);
  },
);
