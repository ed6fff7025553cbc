import { describe, expect, test } from "vitest";
import { captureOf, incidentsOf, reportOf } from "../support/analysis.mjs";
import { IDLE, javaDump, nativeDump, thread } from "../support/dumps.mjs";
import { anrRecords, bugreport, dropboxEntry, logText, record, zip } from "../support/logs.mjs";
import { deadlock } from "../support/stories.mjs";

const { log, final, subject } = deadlock();
const healthy = logText(Array.from({ length: 300 }, (_, at) => record(at, "Wifi", "scan done")));
const unreadIn = async (files) => (await reportOf(files)).warnings.filter(({ kind }) => kind === "unread-hang");
const causesIn = async (files) => (await incidentsOf(files)).map(({ cause }) => cause);

describe("the net", () => {
  test.each([
    "the console showed WATCHDOG KILLING and then the logo",
    "we got an ANR in com.example.notes twice",
    "state: stuck, waiting to lock <0x0a11ce01> since noon",
  ])("quotes %j beside a healthy log, in a skipped section, and alone", async (text) => {
    expect(await unreadIn({ healthy, notes: `hello\n${text}\n` })).toMatchObject([{ file: "notes", line: 2, text }]);
    const report = bugreport({ "SYSTEM LOG": healthy, "VENDOR STATE (vendorctl)": `idle\nidle\n  ${text}` });
    expect(await unreadIn({ report })).toMatchObject([{ text: `  ${text}` }]);
    await expect(reportOf({ notes: text })).rejects.toThrow(`notes:1: the input may hold a hang`);
  });

  test("quotes a dump in a section that is skipped, even if another main was read", async () => {
    const report = bugreport({
      "VM TRACES AT LAST ANR": final,
      "VENDOR STATE": javaDump({ pid: 9 }, [thread("main", 1, IDLE)]),
    });
    expect(await unreadIn({ report })).toMatchObject([{ text: '"main" prio=5 tid=1 Native' }]);
  });

  test("sees a line of which only a quoted message was read", async () => {
    expect(await unreadIn({ notes: "`Waited one second for IOven/default`, then WATCHDOG KILLING" })).toHaveLength(1);
  });

  test("sees a message that skimming would pass over, but not a crash's threads", async () => {
    const logged = (message) => ({ log: healthy + logText([record(400, "Probe", message)]) });
    expect(await unreadIn(logged('"main" prio=5 tid=1 Blocked'))).toHaveLength(1);
    expect(await unreadIn(logged('runtime.cc:600] "main" prio=5 tid=1 Native'))).toEqual([]);
  });

  test("is silent on an echo of what was read, and only on that", async () => {
    const anr = logText(anrRecords(5, { name: "com.example.notes", pid: 4100 }));
    const beside = (notes) => unreadIn({ log, final, anr, notes });
    expect(await beside(`so ${subject}\nit is waiting to lock <0x0a11ce01>\nand an ANR in com.example.notes`)).toEqual(
      [],
    );
    for (const other of [
      "so Blocked in handler on i/o thread (android.io)",
      "it is waiting to lock <0x0777>",
      "and an ANR in com.example.mail",
    ])
      expect(await beside(other)).toHaveLength(1);
  });
});

describe("content decides", () => {
  const entry = (tag) => `2025-03-14 09:20:00 ${tag} (text, 250 bytes)\n`;
  const printed = (tag, body) => `${"=".repeat(40)}\n${entry(tag)}${body}\n`;

  test.each([
    ["in a file named like an entry", { "hang@1741940834000.txt": final }],
    ["in a file named like a crash", { "data_app_crash@1741940834000.txt": final }],
    ["after a listing", { text: `${entry("SYSTEM_BOOT")}\n${final}` }],
    ["after a listed ANR", { text: `${entry("data_app_anr")}\n${final}` }],
    ["after the last printed entry", { text: printed("SYSTEM_BOOT", "Build: a") + final }],
    ["after a section's footer", { text: bugreport({ "MEMORY INFO": "MemFree: 1 kB" }) + final }],
  ])("a dump is read %s", async (_, files) => {
    expect(await incidentsOf(files)).toMatchObject([{ subject, cause: "monitor-deadlock" }]);
  });

  test("a tombstone's stacks and a wtf's subject are no incident", async () => {
    const backtrace = nativeDump({ pid: 610, name: "/vendor/bin/ovend" }, [thread("ovend", 1, ["#libc.so read"])]);
    const wtf = printed("system_server_wtf", dropboxEntry("", { subject: "ContentProviderHelper" }));
    expect(await causesIn({ text: wtf + printed("SYSTEM_TOMBSTONE", backtrace) })).toEqual([]);
    expect(await causesIn({ "FS/data/tombstones/tombstone_03": backtrace })).toEqual([]);
    expect(await causesIn({ backtrace })).toHaveLength(1);
  });

  test("a binary log and any bzip2 may hold a hang", async () => {
    const entryBytes = Buffer.concat([Buffer.from([8, 0, 28, 0]), Buffer.alloc(32, 1)]);
    const { warnings } = await reportOf({
      healthy,
      binary: Buffer.concat([entryBytes, entryBytes]),
      packed: "BZh31AY&SY",
    });
    expect(warnings.map(({ kind }) => kind)).toEqual(["unopened", "unopened"]);
  });
});

describe("a line past the default limit", () => {
  const huge = (filler, tail = "") => Buffer.concat([Buffer.alloc(34 * 2 ** 20, filler), Buffer.from(tail)]);
  const kindsWith = async (other) => (await reportOf({ healthy, other })).warnings.map(({ kind }) => kind);

  test("is passed over", async () => expect(await kindsWith(huge(0))).toEqual(["irrelevant"]));

  test("cannot hide a hang", async () =>
    expect(await kindsWith(huge("x", " waiting to lock <0x0777>"))).toEqual(["unread-hang"]));
});

test("a hole of NULs does not cost the line after it", async () => {
  const { events } = await captureOf({
    log: `${healthy}${"\0".repeat(20_000)}${logText([record(400, "Watchdog", "WAITED_HALF")])}`,
  });
  expect(events).toContainEqual(expect.objectContaining({ kind: "early-dump" }));
});

test("a whole healthy bugreport has no warning", async () => {
  const slow = logText(
    Array.from({ length: 4100 }, (_, at) => record(at, "Looper", "Slow dispatch took 300ms main h=a.B")),
  );
  const archive = await zip({
    "bugreport-heron.txt": bugreport({
      "SYSTEM LOG": slow,
      "VM TRACES JUST NOW": javaDump({}, [thread("main", 1, IDLE)]),
    }),
    "FS/data/misc/logd/event-log-tags": "",
    "FS/proc/meminfo": "MemFree: 1 kB\n",
  });
  expect(await reportOf({ archive })).toMatchObject({ incidents: [], warnings: [] });
});
