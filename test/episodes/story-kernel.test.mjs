import { describe, expect, test } from "vitest";
import { reportOf } from "../support/analysis.mjs";
import { MESSAGE, SLEEP, watched } from "../support/dumps.mjs";
import { episodesOf } from "../support/episodes.mjs";
import { bugreport, killRecords, logText, record, watchdogKill } from "../support/logs.mjs";

const saving = [watched("android.io", ["!a.Journal.nativeSave", ...MESSAGE])];
const kill = (at = 70, threads = saving, pid = 1200) => logText(killRecords(at, threads, { pid }));
const kernel = (seconds, ...lines) => lines.map((line) => `[${seconds}.100000] ${line}\n`).join("");
const TASK = [
  "task:android.io      state:D stack:0     pid:1209  ppid:400    flags:0x04000008",
  " f2fs_issue_checkpoint+0x1/0x2",
];
const sysrq = (seconds, task = TASK) => kernel(seconds, "sysrq: Show Blocked State", ...task);
const hung = (seconds) => kernel(seconds, "INFO: task android.io:1209 blocked for more than 120 seconds.", ...TASK);
const RESET = "Fatal reset to escape the system_server crashing loop";

async function hasKernelStack(files) {
  const [{ samples }] = await episodesOf(files);
  return samples.find(({ role }) => role === "log").dump.threads[0].kernel.length > 0;
}

describe("a kernel stack with no clock in common", () => {
  test("is of the kill only if no later sysrq is", async () => {
    expect(await hasKernelStack({ log: kill(), dmesg: sysrq(900) })).toBe(true);
    expect(await hasKernelStack({ log: kill(), dmesg: sysrq(900) + sysrq(5000, []) })).toBe(false);
    expect(await hasKernelStack({ log: kill() + kill(4170, saving, 9000), dmesg: sysrq(900) + sysrq(5000, []) })).toBe(
      true,
    );
  });

  test("is not of a thread that sleeps", async () => {
    const sleeping = [watched("android.io", [...SLEEP, ...MESSAGE])];
    expect(await hasKernelStack({ log: kill(70, sleeping), dmesg: sysrq(900) })).toBe(false);
  });

  test("is not a hung-task report from long before the end of the log", async () => {
    expect(await hasKernelStack({ log: kill(), dmesg: hung(240) + kernel(400, "wlan: up") })).toBe(true);
    expect(await hasKernelStack({ log: kill(), dmesg: hung(240) + kernel(4000, "wlan: up") })).toBe(false);
  });

  test("is not older than the hang, by the bugreport's time", async () => {
    const reportAt = (at) =>
      bugreport({ "SYSTEM LOG": kill(), "KERNEL LOG": sysrq(240) + kernel(4000, "wlan: up") }, { at });
    expect(await hasKernelStack({ report: reportAt(4000) })).toBe(true);
    expect(await hasKernelStack({ report: reportAt(200) })).toBe(false);
  });

  test("is placed by the uptime of a dump of the same process", async () => {
    const final = watchdogKill({ release: 15, blocked: saving }).final.replace(
      "\n\n",
      "\n----- dumping pid: 1200 at 5067000\n",
    );
    expect(await hasKernelStack({ log: kill(74), final, dmesg: sysrq(5073) })).toBe(true);
    expect(await hasKernelStack({ log: kill(74), final, dmesg: sysrq(1400) })).toBe(false);
  });
});

describe("the previous boot", () => {
  test.each([
    ["LAST LOGCAT", "LAST KMSG", true],
    ["SYSTEM LOG", "KERNEL LOG", true],
    ["LAST LOGCAT", "KERNEL LOG", false],
    ["SYSTEM LOG", "LAST KMSG", false],
  ])("%s goes with %s: %s", async (log, dmesg, joins) => {
    const report = bugreport({ [log]: kill(), [dmesg]: sysrq(900) + kernel(901, RESET) });
    expect(await hasKernelStack({ report })).toBe(joins);
    expect((await episodesOf({ report }))[0].reset !== null).toBe(joins);
  });

  test("this boot's stack is not of a kill before it, though the uptimes agree", async () => {
    const log = logText(killRecords(70, saving), "monotonic");
    const inSection = (title) => hasKernelStack({ report: bugreport({ [title]: log, "KERNEL LOG": sysrq(5070) }) });
    expect([await inSection("SYSTEM LOG"), await inSection("LAST LOGCAT")]).toEqual([true, false]);
  });

  test("a crash-loop reset follows the last kill, and is in the overview", async () => {
    const report = bugreport({ "LAST LOGCAT": kill(-900) + kill(70, saving, 5000), "LAST KMSG": kernel(901, RESET) });
    const { overview, warnings } = await reportOf({ report });
    expect(overview.conditions).toMatchObject([{ kind: "reboot", incidents: [1] }]);
    expect(warnings).toEqual([]);
  });

  test("an llkd panic is a kill's only if the thread was system_server's, and is told in any case", async () => {
    const panic = (pid) =>
      logText([record(400, "livelock", `D 600.000s 1->${pid}->${pid + 9} flusher [panic]`, { pid: 77 })]);
    expect((await episodesOf({ log: kill() + panic(1200) }))[0].reset?.kind).toBe("livelock-panic");
    for (const log of [kill() + panic(350), panic(350)])
      expect((await reportOf({ log })).warnings).toMatchObject([
        { kind: "other-hang", text: expect.stringContaining("[panic]") },
      ]);
  });
});
