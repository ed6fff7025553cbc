// All inputs are constructed.
import { describe, expect, test } from "vitest";
import { finderOf, spellingOf } from "../../src/leads/spellings.ts";
import { incidentOf, incidentsOf, killFiles, verdictsOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, appMain, worker } from "../support/apps.mjs";
import { FILE_WRITE, holds, lock, SLEEP, wants } from "../support/dumps.mjs";
import { anrFiles, byMain, FAN_STALL, logs, STUCK_IN_FAN } from "../support/leads.mjs";
import { leadsIn, leadsOf, leadTexts } from "../support/leads-found.mjs";
import { anrRecords, logText, watchdogKill } from "../support/logs.mjs";

const texts = (records, stack) => leadTexts(anrFiles(records, stack));

describe("what the chain names", () => {
  test("a vendor's line about a HAL that no table knows is quoted, and changes no verdict", async () => {
    const [quiet, told] = [await incidentOf(anrFiles([])), await incidentOf(anrFiles([FAN_STALL]))];
    expect(leadsOf(told)).toEqual([
      {
        file: "log",
        line: 1,
        text: logText([FAN_STALL]).trimEnd(),
        says: "a lead: AcmeFanctlHal logged this about IFanctl 6 s before the ANR",
      },
    ]);
    expect(verdictsOf([told])).toEqual(verdictsOf([quiet]));
    expect([told.confidence, told.summary.split(" A lead, not proof")[0]]).toEqual([quiet.confidence, quiet.summary]);
  });

  test("the same trouble in something that the chain does not name is no lead", async () => {
    expect(await texts([{ ...FAN_STALL, tag: "AcmeLampHal" }])).toEqual([]);
  });

  test("a thread of the chain is known by its id, as writer and in the text, and no other number is", async () => {
    const LOCK = lock(0xabc);
    const threads = [
      appMain(["org.demo.atlas.Tiles.get", wants(LOCK, 9)]),
      worker("loader", 9, [...SLEEP, "org.demo.atlas.Tiles.fill", holds(LOCK)], { sysTid: 5231 }),
    ];
    const log = anrLog([
      logs(-4, "W", "Maps", "server gave no reply", APP.pid, 5231),
      logs(-3, "W", "sched_guard", "tid=5231 is stuck on cpu 2"),
      logs(-3, "W", "Uploader", "stuck at 5231 bytes, item 5231"),
      logs(-2, "W", "Other", "server gave no reply", 900, 5231),
    ]);
    expect((await leadsIn({ anr: anrFile(threads), log })).map(({ says }) => says)).toEqual([
      "a lead: loader logged this 4 s before the ANR",
      "a lead: sched_guard logged this about the thread loader 3 s before the ANR",
    ]);
  });

  test("a file call leads to the storage driver's lines, pasted with no common clock", async () => {
    const kernel = "<3>[ 812.5] ufshcd-acme 1d84000.ufshc: link recovery\n<3>[ 812.6] wlan: link recovery\n";
    const [lead, ...others] = await leadsIn({ paste: `${anrFile([appMain(FILE_WRITE)])}\n${kernel}` });
    expect([lead.text, others]).toEqual([kernel.split("\n")[0], []]);
    expect(lead.says).toBe("a lead: the kernel logged this about storage");
  });

  test("a vendor's library and a driver's function name their lines", async () => {
    const stack = ["@glint_fw_load", "#libc.so __ioctl", "#/vendor/lib64/libshimmer.so shimmer_open"];
    const records = [logs(-5, "E", "Shimmer", "open timed out"), logs(-4, "E", "glint", "firmware hung", 0)];
    expect(await texts(records, stack)).toEqual(["open timed out", "firmware hung"]);
  });

  test("of a peer's tombstone, the reason is quoted though it does not name the peer", async () => {
    const tombstone = (pid, name) =>
      [`pid: ${pid}, tid: ${pid}, name: x  >>> ${name} <<<`, `Abort message: 'bad state in ${pid}'`].map((message) =>
        logs(-7, "F", "DEBUG", message, pid + 1),
      );
    const records = [
      ...tombstone(710, "/vendor/bin/hw/vendor.acme.hardware.fanctl-service"),
      ...tombstone(810, "lampd"),
    ];
    expect(await texts(records)).toEqual(["Abort message: 'bad state in 710'"]);
  });

  test.each([
    ["surface-flinger", ["SurfaceFlinger", "surfaceflinger", "SURFACE_FLINGER"], ["resurfaceflinger"]],
    ["ufs*", ["ufshcd_abort", "UFS error"], ["bufs"]],
    ["ril", ["RIL_Init", "ril-daemon", "MtkRilProxy"], ["April", "APRIL", "rill"]],
    [spellingOf("IGnssHal"), ["IGnssHal", "gnss_hal"], ["gnss"]],
  ])("the spellings of %s", (spelling, found, missed) => {
    expect([...found, ...missed].filter(finderOf([spelling]).isIn)).toEqual(found);
  });
});

describe("no lead is better than a weak one", () => {
  const hourly = [-7200, -3600].map((at) => ({ ...FAN_STALL, at, message: FAN_STALL.message.replace("3", "12") }));

  test("a shape that was there all day is chatter, however grave", async () => {
    expect(await texts([...hourly, FAN_STALL])).toEqual([]);
  });

  test("a shape that comes with every hang is not", async () => {
    const earlier = [-7194, -3594].flatMap((at) => anrRecords(at, { name: "org.demo.other", pid: 6100 }));
    const incidents = await incidentsOf(anrFiles([...hourly, ...earlier, FAN_STALL]));
    expect(incidents.map((incident) => leadsOf(incident).length)).toEqual([0, 0, 1]);
  });

  test("short waits all day do not make a long one chatter, and are no lead themselves", async () => {
    const took = (at, ms) => byMain(at, "W", "Atlas", `query took ${ms}ms`);
    expect(await texts([took(-7200, 40), took(-3600, 60), took(-5, 300), took(2, 6400)])).toEqual([
      "query took 6400ms",
    ]);
  });

  test.each([
    ["long before the onset", { at: -110 }],
    ["after the hang", { at: 9 }],
    ["outside the span", { at: -400 }],
    ["that tells of no trouble", { message: "speed is 3" }],
    ["of an ordinary reset", { level: "I", message: "reset the curve" }],
    ["that only sets a timeout", { level: "W", message: "speed is 3, timeout=500" }],
  ])("a line %s is none", async (_, change) => {
    expect(await texts([{ ...FAN_STALL, ...change }])).toEqual([]);
  });

  test("of the failures that the stuck thread logs, only its last words count", async () => {
    const records = [
      byMain(-9, "E", "Fonts", "cannot open the cache"),
      byMain(-6, "D", "Atlas", "telling fanctl to speed up"),
    ];
    expect((await leadsIn(anrFiles(records))).map(({ says, line }) => [line, says])).toEqual([
      [2, "a lead: main logged this 6 s before the ANR, and the log has no more from it until then"],
    ]);
    expect(await texts([...records, byMain(-1, "D", "Atlas", "tick")])).toEqual([]);
  });

  test("an ordinary last line of a main thread is none, where its stack is there", async () => {
    const records = [logs(-900, "I", "Weather", "fresh"), byMain(-6, "D", "Atlas", "opening the map")];
    expect(await texts(records)).toEqual([]);
    expect(await leadTexts({ log: anrLog(records) })).toEqual(["opening the map"]);
  });

  test("of mere failures one is quoted, and only for want of anything graver", async () => {
    const failures = ["cannot read the table", "failed to load a curve"].map((text) => logs(-8, "E", "Fanctl", text));
    expect(await texts(failures)).toEqual(["cannot read the table"]);
    const early = failures.map((each) => ({ ...each, at: -20 }));
    expect(await texts([logs(-900, "I", "Weather", "fresh"), ...early])).toEqual([]);
    expect(await texts([...failures, FAN_STALL])).toEqual([FAN_STALL.message]);
  });

  test("the lines that report the hang are no leads to it", async () => {
    const records = [
      logs(
        -1,
        "W",
        "ActivityTaskManager",
        `Activity pause timeout for ActivityRecord{1a u0 ${APP.name}/.Screen}`,
        1200,
      ),
      logs(-1, "E", "AcmeMonitor", `pid ${APP.pid} is not responding, timed out`, 1200),
    ];
    expect(await texts([logs(-900, "I", "Weather", "fresh"), ...records])).toEqual([]);
  });

  test("a line of an earlier process with the same pid is none", async () => {
    const stall = byMain(-9, "E", "Atlas", "request timed out");
    const start = logs(-8, "I", "ActivityManager", `Start proc ${APP.pid}:${APP.name}/u0a1 for activity`, 1200);
    expect([await texts([stall]), await texts([stall, start])]).toEqual([["request timed out"], []]);
  });

  test("like lines are quoted once, a writer twice, and five in all, the gravest first", async () => {
    const words = ["pump", "valve", "relay"];
    const records = ["FanctlA", "FanctlB", "FanctlC"].flatMap((tag) =>
      words.flatMap((word) =>
        [1, 2].map((n) => logs(-9 + n, tag === "FanctlC" ? "F" : "E", tag, `${word} ${n} is stuck`)),
      ),
    );
    const leads = await leadsIn(anrFiles(records));
    expect(leads.map(({ text }) => /Fanctl(.*) 1 is/.exec(text)[1])).toEqual([
      "C : pump",
      "C : valve",
      "A : pump",
      "A : valve",
      "B : pump",
    ]);
    expect(leads[0].says).toMatch(/\(2 like it\)$/);
  });

  test("a line that the verdict quotes is not quoted again, nor one like it", async () => {
    const slow = (at) => byMain(at, "W", "Looper", "Slow dispatch took 6200ms main h=org.demo.atlas.Work c=null m=4");
    const { evidence } = await incidentOf({ log: anrLog([slow(-8), slow(1)]) });
    expect(evidence.filter(({ text }) => text.includes("Slow dispatch")).map(({ says }) => says)).toEqual([
      expect.not.stringContaining("a lead"),
    ]);
  });
});

test("a Watchdog kill gets leads from the minute before it", async () => {
  const story = { blocked: STUCK_IN_FAN };
  const log = logText([...watchdogKill(story).records, { ...FAN_STALL, at: 2 }]);
  expect((await leadsIn({ ...killFiles(story), log })).map(({ says }) => says)).toEqual([
    "a lead: AcmeFanctlHal logged this about IFanctl 65 s before the Watchdog fired",
  ]);
});
