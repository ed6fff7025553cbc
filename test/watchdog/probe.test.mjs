// One probe goes forward, from the queue through the monitors, and does not stop for the dumps. All input is constructed.
import { describe, expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { IDLE, javaLine, MESSAGE, serverDump, thread, watched } from "../support/dumps.mjs";
import { killRecords, logText, record, subjectOf } from "../support/logs.mjs";
import { changed, filesOf, history, inMessage, inMonitor } from "./histories.mjs";

const PLACES = {
  queue: inMessage("android.fg"),
  pool: inMonitor(13, "Watchdog$BinderThreadMonitor"),
  am: inMonitor(13, "am.ActivityManagerService"),
  wm: inMonitor(13, "wm.WindowManagerService"),
  next: inMessage("android.fg", "Barge"),
  running: watched("android.fg", ["com.android.server.Barge.count", "com.android.server.Barge$1.run", ...MESSAGE]),
  idle: watched("android.fg", IDLE),
};

function replayThrough(early, named, final, release = 12) {
  const hang = changed(history({ release, stuck: [PLACES[named]] }), "early", { threads: [PLACES[early]] });
  return incidentOf(filesOf(changed(hang, "final", { threads: [PLACES[final]] })));
}

test.each([
  ["queue", "am", "am", "confirmed"],
  ["am", "wm", "wm", "confirmed"],
  ["am", "am", "wm", "insufficient"],
  ["am", "am", "next", "insufficient"],
  ["am", "am", "idle", "insufficient"],
  ["queue", "queue", "am", "insufficient"],
  ["queue", "queue", "next", "insufficient"],
  ["queue", "am", "queue", "contradicted"],
  ["am", "queue", "wm", "contradicted"],
  ["am", "wm", "am", "contradicted"],
  ["am", "pool", "wm", "contradicted"],
  ["queue", "am", "pool", "contradicted"],
  ["idle", "am", "idle", "contradicted"],
])("early dump in %s, subject in %s, final dump in %s", async (early, named, final, verdict) => {
  expect((await replayThrough(early, named, final)).replay.verdict).toBe(verdict);
});

test("a wait that ended before the final dump keeps its start and its kill, and fits no other timeout", async () => {
  expect((await replayThrough("am", "am", "next")).replay).toMatchObject({
    reasons: [expect.stringContaining("seems to have ended just after OVERDUE")],
    hangBegan: { earliest: "2025-03-14T09:25:30", latest: "2025-03-14T09:26:00" },
    rounds: [{ action: "early-dump" }, { action: "kill" }],
    wouldFit: null,
  });
});

test.each([
  ["am", "am", "wm", "ActivityManagerService.monitor"],
  ["queue", "queue", "running", "Ferry.cross"],
  ["am", "wm", "wm", "WindowManagerService.monitor"],
])("through %s, %s and %s, the blame is in %s", async (early, named, final, frame) => {
  expect((await replayThrough(early, named, final)).root.frames.join()).toContain(frame);
});

test("a stack that has its name from the subject does not confirm it", async () => {
  const stuck = inMessage("android.io");
  const log = logText([record(67, "watchdog", subjectOf([stuck], 13))]);
  const { replay } = await incidentOf({ log, stack: `${stuck.stack.map((frame) => javaLine(frame)).join("\n")}\n` });
  expect(replay).toMatchObject({ verdict: "insufficient", reasons: [expect.stringContaining("with no header")] });
});

test("one checker that is stuck does not confirm a subject that also names an idle one", async () => {
  const io = inMessage("android.io");
  const { final } = filesOf(changed(history({}), "final", { named: [inMessage("android.ui"), io] }));
  expect((await incidentOf({ final })).replay.verdict).toBe("insufficient");
});

describe("with no subject", () => {
  const overdueIn = async (files) =>
    (await incidentOf(files)).checkers.filter(({ state }) => state === "OVERDUE").map(({ thread: name }) => name);
  const dump = (at, threads) => serverDump({ release: 11, at }, threads);

  test("a probe that went from the queue to a monitor is the one", async () => {
    expect(await overdueIn({ a: dump(30, [PLACES.queue]), b: dump(63, [PLACES.am]) })).toEqual(["android.fg"]);
  });

  test("a ten-minute checker is not, until its time has come", async () => {
    const slow = thread("PackageManager", 30, inMessage("main", "pm.PackageHandler").stack);
    const overdueAt = (at) => overdueIn({ a: dump(300, [slow]), b: dump(at, [slow, inMessage("android.ui")]) });
    expect([await overdueAt(420), await overdueAt(603)]).toEqual([["android.ui"], ["PackageManager"]]);
  });

  test("each stack of a kill block is of an OVERDUE checker", async () => {
    const stuck = [inMessage("android.ui"), thread("acme.radar", 31, PLACES.queue.stack)];
    expect(await overdueIn({ log: logText(killRecords(74, stuck).slice(1)) })).toEqual(["android.ui", "acme.radar"]);
  });
});
