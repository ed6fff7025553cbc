import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, hangdog } from "../support/cli.mjs";
import { hostileDump } from "../support/hostile.mjs";
import { anrRecords, logText, record, zip } from "../support/logs.mjs";
import { deadlock, overload } from "../support/stories.mjs";

async function lab() {
  const zipOf = (options) => zip({ log: deadlock(options).log, final: deadlock(options).final });
  const cwd = folderWith({
    "night/bugreport-1.zip": await zipOf({ pid: 900, at: 5000 }),
    "night/bugreport-2.zip": await zipOf({ release: 15 }),
    "night/bugreport-3.zip": await zip(overload()),
    "night/bugreport-4.zip": await zip({ log: logText([record(0, "Wifi", "scan")]) }),
    "night/bugreport-5.zip": "PK\x03\x04 cut",
  });
  const triage = (...args) => hangdog(["triage", ...args], { cwd });
  return { cwd, triage, json: (...args) => JSON.parse(triage(...args, "--format", "json").stdout) };
}

test("groups are ranked, a corrupt capture is listed, and the number of jobs changes nothing", async () => {
  const { json, triage } = await lab();
  const result = json("night/*.zip", "--jobs", "3");
  expect(result).toMatchObject({
    captures: { total: 5, withIncidents: 3, healthy: 1, failed: 1 },
    groups: [
      {
        count: 2,
        cause: "monitor-deadlock",
        builds: [expect.stringContaining(":13/"), expect.stringContaining(":15/")],
        firstSeen: "2025-03-14T09:27:07.000",
        lastSeen: "2025-03-14T10:50:27.000",
      },
      { count: 1, cause: "handler-overload", root: { thread: "main" }, example: { capture: "night/bugreport-3.zip" } },
    ],
    failures: [{ capture: "night/bugreport-5.zip", message: expect.stringContaining("truncated") }],
  });
  expect(json("night", "--jobs", "1")).toEqual(result);
  expect(triage("night")).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringContaining("1. 2 x monitor-deadlock"),
  });
  expect(triage("night", "--format", "markdown").stdout).toContain("| 2 | monitor-deadlock |");
});

test("saved reports merge with captures, and one from a newer version is listed", async () => {
  const { cwd, json } = await lab();
  hangdog(["night/bugreport-1.zip", "-o", "saved.json"], { cwd });
  writeFileSync(join(cwd, "newer.json"), '{ "schemaVersion": 2 }');
  expect(json("saved.json", "newer.json", "night/bugreport-2.zip")).toMatchObject({
    groups: [{ count: 2 }],
    failures: [{ message: expect.stringContaining("newer hangdog") }],
  });
});

test("a baseline passes known bugs, and fails new and returned ones", async () => {
  const { cwd, triage } = await lab();
  const gate = (input, ...args) => triage(input, "--baseline", "known.json", ...args);
  expect(gate("night")).toMatchObject({ status: 2, stderr: expect.stringContaining("known.json: no such file") });
  expect([gate("night/bugreport-1.zip", "--update-baseline").status, gate("night/bugreport-2.zip").status]).toEqual([
    0, 0,
  ]);
  expect(gate("night")).toMatchObject({ status: 1, stdout: expect.stringMatching(/handler-overload.*NEW/) });
  const path = join(cwd, "known.json");
  writeFileSync(path, readFileSync(path, "utf8").replace('"known"', '"fixed"'));
  expect(gate("night", "--update-baseline")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/monitor-deadlock.*RETURNED/),
  });
});

test("CSV cells stay text", () => {
  const { stdout } = hangdog(["triage", "@dump", "--format", "csv"], { cwd: folderWith({ "@dump": hostileDump() }) });
  const cells = stdout.split("\r\n")[1].match(/"(?:[^"]|"")*"|\d+/g);
  expect([cells.length, cells[5].slice(0, 6), cells[10]]).toEqual([12, `"'=1+1`, `"'@dump"`]);
});

test("nothing readable exits 2", () => {
  expect(hangdog(["triage", "empty"], { cwd: folderWith({ empty: "" }) })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("empty: the file is empty"),
  });
});

const HEALTHY = logText([record(0, "Wifi", "scan")]);
const SEVEN_ZIP = Buffer.from("377abcaf271c0004", "hex");
const triageIn = (cwd, ...args) => {
  const { status, stdout } = hangdog(["triage", ...args, "--format", "json"], { cwd });
  return { status, ...JSON.parse(stdout) };
};

test("a capture with an unopened part is not healthy, and fails only --fail-on unreadable", () => {
  const cwd = folderWith({ "a/log": HEALTHY, "a/anr.7z": SEVEN_ZIP, "b/log": HEALTHY, "b/photo": Buffer.alloc(99, 2) });
  expect(triageIn(cwd, "a", "b")).toMatchObject({
    status: 0,
    captures: { healthy: 1, failed: 1 },
    failures: [{ capture: "a", message: expect.stringMatching(/^anr\.7z: /) }],
  });
  const statusOf = (input, gate) => triageIn(cwd, input, "--fail-on", gate).status;
  expect([statusOf("a", "unreadable"), statusOf("a", "any"), statusOf("b", "unreadable")]).toEqual([1, 0, 0]);
});

test("--fail-on takes kinds and causes too", () => {
  const statusOf = (gate) => triageIn(folderWith(overload()), ".", "--fail-on", gate).status;
  expect(["handler-overload", "anr,disk-io"].map(statusOf)).toEqual([1, 0]);
});

test("a pattern that matches folders and what is in them counts each capture once", async () => {
  const { log, final } = deadlock();
  const whole = await zip({ log, final });
  const cwd = folderWith({
    "night/a/log": log,
    "night/a/anr/final": final,
    "night/b/bugreport-1.zip": whole,
    "night/c/1.zip": whole,
    "night/c/2.zip": whole,
  });
  symlinkSync("a", join(cwd, "night/latest"));
  expect(triageIn(cwd, "night/**", "night/a/log").groups).toMatchObject([
    { count: 4, captures: ["night/a", "night/b/bugreport-1.zip", "night/c/1.zip", "night/c/2.zip"] },
  ]);
});

test("its own output and its baseline, kept among the captures, are no captures", async () => {
  const { cwd, triage } = await lab();
  triage("night", "-o", "night/all.txt", "--baseline", "night/known.json", "--update-baseline");
  for (const input of ["night", "night/*"]) expect(triageIn(cwd, input).captures.total).toBe(5);
});

test("incidents with a weak signature are not counted as one bug", () => {
  const anrs = [0, 600].flatMap((at) => anrRecords(at, { name: "com.example", pid: 4100 + at }));
  const cwd = folderWith({ log: logText(anrs) });
  expect(triageIn(cwd, "log").groups).toMatchObject([{ count: 2, weakSignature: true }]);
  for (const format of ["text", "markdown", "html", "csv"]) {
    const { stdout } = hangdog(["triage", "log", "--format", format], { cwd });
    expect([/Weak signature/.test(stdout), /1 bug/.test(stdout)]).toEqual([true, false]);
  }
});

test("a capture whose hang no reader took is not healthy", () => {
  const cwd = folderWith({
    "a/log": HEALTHY,
    "a/mail": "it said >>> WATCHDOG KILLING SYSTEM PROCESS <<< and rebooted\n",
  });
  expect(triageIn(cwd, "a", "--fail-on", "unreadable")).toMatchObject({
    status: 1,
    captures: { healthy: 0, failed: 1 },
  });
});

test("a hang that is only listed is mentioned", () => {
  const listing = "Drop box contents: 1 entries\n\n2025-03-14 09:27:07 data_app_anr (compressed text, 9000 bytes)\n";
  const cwd = folderWith({ "a/log": HEALTHY, "a/dropbox": listing });
  expect(triageIn(cwd, "a").mentions).toMatchObject([
    { capture: "a", message: expect.stringContaining("data_app_anr") },
  ]);
  for (const format of ["text", "markdown", "html"])
    expect(hangdog(["triage", "a", "--format", format], { cwd }).stdout).toContain("only mentioned");
});
