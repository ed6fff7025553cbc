// What the first release stored, against today's runs. The files in released/ are its own output on constructed input.

import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { Grouping } from "../../src/commands/triage/groups.ts";
import { entriesFor, statusIn, updated } from "../../src/stored/baseline.ts";
import { incidentOf } from "../support/analysis.mjs";
import { folderWith, hangdog, sample } from "../support/cli.mjs";
import { calls, javaDump, MESSAGE, SLEEP, serves, thread } from "../support/dumps.mjs";
import { anrRecords, logText } from "../support/logs.mjs";

const SAMPLES = ["monitor-deadlock", "handler-overload", "cpu-starvation", "pipe-blocked-io"].map(sample);
const released = (name) => resolve("test/stored/released", name);
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

function triage(...args) {
  const { status, stdout } = hangdog(["triage", ...args, "--format", "json"]);
  return { status, groups: JSON.parse(stdout).groups };
}

test("its baseline still matches, and --update-baseline carries each status and note over", () => {
  const path = join(folderWith(), "baseline.json");
  cpSync(released("baseline-1.json"), path);
  expect(triage(...SAMPLES, "--baseline", path)).toMatchObject({
    status: 0,
    groups: Array(4).fill({ status: "known" }),
  });
  writeFileSync(path, readFileSync(path, "utf8").replace('"known"', '"fixed"'));
  expect(triage(...SAMPLES.slice(0, 3), "--baseline", path, "--update-baseline").status).toBe(1);
  expect(readJson(path)).toEqual(readJson(released("baseline-2.json")));
  const statuses = triage(...SAMPLES, "--baseline", path).groups.map(({ cause, status }) => [cause, status]);
  expect(statuses.filter(([, status]) => status !== "known")).toEqual([["monitor-deadlock", "returned"]]);
});

test("its saved report groups with a fresh run, and matches either version of a baseline", () => {
  const [{ cause }] = readJson(released("report-1.json")).incidents;
  expect(triage(released("report-1.json"), sample(cause)).groups).toMatchObject([{ count: 2 }]);
  for (const version of [1, 2]) {
    const [group] = triage(released("report-1.json"), "--baseline", released(`baseline-${version}.json`)).groups;
    expect(group.baselineEntries).toHaveLength(1);
  }
});

/** As the release saved it. */
const saved = (incident) => ({
  ...incident,
  signature: incident.formerSignature,
  weakSignature: false,
  formerSignature: null,
});
const baselineOf = (...entries) => ({ baselineVersion: 1, signatures: Object.fromEntries(entries) });
const known = ({ formerSignature }) => [formerSignature, { status: "known", note: "bug 12" }];

function groupsOf(incidents, baseline = baselineOf()) {
  const grouping = new Grouping();
  for (const [index, incident] of incidents.entries()) grouping.add(String(index), { incidents: [incident] });
  return grouping.result((names) => {
    const baselineEntries = entriesFor(baseline, names);
    return { baselineEntries, status: statusIn(baseline, baselineEntries) };
  }).groups;
}

const anr = (reason, traces) =>
  incidentOf({ log: logText(anrRecords(0, { name: "com.example", pid: 4100, reason })), ...(traces && { traces }) });
const receiver = (name, traces) => anr(`Broadcast of Intent { act=a.SYNC cmp=com.example/.${name} }`, traces);
const app = (...stack) => javaDump({ pid: 4100, name: "com.example" }, [thread("main", 1, [...stack, ...MESSAGE])]);
const server = (...stack) =>
  javaDump({ pid: 4200, name: "com.example.store" }, [
    thread("binder:4200_1", 9, [...stack, "shop.Store.get", ...serves("shop.IStore")]),
  ]);

test("an entry that covered several bugs passes to each that is seen, and then hides no other", async () => {
  const [a, b, c] = await Promise.all(["A", "B", "C"].map((name) => receiver(name)));
  const before = baselineOf(known(a));
  const after = updated(before, groupsOf([a, b], before));
  const entry = { status: "known", note: "bug 12", formerly: [a.formerSignature] };
  expect(after.signatures).toEqual({ [a.signature]: entry, [b.signature]: entry });
  expect([a, c].map((incident) => groupsOf([incident], after)[0].status)).toEqual(["known", "new"]);
});

test("saved incidents that shared an hd1 come apart, and each joins only its own bug", async () => {
  const [a, b] = await Promise.all(["A", "B"].map((name) => receiver(name)));
  expect(groupsOf([saved(a), saved(b), b]).map(({ captures }) => captures)).toEqual([["1", "2"], ["0"]]);
});

test("an entry follows its bug to a deeper root, but the root's own entry decides", async () => {
  const caller = app(...calls("shop.IStore", "get"), "shop.Page.show");
  const [shallow, deep] = await Promise.all([
    anr(undefined, caller),
    anr(undefined, caller + server(...SLEEP, "shop.Disk.spin")),
  ]);
  expect([shallow.chain.length, deep.chain.length]).toEqual([1, 2]);
  const fixed = [shallow.formerSignature, { status: "fixed" }];
  expect([baselineOf(fixed), baselineOf(fixed, known(deep))].map((each) => groupsOf([deep], each)[0].status)).toEqual([
    "returned",
    "known",
  ]);
  expect(groupsOf([saved(shallow), deep])).toMatchObject([{ count: 2, signature: deep.signature }]);
});

test("an entry follows its bug to a better cause, and not to another place", async () => {
  const at = (place) => anr(undefined, app("!libcore.io.Linux.fsync", "java.io.FileDescriptor.sync", place));
  const [same, other] = await Promise.all([at("shop.Cart.save"), at("shop.Cart.load")]);
  // The release's signature of a native-wait in shop.Cart.save.
  const baseline = baselineOf(["hd1-c32e5d5ef4e7", { status: "known" }]);
  expect(same.cause).toBe("disk-io");
  expect([same, other].map((incident) => groupsOf([incident], baseline)[0].status)).toEqual(["known", "new"]);
});

test("an entry for a hang with no stack does not hide a diagnosed one, though the same hang is joined", async () => {
  const [bare, diagnosed] = await Promise.all([receiver("A"), receiver("A", app(...SLEEP, "shop.Cart.save"))]);
  expect(groupsOf([diagnosed], baselineOf(known(bare)))[0].status).toBe("new");
  const later = { ...diagnosed, time: "2025-03-15T00:00:00.000" };
  expect([diagnosed, later].map((fresh) => groupsOf([saved(bare), fresh]).length)).toEqual([1, 2]);
});

test("an undetermined entry follows a wait of a kind that the release could not follow, and no other", async () => {
  const caller = app(...calls("shop.IStore", "get"), "shop.Page.show");
  const [bare, deep] = await Promise.all([anr(), anr(undefined, caller + server(...SLEEP, "shop.Disk.spin"))]);
  const [head, root] = deep.chain;
  const waitingFor = (kind) => ({ ...deep, chain: [{ ...head, waitsOn: { ...head.waitsOn, kind } }, root] });
  const statusOf = (kind) => groupsOf([waitingFor(kind)], baselineOf(known(bare)))[0].status;
  expect(["class-init", "binder"].map(statusOf)).toEqual(["known", "new"]);
  const another = { ...waitingFor("class-init"), time: "2025-03-15T00:00:00.000" };
  expect(groupsOf([saved(bare), another])).toHaveLength(2);
});

test("a saved incident does not join another bug that only shares its hd1", async () => {
  const waits = [SLEEP, ["!java.lang.Object.wait"]];
  const [one, other] = await Promise.all(waits.map((wait) => anr(undefined, app(...wait, "shop.Cart.save"))));
  expect([one.formerSignature === other.formerSignature, groupsOf([saved(one), other]).length]).toEqual([true, 2]);
});

describe("a weak entry excuses only its own kind of hang", () => {
  const weak = async () => {
    const inApp = await anr(undefined, app(...SLEEP, "android.view.View.draw"));
    const base = { ...inApp, weakSignature: true, process: { pid: 1200, name: "system_server" } };
    return { inApp: { ...inApp, weakSignature: true }, inServer: base, kill: { ...base, kind: "watchdog" } };
  };
  const statusesOf = (incidents, baseline) => incidents.map((incident) => groupsOf([incident], baseline)[0].status);

  test.each([
    ["known", "blocking-wait: main", ["known", "new"]],
    ["known", "blocking-wait: com.android.server.Oven.heat", ["new", "known"]],
    ["fixed", "blocking-wait: main", ["returned", "returned"]],
  ])("an hd1 that is %s, noted %j", async (status, note, expected) => {
    const { inApp, kill } = await weak();
    expect(statusesOf([inApp, kill], baselineOf([inApp.formerSignature, { status, note }]))).toEqual(expected);
  });

  test("an hd1 of a caller's own frames is not weak, though the root that is now found is", async () => {
    const caller = app(...calls("shop.IStore", "get"), "shop.Page.show");
    const [shallow, deep] = await Promise.all([anr(undefined, caller), anr(undefined, caller + server(...SLEEP))]);
    expect(statusesOf([{ ...deep, weakSignature: true, kind: "watchdog" }], baselineOf(known(shallow)))).toEqual([
      "known",
    ]);
  });

  test("an hd2 that two kinds share, until each has been added", async () => {
    const { inServer, kill } = await weak();
    const first = updated(baselineOf(), groupsOf([inServer]));
    first.signatures[kill.signature].note = "bug 12";
    expect([first.baselineVersion, ...statusesOf([inServer, kill], first)]).toEqual([3, "known", "new"]);
    const both = updated(first, groupsOf([kill], first));
    expect(statusesOf([inServer, kill, { ...kill, kind: "pre-watchdog" }], both)).toEqual(Array(3).fill("known"));
    expect(both.signatures[kill.signature].note).toBe("bug 12");
  });
});
