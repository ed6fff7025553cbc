// What a few pasted lines still show. All of it is constructed.
import { expect, test } from "vitest";
import { headline } from "../../src/render/phrases.ts";
import { incidentOf } from "../support/analysis.mjs";
import { javaDump, MESSAGE, watched } from "../support/dumps.mjs";
import { logText, record, watchdogKill } from "../support/logs.mjs";

const SUBJECT = "Blocked in handler on ui thread (android.ui)";

test.each([
  [8800, "killed"],
  [1200, "unknown"],
])("a boot step of pid %i after OVERDUE makes the outcome %s", async (pid, outcome) => {
  const log = logText([
    record(0, "watchdog", SUBJECT),
    record(20, "boot_progress_pms_ready", "5123", { pid, tid: pid }),
  ]);
  expect(await incidentOf({ log })).toMatchObject({ outcome });
});

test("a subject in lower case keeps all its checkers", async () => {
  const log = `w/watchdog( 1200): *** watchdog killing system process: ${SUBJECT.toLowerCase()}, blocked in handler on main thread (main)\n`;
  expect((await incidentOf({ log })).subject).toBe(`${SUBJECT}, Blocked in handler on main thread (main)`);
});

test("a line break after ANR is found deep in a log", async () => {
  const chatter = Array.from({ length: 260 }, () => record(0, "Wifi", "scan done"));
  const log = `${logText([chatter, record(1, "Reporter", "upload: ANR")])}in a.b (a.b/.Edit)\n${logText(chatter)}`;
  expect(await incidentOf({ log })).toMatchObject({ kind: "anr", process: { name: "a.b" } });
});

test.each([
  "executing service a.notes/.Sync",
  "Broadcast of Intent { act=a.b.RING dat=content://a.files/x cmp=a.notes/.Bell }",
  "Input dispatching timed out (3b10c7e a.notes/a.notes.Edit (server) is not responding)",
])("the app is named from the reason %s", async (reason) => {
  expect(headline(await incidentOf({ note: `Reason: ${reason}\n` }))).toMatch(/^ANR in a\.notes/);
});

test.each([
  [SUBJECT, true],
  [`${SUBJECT} for 61s`, false],
])("of a lone dump under %s, it is %s that it may be an early one", async (subject, isInDoubt) => {
  const dump = javaDump({}, [watched("android.ui", ["a.Ledger.flush", ...MESSAGE])]).replace(/^Build f.*\n/m, "");
  const { replay } = await incidentOf({ dump: `Subject: ${subject}\n\n${dump}` });
  expect(replay.reasons.some((reason) => reason.includes("may be an early dump"))).toBe(isInDoubt);
});

test("a vendor's interface is served by its HAL", async () => {
  const call = [
    "!android.os.BinderProxy.transactNative",
    "vendor.acme.hardware.oven.IOven$Stub$Proxy.heat",
    ...MESSAGE,
  ];
  const { summary, missing } = await incidentOf({ log: watchdogKill({ blocked: [watched("android.io", call)] }).log });
  expect(summary).toContain("the vendor HAL that serves vendor.acme.hardware.oven from");
  expect(missing).toContainEqual(expect.stringContaining("lshal"));
});
