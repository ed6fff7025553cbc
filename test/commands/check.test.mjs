import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CAUSES } from "../../src/report/incident.ts";
import { differences } from "../../src/stored/pinned-verdict.ts";
import { folderWith, hangdog } from "../support/cli.mjs";

function caseWith(change) {
  const cwd = folderWith();
  cpSync("samples/handler-overload", join(cwd, "a & b"), { recursive: true });
  const path = join(cwd, "a & b", "verdict.json");
  const changed = change(JSON.parse(readFileSync(path, "utf8")));
  writeFileSync(path, typeof changed === "string" ? changed : JSON.stringify(changed));
  return { cwd, path, check: (...args) => hangdog(["check", ".", ...args], { cwd }) };
}

const withIncidents = (change) => (verdict) => ({ ...verdict, incidents: change(verdict.incidents[0]) });

test("the samples match their verdicts, and each has the cause that it is named for", () => {
  expect(hangdog(["check", "samples/*"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/(\d+) cases: \1 unchanged/),
  });
  for (const cause of CAUSES.filter((each) => /^(monitor|handler|pipe|cpu)/.test(each))) {
    expect(JSON.parse(readFileSync(`samples/${cause}/verdict.json`, "utf8")).incidents).toMatchObject([{ cause }]);
  }
});

test.each([
  [
    (incident) => [{ ...incident, cause: "disk-io", root: null }],
    'incident 1 cause: was "disk-io", is "handler-overload"\n          incident 1 root: was null, is "main"',
  ],
  [(incident) => [{ ...incident, kind: "anr" }, incident], "incident 1 vanished: anr in system_server"],
  [() => [], "extra incident: watchdog in system_server"],
])("a difference is printed field by field, and exits 1", (change, line) => {
  expect(caseWith(withIncidents(change)).check()).toMatchObject({ status: 1, stdout: expect.stringContaining(line) });
});

test("--update rewrites the verdict and keeps its note", () => {
  const { check, path } = caseWith((verdict) => ({ ...verdict, note: "bug 12", incidents: [] }));
  expect([check("--update").status, check().status, JSON.parse(readFileSync(path, "utf8")).note]).toEqual([
    0,
    0,
    "bug 12",
  ]);
});

test("--junit writes escaped XML", () => {
  const { check, cwd } = caseWith(withIncidents((incident) => [{ ...incident, root: "<x>" }]));
  check("--junit", "out.xml");
  const xml = readFileSync(join(cwd, "out.xml"), "utf8");
  expect(xml).toContain('tests="1" failures="1" errors="0"');
  expect(xml).toContain('name="a &amp; b"><failure message="incident 1 root: was &quot;&lt;x&gt;&quot;');
});

test.each([
  [() => "{ nope", "not valid JSON"],
  [withIncidents((incident) => [{ ...incident, cause: "gremlins" }]), "not a valid verdict: incidents.0.cause"],
  [(verdict) => ({ ...verdict, verdictVersion: 2 }), "from a newer hangdog"],
])("a bad verdict is an error, even with --update", (change, message) => {
  const { check } = caseWith(change);
  for (const args of [[], ["--update"]])
    expect(check(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("no case, no verdict and no input are errors", () => {
  expect(hangdog(["check", folderWith()])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no incident folder found"),
  });
  for (const part of ["verdict.json", "input"]) {
    const { check, cwd } = caseWith((verdict) => verdict);
    rmSync(join(cwd, "a & b", part), { recursive: true });
    expect(check()).toMatchObject({ status: 2, stderr: expect.stringContaining(`${part}: no such file`) });
  }
});

test("linked cases are checked once, a loop of links ends, and a link that leads nowhere fails", () => {
  const { cwd } = caseWith(withIncidents(() => []));
  const cases = folderWith();
  for (const name of ["one", "again"]) symlinkSync(join(cwd, "a & b"), join(cases, name));
  symlinkSync(".", join(cases, "loop"));
  expect(hangdog(["check", cases])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("1 case: 0 unchanged, 1 changed"),
  });
  symlinkSync("nowhere", join(cases, "moved"));
  for (const pattern of [cases, `${cases}/*/verdict.json`])
    expect(hangdog(["check", pattern])).toMatchObject({ status: 2, stdout: expect.stringMatching(/ERROR .*moved/) });
});

test("a part of a case that cannot be opened is named", () => {
  const { cwd, check } = caseWith((verdict) => verdict);
  writeFileSync(join(cwd, "a & b/input/more.7z"), Buffer.from("377abcaf271c0004", "hex"));
  expect(check()).toMatchObject({ status: 0, stderr: expect.stringContaining("more.7z") });
});

test("a pinned snapshot matches an ANR, but not the other way round", () => {
  const { incidents, ...head } = JSON.parse(readFileSync("samples/handler-overload/verdict.json", "utf8"));
  const [snapshot, anr] = ["snapshot", "anr"].map((kind) => ({ ...head, incidents: [{ ...incidents[0], kind }] }));
  expect([differences(snapshot, anr).length, differences(anr, snapshot).length]).toEqual([0, 1]);
});
