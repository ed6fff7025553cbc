import { expect, test } from "vitest";
import { javaDump, thread } from "../../support/dumps.mjs";
import { APP, basketHang, frames, NAPS, playThreads, spaced, text } from "../../support/exports.mjs";
import { read } from "../../support/exports-reading.mjs";

test.each([
  ["English", undefined],
  ["German", (at, type, owner) => `Der Hauptthread wartet auf die Sperre ${at} (${type}), die Thread ${owner} hält.`],
  ["Japanese", (at, type, owner) => `スレッド ${owner} が保持しているロック${at}（${type}）を待っています。`],
  [
    "Turkish",
    (at, type, owner) => `${owner}. iş parçacığındaki ${at} (${type}) kilidi bekleniyor. [Bilgi](https://a.b/v2)`,
  ],
  ["Arabic", (at, type) => `تنتظر القفل ${at} (${type}) لدى السلسلة ١٧.`],
])("the lock sentence in %s", async (_, sentence) => {
  const { sets, threads, warnings } = await read(playThreads(basketHang(), sentence));
  expect(sets).toMatchObject([{ exportedBy: "Play Console", isReportedAnr: true }]);
  expect(threads[0].locks).toMatchObject([
    { action: "wanted", address: "0x0c0ffee1", type: `${APP}.Basket`, ownerTid: 17, frame: 0, line: 3, spelling: null },
  ]);
  expect(warnings).toEqual([]);
});

test("a sentence with no owner, or with two numbers, names none", async () => {
  for (const rest of ["", " for 5 s, thread 17"]) {
    const { threads } = await read(playThreads(basketHang(), (at, type) => `It waits for ${at} (${type})${rest}.`));
    expect(threads[0].locks).toMatchObject([{ address: "0x0c0ffee1", ownerTid: null }]);
  }
});

test("prose about a lock, apart from the stack, is no lock line", async () => {
  const paste = text(
    '"main" tid=1 Runnable',
    "at a.B.c (B.java:1)",
    "",
    "Notes:",
    "Once 0x0c0ffee1 (a.B) was with 17.",
  );
  expect((await read(paste)).threads).toMatchObject([{ locks: [] }]);
});

test("states are ART's, and Blocked needs no lock line", async () => {
  const paste = text(
    '"main" prio=5 tid=1 Blocked',
    "at a.B.c (B.java)",
    '"t" tid=2 Timed Waiting',
    "at a.B.d (B.java:2)",
  );
  const { sets, threads } = await read(paste);
  expect(sets[0].exportedBy).toBe("Play Console");
  expect(threads).toMatchObject([{ state: "Blocked", locks: [] }, { state: "TimedWaiting" }]);
});

test("the console's own finding of a deadlock is kept", async () => {
  const finding = 'The "main" (tid=1), "price sync: 2" (tid=17) threads are in a deadlock.';
  const { dumps } = await read(text("Report 1 of 3", finding, "") + playThreads(basketHang().slice(0, 1)));
  expect(dumps[0].statedDeadlocks).toMatchObject([
    {
      quote: { line: 2 },
      threads: [
        { name: "main", tid: 1 },
        { name: "price sync: 2", tid: 17 },
      ],
    },
  ]);
});

test("a copy that lacks main's header goes on past a remark, and keeps the threads below", async () => {
  const [top, ...rest] = frames(NAPS).map(spaced);
  const copy = text("[Android 14 (SDK 34)]", "", top, "", "Dieser Aufruf dauert zu lange.", "", rest, "");
  const { threads, warnings } = await read(copy + playThreads(basketHang().slice(1)));
  expect(threads.map(({ name, java }) => [name, java.length])).toEqual([
    ["main", NAPS.length],
    ["price sync: 2", 6],
  ]);
  expect(warnings).toEqual([]);
});

test("withheld frames leave the stack marked as cut", async () => {
  const { threads, warnings } = await read(text('"main" tid=1 Runnable', "at a.B.c (B.java:1)", "at <private>"));
  expect([threads[0].isCut, threads[0].java.length, warnings]).toEqual([true, 1, []]);
});

test("a device's dump is no export, however its frames are spaced", async () => {
  const { sets } = await read(javaDump({}, [thread("main", 1, NAPS)]).replaceAll("(Thread.java", " (Thread.java"));
  expect(sets).toMatchObject([{ exportedBy: null, isReportedAnr: false }]);
});

test("the console's crash is no hang", async () => {
  expect((await read(text("Exception java.lang.NullPointerException:", frames(NAPS).map(spaced)))).sets).toEqual([]);
});
