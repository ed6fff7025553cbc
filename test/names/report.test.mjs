import { expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { folderWith, hangdog } from "../support/cli.mjs";
import { APP, sleepingIn, stuckInNative, withId } from "../support/names.mjs";

test("the report asks for the mapping by its id, until it is given", () => {
  const cwd = folderWith({
    anr: sleepingIn(["j.k.a(r8-map-id-5b0e7c1d:2)"]),
    map: `${withId("5b0e7c1d")}${APP}.Cart -> j.k:\n    1:4:void save():10:13 -> a\n`,
  });
  const stepsWith = (...flags) =>
    JSON.parse(hangdog([...flags, "anr", "--format", "json"], { cwd }).stdout).incidents[0].nextSteps;
  expect(stepsWith().join()).toMatch(/--mapping.*5b0e7c1d/);
  expect(stepsWith("--mapping", "map").join()).not.toContain("--mapping");
});

test("every format marks an ambiguous frame", () => {
  const cwd = folderWith({
    anr: sleepingIn(["j.k.a(Unknown Source)"]),
    map: `${APP}.Cart -> j.k:\n    void save(int) -> a\n    void load() -> a\n`,
  });
  const reportAs = (format) => hangdog(["anr", "--mapping", "map", "--format", format], { cwd }).stdout;
  for (const format of ["text", "markdown", "html"]) expect(reportAs(format)).toContain("Cart.{load|save}(ambiguous)");
  const { lines } = JSON.parse(reportAs("json")).incidents[0].chain[0];
  expect(lines.flatMap(({ candidates = [] }) => candidates)).toEqual([`${APP}.Cart.load`, `${APP}.Cart.save`]);
});

test("frames that were inlined do not push a wait out of a rule's reach", async () => {
  const anr = stuckInNative(["#00 pc 00001a2c  /system/lib64/libc.so (fsync+8) (BuildId: 0a1b2c3d)"]);
  const functions = [...Array(12).keys()].map((depth) => `helper${depth}`).concat("fsync");
  const kept = `# hangdog symbols 1\n0a1b2c3d+00001a2c\tlibc.so\t${functions.map((name) => `${name}\t\tio.c\t7`).join("\t")}\n`;
  const { cause, root } = await incidentOf({ anr, kept });
  expect([cause, root.frames[0]]).toEqual(["disk-io", expect.stringContaining("helper0")]);
});
