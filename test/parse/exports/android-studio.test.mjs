import { expect, test } from "vitest";
import { incidentOf } from "../../support/analysis.mjs";
import { holds, lock, SLEEP } from "../../support/dumps.mjs";
import { BASKET, frames, studioThread, text } from "../../support/exports.mjs";
import { read } from "../../support/exports-reading.mjs";

const SCALE = lock(0x2a2, "a.Scale");
const release = (owner, object) => `waiting for ${owner} to release lock on ${object}`;

test("two blocked threads name each other", async () => {
  const blocked = (name, id, other, wanted, held) =>
    studioThread({
      name,
      id,
      state: "BLOCKED",
      above: [`blocks ${other}`, release(other, wanted)],
      stack: [`a.B.${name}`, holds(held)],
    });
  const dump = blocked("main", 4100, "sync@4200", BASKET, SCALE) + blocked("sync", 4200, "main@4100", SCALE, BASKET);
  const { sets, threads, warnings } = await read(dump);
  expect(sets).toMatchObject([{ exportedBy: "Android Studio", isReportedAnr: false }]);
  expect(threads[0]).toMatchObject({ name: "main", locks: [{ action: "wanted", ownerTid: threads[1].tid }, {}] });
  expect(warnings).toEqual([]);
  expect(await incidentOf({ dump })).toMatchObject({ kind: "snapshot", cause: "monitor-deadlock" });
});

test("recent versions name the lock by its decimal id", async () => {
  const above = [release("sync@4200", "instance of a.Scale(id=674)")];
  const { threads } = await read(studioThread({ name: "main", id: 4100, state: "BLOCKED", above, stack: ["a.B.c"] }));
  expect(threads[0].locks).toMatchObject([{ action: "wanted", address: "0x2a2", type: "a.Scale", ownerTid: 4200 }]);
});

test("a thread in Object.wait wants no lock, though another holds its monitor", async () => {
  const above = ["blocks main@4100", release("sync@4200", SCALE)];
  const { threads } = await read(
    studioThread({ name: "main", id: 4100, state: "WAITING", above, stack: ["!java.lang.Object.wait", "a.B.c"] }),
  );
  expect(threads).toMatchObject([{ state: "Waiting", locks: [{ action: "waiting-on", ownerTid: null }] }]);
});

test("line -1 is a native method, so that a runnable thread there is in native code", async () => {
  const { threads } = await read(
    studioThread({ name: "main", id: 4100, state: "RUNNABLE", stack: ["!a.Disk.read", "a.B.c"] }),
  );
  expect(threads).toMatchObject([{ state: "Native", java: [{ isNativeMethod: true }, { isNativeMethod: false }] }]);
});

test("a header with no tid", async () => {
  const { threads } = await read(
    text('"sync@830" daemon prio=5 sleeping', "java.lang.Thread.State: TIMED_WAITING", frames(SLEEP)),
  );
  expect(threads).toMatchObject([{ name: "sync", tid: 830, state: "Sleeping" }]);
});
