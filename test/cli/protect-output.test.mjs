import { closeSync, cpSync, linkSync, openSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { expect, test } from "vitest";
import { logOfKills } from "../support/bulk.mjs";
import { folderWith, hangdog, sample } from "../support/cli.mjs";
import { logText, record } from "../support/logs.mjs";
import { deadlock } from "../support/stories.mjs";

const { log, final } = deadlock();
const released = (name) => readFileSync(join("test/stored/released", name));

function workplace() {
  const cwd = folderWith({
    "a.zip": readFileSync(join(sample("monitor-deadlock"), "bugreport.zip")),
    "dir/about.txt": "Seen on the kiosk.\n",
    "dir/log.txt": log,
    "other/traces": final,
    "other/props": "[ro.product.name]: [heron]\n",
    "other/utf16": Buffer.from(`\ufeff${log}`, "utf16le"),
    "b.json": released("baseline-1.json"),
    "saved.json": released("report-1.json"),
  });
  cpSync("samples/handler-overload", join(cwd, "k"), { recursive: true });
  symlinkSync("dir/about.txt", join(cwd, "soft"));
  linkSync(join(cwd, "dir/about.txt"), join(cwd, "hard"));
  return cwd;
}

const contentsOf = (cwd) =>
  glob.sync("**", { cwd, dot: true }).map((path) => [path, readFileSync(join(cwd, path), "latin1")]);

test.each([
  ["a.zip -o a.zip", "reads it"],
  ["replay a.zip -o ./dir/../a.zip", "reads it"],
  ["dir -o soft", "reads it"],
  ["dir -o hard", "reads it"],
  ["dir -o dir/log.txt", "reads it"],
  ["-o dir/about.txt dir/log.txt", "wildcard"],
  ["dir -o a.zip", "archive"],
  ["dir -o other/traces", "from a device"],
  ["dir -o other/props", "from a device"],
  ["dir -o other/utf16", "from a device"],
  ["dir -o b.json", "stored"],
  ["dir -o k/verdict.json", "stored"],
  ["triage a.zip --baseline b.json -o b.json", "reads it"],
  ["triage a.zip --baseline new.json --update-baseline -o new.json", "reads it"],
  ["triage saved.json a.zip -o saved.json", "reads it"],
  ["check k --junit k/verdict.json", "reads it"],
  ["check k --junit k/input/logcat.txt", "reads it"],
])("hangdog %s changes nothing, and says why", (line, why) => {
  const cwd = workplace();
  const before = contentsOf(cwd);
  expect(hangdog(line.split(" "), { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(why) });
  expect(contentsOf(cwd)).toEqual(before);
});

test("the file behind standard input is read too", () => {
  const cwd = workplace();
  const stdin = openSync(join(cwd, "dir/about.txt"));
  const { stderr } = hangdog(["-", "dir/log.txt", "-o", "soft"], { cwd, stdio: [stdin, "pipe", "pipe"] });
  closeSync(stdin);
  expect(stderr).toContain("reads it");
});

test.each([
  ...["txt", "json", "md", "html", "dot"].map((type) => [`dir -o dir/r.${type}`]),
  ["kills -o r.txt"],
  ["healthy -o r.txt"],
  ["replay dir -o dir/r.txt"],
  ...["txt", "json", "md", "html", "csv"].map((type) => [`triage dir healthy -o dir/r.${type}`]),
  ["check k --junit k/input/r.xml"],
])("hangdog %s replaces its own output, and does not read it as evidence", (line) => {
  const cwd = workplace();
  writeFileSync(join(cwd, "kills"), logOfKills(3));
  writeFileSync(join(cwd, "healthy"), logText([record(0, "Wifi", "scan")]));
  const run = () => {
    expect(hangdog(line.split(" "), { cwd }).status).toBe(0);
    const text = readFileSync(join(cwd, line.split(" ").at(-1)), "utf8");
    return text.match(/Read \d+ files?|\d+ with incidents|"sources": \[[^\]]*\][^\]]*\]/g);
  };
  expect(run()).toEqual(run());
});

test.each(readdirSync("test/stored/released/output-1"))("%s of the first release is replaced", (name) => {
  const cwd = folderWith({ log, "old/out": released(`output-1/${name}`) });
  expect(hangdog(["log", "old", "-o", "old/out"], { cwd }).status).toBe(0);
});

test("a report with a log added to it is no longer just a report", () => {
  const cwd = folderWith({ log, both: `${released("output-1/report.txt")}${final}` });
  expect(hangdog(["log", "-o", "both"], { cwd }).status).toBe(2);
  expect(hangdog(["both", "--fail-on", "monitor-deadlock"], { cwd }).status).toBe(1);
});

test("an empty file, and text that is not a device's, are replaced", () => {
  const cwd = folderWith({ "dir/log": log, "dir/empty": "", "a.txt": "to be filled in\n" });
  expect(["dir/empty", "a.txt"].map((output) => hangdog(["dir", "-o", output], { cwd }).status)).toEqual([0, 0]);
});
