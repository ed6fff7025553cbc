// Why a service is absent. All fixtures are constructed.
import { describe, expect, test } from "vitest";
import { gapsIn } from "../../src/report/gaps.ts";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import { MESSAGE, S, wall, watched } from "../support/dumps.mjs";
import { bugreport, killRecords, logText, record } from "../support/logs.mjs";

const HAL = "android.hardware.kettle.IKettle/default";
const PROGRAM = "/vendor/bin/hw/android.hardware.kettle-service";
const by =
  (pid) =>
  (tag, message, at = 2) =>
    record(at, tag, message, { pid, tid: pid });
const [init, manager, service, dumper] = [1, 300, 700, 710].map(by);
const waits = (from, to, pid = 1200) =>
  Array.from({ length: to - from + 1 }, (_, index) =>
    by(pid)("ServiceManager", `Waited one second for ${HAL}`, from + index),
  );
const inOrder = (...records) => logText(records.flat().sort((a, b) => a.at - b.at));
const STACK = ["!android.os.ServiceManager.waitForServiceNative", `${S}.KettleService.connect`, ...MESSAGE];
const KILL = killRecords(70, [watched("main", STACK)]);
const killWith = (records, files = {}) => incidentOf({ log: inOrder(records, waits(5, 69), KILL), ...files });

const STARTED = init("init", "starting service 'vendor.kettle'...", 1);
const EXITED = init("init", "Service 'vendor.kettle' (pid 700) exited with status 1", 3);
const ASKED = init("init", `Control message: Could not find 'aidl/${HAL}' for ctl.interface_start from pid: 300`, 4);
const UNDECLARED = manager("servicemanager", `Could not find ${HAL} in the VINTF manifest.`);
const LINK = service("linker", `CANNOT LINK EXECUTABLE "${PROGRAM}": library "libsteam.so" not found`);
const denial = (permission, permissive = 0) =>
  manager(
    "SELinux",
    `avc:  denied  { ${permission} } for pid=700 name=${HAL} tclass=service_manager permissive=${permissive}`,
  );
const crashOf = (pid, program, message) => [
  by(pid)("libc", `Fatal signal 6 (SIGABRT), code -1 in tid ${pid} (android.hardwar), pid ${pid} (android.hardwar)`),
  by(pid + 10)("DEBUG", `pid: ${pid}, tid: ${pid}, name: android.hardwar  >>> ${program} <<<`),
  by(pid + 10)("DEBUG", `Abort message: '${message}'`),
];
const tombstone = (at) =>
  [
    "*** *** *** *** *** *** *** *** *** *** *** *** *** *** *** ***",
    `Timestamp: ${wall(at)}+0100`,
    `pid: 700, tid: 700, name: android.hardwar  >>> ${PROGRAM} <<<`,
    "signal 6 (SIGABRT), code -1 (SI_QUEUE), fault addr --------",
    "Abort message: 'no water'",
    "",
  ].join("\n");

describe("the summary and the advice fit the failure", () => {
  test.each([
    ["a link error", [STARTED, LINK, EXITED, ASKED], /libsteam\.so/, /library or symbol/],
    [
      "a crash",
      [STARTED, ...crashOf(700, PROGRAM, "no water"), ASKED],
      /kettle-service crashes \(no water\)/,
      /tombstones/,
    ],
    ["a denial", [denial("add"), ...crashOf(700, PROGRAM, "status")], /SELinux does not let/, /service_contexts/],
    ["a denied look-up", [STARTED, denial("find")], /may be running/, /find the service/],
    ["a missing entry", [UNDECLARED, ...crashOf(700, PROGRAM, "status")], /may not register/, /^Add it/],
    ["no entry and no process", [UNDECLARED, ASKED], /does not declare/, /check that it is declared/],
    ["no process", [ASKED], /no process of it/, /take it out of the VINTF/],
    ["a start that never ends", [STARTED, ASKED], /stuck in its own start/, /debuggerd/],
    ["an exit", [STARTED, EXITED, ASKED], /exited with status 1/, /just before it ended/],
    ["no program", [init("init", `Cannot find '${PROGRAM}', disabling 'vendor.kettle'`)], /cannot find/, /^Install/],
    [
      "no domain",
      [
        init(
          "init",
          `Could not start service 'vendor.kettle': File ${PROGRAM} has incorrect label or no domain transition`,
        ),
      ],
      /no SELinux domain/,
      /file_contexts/,
    ],
  ])("%s", async (_, records, why, step) => {
    const { cause, summary, nextSteps } = await killWith(records);
    expect({ cause, summary, nextSteps }).toEqual({
      cause: "service-unavailable",
      summary: expect.stringMatching(why),
      nextSteps: [expect.stringMatching(step)],
    });
  });
});

test.each([
  ["another HAL's crash", crashOf(800, "/vendor/bin/hw/android.hardware.toaster-service", "kettle is fine")],
  ["the crash of an app with a like name", crashOf(800, "com.example.kettle", "oops")],
  ["init's own signal", [init("init", "Service 'vendor.kettle' (pid 700) received signal 9")]],
  ["a permissive denial", [denial("add", 1)]],
  [
    "a probe of another version",
    [manager("hwservicemanager", "Cannot find entry android.hardware.kettle@1.0::IKettle/default")],
  ],
])("%s is not the reason", async (_, records) => {
  expect((await killWith(records)).summary).toMatch(/which has not registered\.$/);
});

test("a tombstone gives the abort message, if it is of that time", async () => {
  const { summary, evidence } = await killWith([], { tombstone_03: tombstone(3) });
  expect(summary).toMatch(/crashes \(no water\)/);
  expect(evidence.map(({ file }) => file)).toContain("tombstone_03");
  expect((await killWith([], { tombstone_03: tombstone(-7200) })).summary).not.toMatch(/no water/);
});

test("with no logged wait, the stack ties a failure to the service", async () => {
  expect((await incidentOf({ log: inOrder([LINK], KILL) })).summary).toMatch(/hardware\.kettle.*libsteam/);
});

describe("a boot that waits to the end of the log", () => {
  const BOOT = by(1200)("SystemServer", "Entered the Android system server!", 0);
  const APP_START = by(1200)("ActivityManager", "Start proc 4000:com.example.home/u0a10 for activity", 4);
  const chatter = (at) => dumper("healthd", "battery l=80", at);

  test("is named with its failure, and gets no all-clear", async () => {
    const report = await reportOf({ log: inOrder([BOOT, LINK, chatter(41)], waits(5, 40)) });
    expect(report.warnings).toMatchObject([
      {
        kind: "stalled-boot",
        message: expect.stringMatching(/^system_server has waited for 35 s for .*IKettle.*libsteam/),
      },
    ]);
    expect(gapsIn(report)).toHaveLength(1);
  });

  test.each([
    ["a daemon's wait before any app has started", inOrder(waits(5, 40, 500)), 1],
    ["system_server's wait after one has", inOrder([BOOT, APP_START], waits(5, 40)), 1],
    ["a daemon's wait on a device that is up", inOrder([BOOT, APP_START], waits(5, 40, 500)), 0],
    ["a wait that ended", inOrder([BOOT, chatter(60)], waits(5, 40)), 0],
    ["a wait that ended before the bugreport", bugreport({ "SYSTEM LOG": inOrder(waits(5, 40)) }), 0],
    ["short waits far apart", inOrder([BOOT], waits(5, 8), waits(50, 53)), 0],
    ["a wait that an incident tells of", inOrder([BOOT], waits(5, 69), KILL), 0],
  ])("%s", async (_, log, expected) => {
    const { warnings } = await reportOf({ log });
    expect(warnings.filter(({ message }) => message.includes("still waits"))).toHaveLength(expected);
  });
});

describe("each release's own words", () => {
  const CONTROL = `Control message: Could not ctl.interface_start for 'aidl/${HAL}' from pid: 300 (/system/bin/servicemanager)`;
  const NO_DOMAIN = `File ${PROGRAM}(labeled "u:object_r:vendor_file:s0") has incorrect label or no domain transition`;
  const FRAMES = [
    "#00 pc 0004f00c  /system/lib64/libc.so (abort+164)",
    "#01 pc 00001f00  /vendor/lib64/libsteam.so (acme::Valve::open(int)+72) (BuildId: 0a1c)",
  ];

  test.each([
    [init("init", `${CONTROL}: ${NO_DOMAIN}`), /no SELinux domain/],
    [init("init", `${CONTROL}: Cannot find '${PROGRAM}': No such file or directory`), /cannot find or run/],
    [
      init(
        "init",
        `Command 'start vendor.kettle' action=boot (/a.rc:3) took 0ms and failed: Could not start service: ${NO_DOMAIN}`,
      ),
      /no SELinux domain/,
    ],
    [init("init", `Could not find service hosting interface ${HAL}`), /could not start it/],
    [init("init", "critical process 'vendor.kettle' exited 4 times before boot completed"), /exited 4 times/],
    [init("init", "Service 'vendor.kettle' failed to set up namespaces: no such file"), /failed to set up/],
    [
      manager("libc", `Unable to set property "ctl.interface_start" to "aidl/${HAL}": error code: 0x20`),
      /could not start it/,
    ],
    [
      service(
        "HidlServiceManagement",
        "Passthrough lookup opened kettle-impl.so but could not find symbol HIDL_FETCH_IKettle",
      ),
      /cannot be loaded/,
    ],
    [
      init("init", "Control message: Could not find 'oven' for ctl.start from pid: 9 (/vendor/bin/kettle)"),
      /has not registered/,
    ],
    [
      manager(
        "servicemanager",
        "Caller(pid=9,uid=0,sid=u:r:kettle:s0) Tried to start aidl service oven as a lazy service, but was unable to.",
      ),
      /has not registered/,
    ],
  ])("%#", async (line, expected) => {
    expect((await killWith([line])).summary).toMatch(expected);
  });

  test("init's pid ties a crash whose name is cut", async () => {
    const started = init("init", "... started service 'vendor.kettle' has pid 700", 1);
    expect((await killWith([started, crashOf(700, PROGRAM, "")[0]])).summary).toMatch(/crashes \(SIGABRT\)/);
  });

  test("a client with one binder thread words its wait otherwise", async () => {
    const own = waits(5, 69).map((line) => ({ ...line, message: line.message.replace("Waited", "Waiting") }));
    expect((await incidentOf({ log: inOrder(own, KILL) })).summary).toContain(HAL);
  });

  test.each([
    ["the log", [...crashOf(700, PROGRAM, "no water"), ...FRAMES.map((frame) => dumper("DEBUG", frame))], {}],
    ["a tombstone", [], { tombstone: `${tombstone(2)}backtrace:\n${FRAMES.join("\n")}\n` }],
  ])("the crashing frame is named from %s", async (_, records, files) => {
    const { summary, evidence } = await killWith(records, files);
    expect(summary).toMatch(/crashes \(no water\) in Valve::open \(libsteam\.so\)/);
    expect(evidence.find(({ says }) => says === "where it crashed").text).toContain("#01");
  });

  test("init's reason counts in a kernel log that no clock joins", async () => {
    const dmesg = `[    9.000000] init: Could not start service 'vendor.kettle' as part of class 'hal': ${NO_DOMAIN}\n`;
    expect((await killWith([], { dmesg })).summary).toMatch(/no SELinux domain/);
  });

  test.each([
    ["default_android_service", /^Label the name/],
    ["hal_kettle_service", /^Check that the service runs in the domain/],
  ])("a name of the type %s gets the advice that fits", async (type, expected) => {
    const line = manager(
      "SELinux",
      `avc:  denied  { add } for name=${HAL} scontext=u:r:pot:s0 tcontext=u:object_r:${type}:s0`,
    );
    expect((await killWith([line])).nextSteps[0]).toMatch(expected);
  });

  test.each([
    ["media.audio_policy", "service-unavailable"],
    ["media.camera", "binder-stall"],
  ])("with no thread ids, a wait for %s is tied to a native method by its name", async (name, cause) => {
    const own = waits(5, 69).map((line) => ({ ...line, message: `Waiting for service '${name}' on '/dev/binder'...` }));
    const kill = killRecords(70, [watched("main", ["!android.media.AudioSystem.isStreamActive", ...MESSAGE])]);
    expect(await incidentOf({ log: logText([...own, ...kill], "time") })).toMatchObject({ cause });
  });

  test.each([
    [
      "beside a hang, if it began long before",
      inOrder(waits(-400, 69, 500), killRecords(70, [watched("main", MESSAGE)])),
    ],
    [
      "where system_server dies",
      inOrder(waits(5, 40, 500), [manager("Zygote", "Exit zygote because system server (1200) has terminated", 39)]),
    ],
    [
      "while activities start",
      inOrder(waits(5, 40, 500), [by(1200)("ActivityTaskManager", "START u0 {cmp=org.demo.atlas/.Map}", 9)]),
    ],
  ])("a daemon's endless wait gets no warning %s", async (_, log) => {
    expect((await reportOf({ log })).warnings.filter(({ message }) => message.includes("has waited"))).toEqual([]);
  });
});

test("a link error names the program, which may be another than the one that is waited for", async () =>
  expect((await killWith([LINK])).summary).toMatch(/: android\.hardware\.kettle-service cannot be loaded/));

test("another process's wait for a service of the same family is not called apart from the hang", async () => {
  const behind = waits(5, 70, 731).map((each) => ({ ...each, message: each.message.replace("IKettle", "IValve") }));
  const { warnings } = await reportOf({ log: inOrder(behind, waits(5, 69), KILL) });
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringMatching(/IValve.*may be why .*IKettle/)]);
});

test.each([
  ["android.hardware.ir.IConsumerIr/default", "/vendor/bin/hw/android.hardware.ir-service", true],
  ["android.hardware.ir.IConsumerIr/default", "/vendor/bin/hw/android.hardware.iris-service", false],
  ["android.hardware.radio@1.4::IRadio/slot1", "/vendor/bin/hw/qcrild", true],
])("for %s, the link error of %s counts: %s", async (hal, program, counts) => {
  const log = inOrder([LINK], waits(5, 69), KILL).replaceAll(HAL, hal).replace(PROGRAM, program);
  expect((await incidentOf({ log })).summary.includes("cannot be loaded")).toBe(counts);
});
