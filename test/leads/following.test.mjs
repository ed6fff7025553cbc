// The summary and the steps follow the line that says most. All inputs are constructed.
import { describe, expect, test } from "vitest";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, appMain, IDLE_MAIN, INPUT } from "../support/apps.mjs";
import { FILE_WRITE, SLEEP } from "../support/dumps.mjs";
import { anrFiles, byMain, filler, logs } from "../support/leads.mjs";
import { leadTexts } from "../support/leads-found.mjs";
import { anrRecords, logText } from "../support/logs.mjs";

const kernel = (...lines) => lines.map((line) => `[  900.000000] ${line}\n`).join("");
const tombstone = (at, pid, program, ...rest) =>
  [
    `pid: ${pid}, tid: ${pid}, name: x  >>> ${program} <<<`,
    "signal 6 (SIGABRT), code -1 (SI_QUEUE), fault addr --------",
    ...rest,
  ].map((message) => logs(at, "F", "DEBUG", message, 8800));

test("a client of audioserver does not itself wait for the HAL that audioserver needs", async () => {
  const stack = [
    "#libc.so nanosleep",
    "#libc.so usleep",
    "#libaudioclient.so android::AudioSystem::get_audio_policy_service",
    "!android.media.ToneGenerator.native_setup",
  ];
  const crash = tombstone(-3, 640, "/vendor/bin/hw/android.hardware.audio.service", "Abort message: 'no card'");
  const { summary } = await incidentOf(anrFiles(crash, stack));
  expect(summary).toMatch(
    /^main is waiting for AudioFlinger.* audioserver needs android\.hardware\.audio\.service, which/,
  );
});

describe("the victim's own wait", () => {
  test("counts against the timeout, however late the dump was, and replaces the guess", async () => {
    const reason = "Broadcast of Intent { act=org.demo.SYNC flg=0x10000010 }";
    const records = [
      byMain(-30, "W", "Pool", "unable to get a slot for 10.0 seconds"),
      logs(7, "I", "ActivityManager", `Completed ANR of ${APP.name} in 7000ms, latency 30000ms`, 1000),
    ];
    const { summary, nextSteps } = await incidentOf({
      anr: anrFile([IDLE_MAIN], { reason }),
      log: anrLog(records, { reason }),
    });
    expect(nextSteps).toEqual([expect.stringMatching(/^Start with the wait of 10 s that main logged/)]);
    expect(summary).not.toContain("goAsync");
  });

  test("is any of its process only in a log with no thread ids", async () => {
    const wait =
      "Long monitor contention with owner loader (5231) at void org.demo.A.b()(A.java:1) waiters=0 in void org.demo.A.c() for 8.1s";
    const records = [
      filler(40, -600, -10),
      anrRecords(0, { ...APP, reason: INPUT }),
      logs(0.2, "W", "demo.atlas", wait, APP.pid, 5240),
    ];
    const summaryIn = async (format) => (await incidentOf({ log: logText(records, format) })).summary;
    expect(await summaryIn("time")).toContain("owner loader");
    expect(await summaryIn("threadtime")).not.toContain("owner loader");
  });
});

describe("with no hang", () => {
  const warningOf = async (records) =>
    (await reportOf({ log: logText(records) })).warnings.find(({ kind }) => kind === "server-crash")?.message;

  test("the composer's crash explains a restart, though surfaceflinger was only killed", async () => {
    const crash = tombstone(0, 640, "/vendor/bin/hw/vendor.acme.hardware.display.composer-service");
    const start = logs(5, "I", "SystemServer", "Entered the Android system server!", 9000);
    expect(await warningOf([crash, start])).toMatch(/composer-service crashed .* restart the framework/);
    expect(await warningOf([crash])).toBeUndefined();
  });

  test("a leaked class is read from the tombstone too", async () => {
    const signal = "Fatal signal 6 (SIGABRT), code -1 (SI_QUEUE) in tid 1000 (system_server), pid 1000 (system_server)";
    const dump = [
      "Abort message: 'JNI ERROR (app bug): global reference table overflow (max=51200)",
      "  Summary:",
      "    50100 of org.demo.Token (50100 unique instances)",
    ];
    const records = [logs(0, "F", "libc", signal, 1000), tombstone(0.5, 1000, "system_server", ...dump)];
    expect(await warningOf(records)).toContain("starts with 50100 of org.demo.Token");
  });
});

describe("a thread that got no CPU", () => {
  const reason = `Process ProcessRecord{1a 5200:${APP.name}/u0a77} failed to complete startup`;
  const anr = anrFile([appMain(SLEEP, { runMs: 2000, queuedMs: 14_000 })], { reason });
  const stepsWith = async (...messages) => {
    const records = messages.map((message, index) => logs(index - 30, "I", "acme-thermal", message));
    return (await incidentOf({ anr, log: anrLog(records, { reason }) })).nextSteps.join("\n");
  };

  test("is told of the cores that were taken, and not to check for that", async () => {
    const steps = await stepsWith("cpu6 goes offline");
    expect(steps).toMatch(/^Start with the throttling that acme-thermal/);
    expect(steps).not.toContain("Check for thermal");
  });

  test.each([[["cpu6 goes offline", "cpu6 is online"]], [["failed to read the cpu sensor"]]])(
    "has no lead in %j",
    async (lines) => {
      expect(await stepsWith(...lines)).toContain("Check for thermal");
    },
  );
});

describe("of one writer's lines", () => {
  const writing = (...lines) => ({ ...anrFiles([], FILE_WRITE), dmesg: kernel(...lines) });

  test("the error that began the retries comes first", async () => {
    const retries = [1, 2, 3].map((n) => logs(2 * n - 7, "W", "AcmeFanctlHal", `attempt ${n} failed`));
    const { summary } = await incidentOf(
      anrFiles([...filler(40, -600, -10), logs(-7, "E", "AcmeFanctlHal", "bus is down"), ...retries]),
    );
    expect(summary).toContain('logged "bus is down"');
  });

  test("a banner or an announcement is quoted only for want of the error", async () => {
    const said = ["mmc0: ====== REGISTER DUMP ======", "mmc0: preparing to reset the host"];
    expect(await leadTexts(writing(...said, "mmc0: request timed out"))).toEqual(["request timed out"]);
    expect(await leadTexts(writing(said[0]))).toHaveLength(1);
  });

  test("a block error with no driver's name is of storage, and the report says once that it has no time", async () => {
    const incident = await incidentOf(
      writing("I/O error, dev sdc, sector 64 op 0x0:(READ)", "mmc0: request timed out"),
    );
    const text = JSON.stringify(incident);
    expect(text).toContain("dev sdc");
    expect(text.match(/kernel log's times cannot be matched to the hang/g)).toHaveLength(1);
  });
});
