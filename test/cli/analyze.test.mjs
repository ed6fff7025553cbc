import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { logOfKills } from "../support/bulk.mjs";
import { CLI, folderWith, hangdog, sample } from "../support/cli.mjs";

const ZIP = join(sample("monitor-deadlock"), "bugreport.zip");

test("analyze is the default command, and a pipe gets no colour", () => {
  const { status, stdout, stderr } = hangdog([ZIP]);
  expect([status, stderr, stdout.includes("\x1b")]).toEqual([0, "", false]);
  expect(stdout).toContain("monitor-deadlock (high confidence)");
});

test("standard input may be a zip, also for the HTML that reads it twice", () => {
  const input = readFileSync(ZIP);
  expect(
    JSON.parse(hangdog(["analyze", "-", "--format", "json"], { input }).stdout).incidents[0].evidence[0].file,
  ).toMatch(/^stdin!FS/);
  expect(hangdog(["-", "--format", "html"], { input }).stdout).toMatch(
    /<span class="quoted"><i>\d+<\/i> {2}- waiting to lock/,
  );
});

test("the output does not depend on the time zone or the locale", () => {
  const inZone = (TZ, LANG) =>
    hangdog([sample("cpu-starvation"), "--format", "json"], { env: { ...process.env, TZ, LANG, LC_ALL: LANG } }).stdout;
  expect(inZone("Asia/Kolkata", "tr_TR.UTF-8")).toBe(inZone("America/Los_Angeles", "C"));
});

test.each([
  ["r.html", "<!doctype html>"],
  ["r.json", "{"],
  ["r.md", "<!-- hangdog"],
  ["r.dot", "// hangdog"],
  ["r.txt", "Watchdog killed"],
])("-o %s picks its format", (name, start) => {
  const path = join(folderWith(), "new", name);
  expect(hangdog([ZIP, "-o", path])).toMatchObject({ status: 0, stdout: "" });
  expect(readFileSync(path, "utf8").startsWith(start)).toBe(true);
});

test("a failed write names the file and leaves nothing behind", () => {
  const folder = folderWith({ file: "x" });
  expect(hangdog([ZIP, "-o", join(folder, "file", "r.html")])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/r\.html: cannot write/),
  });
  expect(readdirSync(folder)).toEqual(["file"]);
});

test.each([
  ["watchdog", 1],
  ["monitor-deadlock", 1],
  ["any", 1],
  ["anr,watchdog", 1],
  ["anr", 0],
  ["deadlock", 2],
])("--fail-on %s exits %i", (gate, status) => {
  expect(hangdog(["--fail-on", gate, ZIP]).status).toBe(status);
});

test("--fail-on unreadable matches a part that may hide a hang, and no other gate does", () => {
  const cwd = folderWith({ "more.7z": Buffer.from("377abcaf271c0004", "hex"), photo: Buffer.alloc(99, 2) });
  const statusOf = ([file, gate]) => hangdog([ZIP, file, "--fail-on", gate], { cwd }).status;
  const runs = [
    ["more.7z", "unreadable"],
    ["more.7z", "anr"],
    ["photo", "unreadable"],
  ];
  expect(runs.map(statusOf)).toEqual([1, 0, 0]);
});

test("--all reaches the report", () => {
  const cwd = folderWith({ log: logOfKills(30) });
  const printed = (...args) => hangdog(["log", ...args], { cwd }).stdout.length;
  expect(printed("--all")).toBeGreaterThan(printed());
});

test.each([
  [[], "no input"],
  [["missing.zip"], "missing.zip: no such file"],
  [["*.none"], "*.none: no file"],
  [["empty"], "empty: the file is empty"],
  [["empty", "--format", "pdf"], '--format takes text, json, markdown, html, dot, not "pdf"'],
  [["empty", "--pid", "x"], "--pid takes a whole number"],
  [["empty", "--no-output"], "there is no --no-output"],
  [["empty", "--no-fail-on"], "there is no --no-fail-on"],
  [["triage", "empty", "--no-baseline"], "there is no --no-baseline"],
  [["empty", "--output="], "--output takes a file name"],
  [["empty", "--bogus"], "Unknown argument: bogus"],
  [[ZIP, "--max-inflated-bytes", "1k"], "raise --max-inflated-bytes"],
])("hangdog %s exits 2 with one clear line", (args, message) => {
  const { status, stdout, stderr } = hangdog(args, { cwd: folderWith({ empty: "" }) });
  expect([status, stdout, stderr.trimEnd().split("\n")]).toEqual([2, "", [expect.stringContaining(message)]]);
});

test("a closed pipe is no error", async () => {
  const child = spawn(process.execPath, [CLI, folderWith({ log: logOfKills(200) }), "--format", "json"]);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, "exit")])).toEqual(["", [0, null]]);
});

test("replay shows each round, and takes overrides", () => {
  expect(hangdog(["replay", ZIP]).stdout).toMatch(
    /\+30 s .* WAITED_HALF +early dump .*\n.*\+67 s .* OVERDUE +kill +OVERDUE at 09:27:07/,
  );
  expect(hangdog(["replay", ZIP, "--android", "16", "--timeout", "60s", "--multiplier", "2"]).stdout).toMatch(
    /timeout 120 s, a round every 15 s[\s\S]*contradicted/,
  );
});

test("the built library exports little, and analyzes", async () => {
  const library = await import("../../dist/index.js");
  expect(Object.keys(library).sort()).toEqual(["HangdogError", "analyze"]);
  expect((await library.analyze(ZIP)).incidents[0].cause).toBe("monitor-deadlock");
  await expect(library.analyze("missing")).rejects.toBeInstanceOf(library.HangdogError);
});
