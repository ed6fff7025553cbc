// What a bugreport's listings and the device's own monitors say of a hang. All fixtures are constructed.
import { describe, expect, test } from "vitest";
import { captureOf, incidentOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, appMain } from "../support/apps.mjs";
import { calls, MESSAGE, S, SLEEP, serverDump, wall, watched } from "../support/dumps.mjs";
import { bugreport, killRecords, logText, record, zip } from "../support/logs.mjs";

const NO_FOCUS = "Input dispatching timed out (Application does not have a focused window)";
const ACTIVITY = `ActivityRecord{9c1 u0 ${APP.name}/.Map t7}`;
const service = (name, ...lines) => ({
  "DUMPSYS (/system/bin/dumpsys)": ["-".repeat(79), `DUMP OF SERVICE ${name}:`, "filler", ...lines, "filler"].join(
    "\n",
  ),
});
const reportWith = (sections, { at = 5, records, ...options } = {}) =>
  bugreport({ "SYSTEM LOG": anrLog(records, options), ...sections }, { at });
const said = ({ summary, evidence, nextSteps }) =>
  [summary, ...evidence.map(({ says }) => says), ...nextSteps].join("\n");
const saidOf = async (files) => said(await incidentOf(files));

describe("the state at the last input ANR", () => {
  const dispatcher = (at, activity = ACTIVITY, result = "NOT_VISIBLE") =>
    service(
      "input",
      "Input Dispatcher State:",
      "  FocusRequests:",
      "    displayId=0, name='77aa001 Later' result='NOT_FOCUSABLE'",
      "Input Dispatcher State at time of last ANR:",
      "  ANR:",
      `    Time: ${wall(at).slice(0, 19)}`,
      `    Window: ${activity}`,
      "  FocusedWindows: <none>",
      "  FocusRequests:",
      `    displayId=0, name='5be01c2 ${APP.name}/${APP.name}.Map' result='${result}'`,
    );
  const manager = (time, activity = ACTIVITY) =>
    service(
      "window",
      "WINDOW MANAGER LAST ANR (dumpsys window lastanr)",
      `  ANR time: ${time}`,
      `  Application at fault: ${activity}`,
      "  Windows added in display #0 since null focus: [Window{5be01c2 u0 Splash}]",
    );
  const focusOf = (sections) => saidOf({ report: reportWith(sections, { at: 3000, reason: NO_FOCUS }) });
  const OTHER = ACTIVITY.replace("atlas", "globe");

  test("says why focus was refused, and which window had been added", async () => {
    expect(await focusOf(dispatcher(0))).toMatch(/focus was for org\.demo\.atlas\/\.Map, which was not visible/);
    expect(await focusOf(manager("Mar 14, 2025 9:25:59 AM"))).toMatch(/Splash had been added/);
    expect(await focusOf(manager("14.03.2025 09:26:01"))).toMatch(/Splash had been added/);
  });

  test.each([
    ["a later ANR", dispatcher(600)],
    ["another app", dispatcher(0, OTHER)],
    ["a request that was granted", dispatcher(0, ACTIVITY, "OK")],
    ["a later ANR in the window manager", manager("Mar 14, 2025 9:36:00 AM")],
    ["another app in the window manager", manager("Mar 14, 2025 9:26:00 AM", OTHER)],
  ])("is not used for %s", async (_, sections) => {
    expect(await focusOf(sections)).not.toMatch(/state at the ANR/);
  });
});

describe("the moment of the bugreport", () => {
  const channels = (symbol) => ({
    "BLOCKED PROCESS WAIT-CHANNELS": [
      "2       [kthreadd]                       kthreadd",
      "83         init                          0",
      `${APP.pid}    ${APP.name}                   ${symbol}`,
      "5203       HeapTaskDaemon                futex_wait_queue_me",
    ].join("\n"),
  });
  const CGROUP = `FS/sys/fs/cgroup/uid_10100/pid_${APP.pid}`;
  const withCgroup = async (at, folder = CGROUP) => ({
    "report.zip": await zip({
      "bugreport.txt": reportWith({}, { at }),
      [`${folder}/cgroup.freeze`]: "1\n",
      [`${folder}/memory.pressure`]: "some avg10=90.00 avg60=1.00 avg300=1.00 total=1\n",
    }),
  });

  test("a wait channel counts for a hang that may still last, if it is no ordinary one", async () => {
    expect(await saidOf({ report: reportWith(channels("kettle_read")) })).toMatch(
      /main asleep in the kernel's kettle_read/,
    );
    expect(await saidOf({ report: reportWith(channels("kettle_read"), { at: 600 }) })).not.toMatch(/kettle_read/);
    expect(await saidOf({ report: reportWith(channels("SyS_epoll_wait")) })).not.toMatch(/asleep/);
  });

  test("only telling channels are kept", async () => {
    const { remarks } = await captureOf({ report: reportWith(channels("kettle_read")) });
    expect(remarks.map(({ fields }) => fields.symbol)).toEqual(["kettle_read"]);
  });

  test("a frozen cgroup is a lead then, and never a cause", async () => {
    const incident = await incidentOf(await withCgroup(5));
    expect(incident).toMatchObject({ cause: "undetermined", summary: expect.stringMatching(/found pid 5200 frozen/) });
    expect(await saidOf(await withCgroup(600))).not.toMatch(/frozen/);
    expect(await saidOf(await withCgroup(5, `${CGROUP}9`))).not.toMatch(/frozen/);
  });

  test("a cgroup's own pressure is not read as the device's", async () => {
    const { sources } = await captureOf(await withCgroup(5));
    expect(sources.filter(({ file }) => file.endsWith(".pressure"))).toEqual([]);
  });
});

describe("totals", () => {
  const callRow = (method, micros) =>
    service(
      "binder_calls_stats",
      `    ${APP.name}/10100,${APP.name}/10100,${S}.KettleManagerService#${method},true,9,9,${micros},${micros},0,8,8,2,90`,
    );
  const calling = (sections) =>
    saidOf({ report: reportWith(sections), anr: anrFile([appMain(calls("android.os.IKettleManager", "boil"))]) });

  test("suggest the call that the chain names, if it has been slow", async () => {
    expect(await calling(callRow("boil", 8_000_000))).toMatch(/KettleManagerService\.boil has taken up to 8 s, though/);
    expect(await calling(callRow("pour", 8_000_000))).not.toMatch(/totals/);
    expect(await calling(callRow("boil", 1_200_000))).not.toMatch(/totals/);
  });

  test("suggest the handler that it names, unless that system_server was killed", async () => {
    const stuck = [watched("android.io", [...SLEEP, `${S}.Kettle$H.handleMessage`, ...MESSAGE.slice(1)])];
    const totals = (handler) =>
      service("looper_stats", `-1,android.io,${S}.${handler},0x3,true,9,1,41000000,41000000,7,7,0,0,0,0`);
    const report = (handler, records) => bugreport({ "SYSTEM LOG": logText(records), ...totals(handler) }, { at: 300 });
    const early = (handler) =>
      saidOf({ report: report(handler, [record(0, "Watchdog", "WAITED_HALF")]), anr: serverDump({ at: 0.5 }, stuck) });
    expect(await early("Kettle$H")).toMatch(/this handler on android\.io has taken up to 41 s/);
    expect(await early("Toaster$H")).not.toMatch(/totals/);
    expect(await saidOf({ report: report("Kettle$H", killRecords(0, stuck)) })).not.toMatch(/totals/);
  });
});

test.each([
  [
    "ActivityManager",
    (pid) => `pid ${pid} ${APP.name} received sync transactions while frozen, killing`,
    /called synchronously/,
  ],
  [
    "ActivityManager",
    (pid) => `Killing ${pid}:${APP.name}/u0a100 (adj 900): Sync transaction while in frozen state`,
    /called synchronously/,
  ],
  ["livelock", (pid) => `Found cma_alloc in stack for pid ${pid}`, /had stayed in the kernel's cma_alloc/],
  ["livelock", (pid) => `D 600.000s ${pid}->5230 pool-1 [kill]`, /thread 5230 had made no progress for 600 s/],
  [
    "binder_alloc",
    (pid) => `${pid}: pid 611 spamming oneway? 51 buffers allocated for a total size of 9000`,
    /from pid 611 piled up/,
  ],
])("a line of %s counts for a process on the chain only", async (tag, message, expected) => {
  const chatter = Array.from({ length: 250 }, () => record(-60, "Chatter", "nothing to see here"));
  const saidWith = (pid) => saidOf({ log: anrLog([...chatter, record(-1, tag, message(pid))]) });
  expect(await saidWith(APP.pid)).toMatch(expected);
  expect(await saidWith(6100)).not.toMatch(expected);
});

test("a semaphore's last holder is a lead, and no link", async () => {
  const line = (tid) =>
    record(-1, "", `INFO: task atlas:${tid} blocked on a semaphore likely last held by task kworker/1:2:88`, {
      pid: 0,
      tid: 0,
    });
  const hang = (tid) => incidentOf({ log: anrLog([line(tid)]), anr: anrFile([appMain(["!org.demo.atlas.Pot.boil"])]) });
  expect(await hang(APP.pid)).toMatchObject({
    chain: [{}],
    summary: expect.stringMatching(/last held by kworker\/1:2:88/),
  });
  expect((await hang(6100)).summary).not.toMatch(/semaphore/);
});

describe("who held the memory", () => {
  const load = { pressure: { memory: [70, 45] } };
  const kill = (name, kb) =>
    record(
      -9,
      "lowmemorykiller",
      `Kill '${name}' (77), uid 10233, oom_score_adj 200 to free ${kb}kB rss, 102400kB swap; reason: thrashing`,
    );
  const ranking = (first, second) =>
    service(
      "HIGH meminfo",
      "Total PSS by process:",
      `  ${first}K: leakd (pid 640)`,
      `    ${second}K: system (pid 1200)`,
    );

  test.each([
    [
      "lmkd's kill",
      {},
      [kill("org.demo.reel", 1470464), kill("org.demo.memo", 30000)],
      /org\.demo\.reel held 1\.5 GB when lmkd/,
    ],
    [
      "a sample",
      {},
      [record(-200, "am_pss", "[640,1000,org.demo.reel,2147483648,9,9,9,0,2,5]")],
      /reel held 2\.0 GB\./,
    ],
    ["meminfo", ranking("2,097,152", "300,000"), [], /leakd held 2\.0 GB when dumpsys meminfo[\s\S]*find why leakd/],
  ])("is named from %s", async (_, sections, records, expected) => {
    expect(await saidOf({ report: reportWith(sections, { records, load, at: 200 }) })).toMatch(expected);
  });

  test.each([
    ["none stands out", reportWith(ranking("600,000", "500,000"), { load })],
    ["the bugreport is much later", reportWith(ranking("2,097,152", "300,000"), { load, at: 7200 })],
    ["memory was not short", reportWith(ranking("2,097,152", "300,000"))],
  ])("is not named if %s", async (_, report) => {
    expect(await saidOf({ report })).not.toMatch(/leakd/);
  });
});

describe("storage errors", () => {
  const kernel = (message) => record(-3, "", message, { pid: 0, tid: 0 });
  const UFS = "ufshcd-acme 1d00000.ufshc: ";

  test.each([
    ["link startup failed -110", true],
    ["__ufshcd_issue_tm_cmd: task management cmd 0x80 timed-out", true],
    ["ufshcd_uic_hibern8_exit: hibern8 exit failed. ret = -110", true],
    ["ufshcd_read_desc_param: Failed reading descriptor. desc_id 0, ret -11", false],
    ["ufshcd_print_pwr_info:[RX, TX]: gear=[4, 4], lane[2, 2]", false],
  ])("%s", async (message, isError) => {
    expect(/storage error/.test(await saidOf({ log: anrLog([kernel(UFS + message)]) }))).toBe(isError);
  });

  test("come first where IO was stalled too and there is no stack", async () => {
    const load = { total: "70% TOTAL: 4% user + 4% kernel + 62% iowait" };
    const { summary } = await incidentOf({ log: anrLog([kernel(`${UFS}link startup failed -110`)], { load }) });
    expect(summary).toMatch(/^Storage was failing/);
  });

  test("in a kernel log are joined to a kill by its sysrq banner", async () => {
    const log = logText(killRecords(70, [watched("main", [...calls("android.os.IVold", "mount"), ...MESSAGE])]));
    const dmesg = (at, ...more) =>
      [`[${at}.000000] ${UFS}link startup failed -110`, "[9000.000000] sysrq: Show Blocked State", ...more, ""].join(
        "\n",
      );
    expect(await saidOf({ log, dmesg: dmesg(8950) })).toMatch(/Storage was logging errors/);
    expect(await saidOf({ log, dmesg: dmesg(4000) })).not.toMatch(/Storage was/);
    expect(await saidOf({ log, dmesg: dmesg(8950, "[9900.000000] sysrq: Show Blocked State") })).not.toMatch(
      /Storage was/,
    );
  });
});

test.each([
  ["f2fs_do_sync_file", "mmc2: Timeout waiting for hardware interrupt.", "disk-io"],
  ["f2fs_do_sync_file", "mmc2: new card", "undetermined"],
  ["kettle_ioctl", "mmc2: Timeout waiting for hardware interrupt.", "undetermined"],
])("a thread that only the kernel shows, in %s, beside `%s`, is %s", async (symbol, line, cause) => {
  const dmesg = [
    "sysrq: Show Blocked State",
    "task:android.io      state:D stack:    0 pid: 1230 ppid:   301 flags:0x04000008",
    "Call trace:",
    " schedule+0x4c/0xe0",
    ` ${symbol}+0x3f0/0x860`,
    line,
  ].map((text) => `[5412.100000] ${text}\n`);
  const kill = record(
    70,
    "Watchdog",
    "*** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on i/o thread (android.io)",
  );
  expect(await incidentOf({ log: logText([kill]), dmesg: dmesg.join("") })).toMatchObject({ cause });
});
