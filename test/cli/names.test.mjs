import { readFileSync, writeFileSync } from "node:fs";
import glob from "fast-glob";
import { expect, test } from "vitest";
import { folderWith, hangdog } from "../support/cli.mjs";
import { APP, sleepingIn } from "../support/names.mjs";

const MAPPING = `${APP}.Cart -> j.k:\n    1:4:void save():10:13 -> a\n${APP}.Secret -> j.m:\n`;
const anr = sleepingIn(["j.k.a(SourceFile:2)"]);

function runIn(files) {
  const cwd = folderWith({ anr, "map.txt": MAPPING, ...files });
  return { cwd, run: (line) => hangdog(line.split(" "), { cwd }) };
}

test.each([
  ["anr --mapping map.txt -o map.txt", "reads it"],
  ["anr --symbols out -o out/notes", "reads it"],
  ["anr -o map.txt", "mapping"],
])("hangdog %s is refused", (line, why) => {
  expect(runIn({ "out/notes": "built on Friday" }).run(line)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(why),
  });
});

test("the names in an incident folder are a part of the capture, and a whole mapping there is not", () => {
  const { cwd, run } = runIn({ other: sleepingIn([`${APP}.Home.show(Home.java:2)`]) });
  run("capture anr --mapping map.txt -o k");
  const [kept] = glob.sync("k/input/names/*", { cwd, absolute: true });
  const text = readFileSync(kept, "utf8");
  writeFileSync(kept, MAPPING);
  expect(run("capture other -o k --force").status).toBe(2);
  writeFileSync(kept, text);
  expect(run("capture other -o k --force").status).toBe(0);
});

test("a mapping among the captures of triage is used, and is no capture", () => {
  const { captures, groups } = JSON.parse(runIn().run("triage * --format json").stdout);
  expect([captures.total, groups[0].root.frame]).toEqual([1, `${APP}.Cart.save`]);
});

test("triage warns once of a mapping that fits no capture", () => {
  const { run } = runIn({ again: anr, "map.txt": "net.other.Tuner -> t.u:\n" });
  expect(run("triage anr again --mapping map.txt").stderr.trim().split("\n")).toEqual([
    expect.stringContaining("in 2 of 2 captures"),
  ]);
});
