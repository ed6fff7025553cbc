import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, hangdog, sample } from "../support/cli.mjs";
import { IDLE, javaDump, thread } from "../support/dumps.mjs";
import { dropboxEntry } from "../support/logs.mjs";

const dumpOf = (pid, name) => javaDump({ pid, name }, [thread("main", 1, IDLE)]).slice(1);

test.each([
  ["latin1", "latin1"],
  ["UTF-16", "utf16le"],
])("each dump is written byte for byte: %s with CRLF", (_, encoding) => {
  const dumps = [dumpOf(10, "com.example:sync"), dumpOf(11, "/system/bin/vold").replace("main", "m\xe9\0")].map(
    (dump) => dump.replaceAll("\n", "\r\n"),
  );
  const cwd = folderWith({ entry: Buffer.from(dropboxEntry(dumps.join("\r\n")), encoding) });
  const names = ["com.example_sync_10_2025-03-14-09-26-00.txt", "vold_11_2025-03-14-09-26-00.txt"];
  expect(hangdog(["split", "entry", "-o", "out"], { cwd }).stdout).toBe(
    names.map((name) => `${join("out", name)}\n`).join(""),
  );
  expect(names.map((name) => readFileSync(join(cwd, "out", name), encoding))).toEqual(dumps);
});

test("nothing is overwritten, and no name leaves the folder", () => {
  const cwd = folderWith({ traces: dumpOf(10, "..\\..\\x") + dumpOf(11, "../..") + dumpOf(12, "CON.x") });
  for (const _ of [1, 2]) hangdog(["split", "traces", "-o", "out"], { cwd });
  expect(readdirSync(cwd).sort()).toEqual(["out", "traces"]);
  expect(readdirSync(join(cwd, "out")).filter((name) => /^_[\w.-]+\.txt$/.test(name))).toHaveLength(6);
});

test("a bugreport's repeated trace is listed once, and filters narrow the list", () => {
  const rows = (...args) =>
    hangdog(["split", sample("monitor-deadlock"), "--list", ...args])
      .stdout.trimEnd()
      .split("\n")
      .slice(1);
  expect(rows().map((row) => row.split(" ")[0])).toEqual(["1200", "1200", "5310"]);
  expect([rows("--pid", "5310").length, rows("--process", "system_server").length]).toEqual([1, 3]);
  expect(hangdog(["split", sample("monitor-deadlock"), "--list", "--pid", "1"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("none of its 3 dumps"),
  });
});

test("a dump keeps its Waiting Channels", () => {
  const folder = folderWith();
  hangdog(["split", sample("pipe-blocked-io"), "--process", "vold", "-o", folder]);
  expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), "utf8").includes("pipe_read"))).toEqual([
    true,
    true,
  ]);
});
