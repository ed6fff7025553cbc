import { expect, test } from "vitest";
import { SLEEP } from "../../support/dumps.mjs";
import { frames, NAPS, text } from "../../support/exports.mjs";
import { read, symbolsOf } from "../../support/exports-reading.mjs";

test.each([
  ["main (BLOCKED)", "Blocked"],
  ["main (timed waiting)", "TimedWaiting"],
  ['"main" Id=1 BLOCKED on a.B@1f owned by "sync" Id=9', "Blocked"],
  ['Thread[2]: Id=1 Name="main" State=WAITING', "Waiting"],
  ['"main" TIMED_WAITING', "TimedWaiting"],
  ['main" prio=5 tid=1 Suspended', "Suspended"],
  ["main prio=5 tid=1 Blocked", "Blocked"],
  ['The trace says: "main" prio=5 tid=1 Blocked', "Blocked"],
])("the header %s", async (header, state) => {
  expect((await read(text(header, "at a.B.c(B.java:1)"))).threads).toMatchObject([{ name: "main", state, java: [{}] }]);
});

test("words in the shape of a header, with no frames below, are no thread", async () => {
  expect((await read("Status (blocked)\n")).threads).toEqual([]);
});

test("a home-made header in a crash report heads no hang", async () => {
  expect((await read(text("java.io.IOException: full", frames(SLEEP), "main (RUNNABLE)", frames(NAPS)))).sets).toEqual(
    [],
  );
});

test("frames that are numbered, or that GitHub took for links", async () => {
  const lines = [
    "acme/orchard#1 pc 00001c40  /system/lib/libc.so (read+8)",
    "3. at a.B.c(B.java:1)",
    "#4 a.B.d(B.kt:2)",
    "atcom.a.B.e(B.kt:3)",
  ];
  const { threads } = await read(text('"main" prio=5 tid=1 Native', lines));
  expect(threads.map(symbolsOf)).toEqual([["read", "a.B.c", "a.B.d", "com.a.B.e"]]);
});

test.each([
  ["... ...", true],
  ["[…]", true],
  ["... 8 frames omitted", true],
  ["... repeated 4 times", false],
])("%s leaves frames out: %s", async (line, isCut) => {
  expect((await read(text('"main" prio=5 tid=1 Runnable', "at a.B.c(B.java:1)", line))).threads).toMatchObject([
    { isCut },
  ]);
});

test("dots after a whole stack stand for other threads", async () => {
  expect((await read(text('"main" prio=5 tid=1 Sleeping', frames(NAPS), "..."))).threads[0].isCut).toBe(false);
});

test("a frame or a header that cannot be read is a warning with its line, and takes nothing else with it", async () => {
  const { threads, warnings } = await read(
    text(
      ['"main" prio=5 tid=1 Runnable', "at a.B.c(B.java:1)", "B.java:9 in some function", "at a.B.e(B.java:3)"],
      ['"sync" (id: tid 7)', "at a.Disk.read(Native method)", "at a.Disk.load(Disk.java:4)"],
    ),
  );
  expect(threads.map(symbolsOf)).toEqual([["a.B.c", "a.B.e"]]);
  expect(warnings.map(({ kind, line }) => `${kind} ${line}`).sort()).toEqual([
    "incomplete 3",
    "incomplete 5",
    "incomplete 6",
  ]);
});
