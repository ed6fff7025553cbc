import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, hangdog } from "../support/cli.mjs";
import { hostileDump } from "../support/hostile.mjs";
import { logText, record, zip } from "../support/logs.mjs";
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
