import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { captureOf, incidentsOf, reportOf, threadsIn, verdictsOf } from "../support/analysis.mjs";
import { folderWith, hangdog } from "../support/cli.mjs";
import { thread, threadText } from "../support/dumps.mjs";
import { exportSamples } from "../support/exports.mjs";
import { logText, record } from "../support/logs.mjs";
import { deadlock } from "../support/stories.mjs";
import { LINE_FORMS, WRAPPED_FORMS } from "../support/wrappers.mjs";

const { log, final, records } = deadlock();
const verdictOf = async (text) => verdictsOf(await incidentsOf({ text }));
const FORMS = { ...LINE_FORMS, ...WRAPPED_FORMS };

describe.each(Object.keys(FORMS))("%s", (form) => {
  test.each([
    ["a dump", final],
    ["a log", log],
  ])("%s gives the clean verdict, and each quote is in its line", async (_, clean) => {
    const text = FORMS[form](clean);
    const { incidents, warnings } = await reportOf({ text });
    expect(verdictsOf(incidents)).toEqual(await verdictOf(clean));
    expect(warnings.filter(({ kind }) => kind !== "restored")).toEqual([]);
    for (const quote of incidents[0].evidence) expect(text.split("\n")[quote.line - 1]).toContain(quote.text);
  });
});

test.each(["a JSON field", "a CSV cell", "ripgrep with context"])("split and capture work on %s", async (form) => {
  const cwd = folderWith({ wrapped: FORMS[form](final) });
  expect(hangdog(["split", "wrapped", "-o", "dumps"], { cwd }).status).toBe(0);
  expect(hangdog(["capture", "wrapped", "-o", "case"], { cwd }).status).toBe(0);
  const textIn = (folder) => readFileSync(join(cwd, folder, readdirSync(join(cwd, folder))[0]), "utf8");
  expect(await threadsIn(textIn("dumps"))).toHaveLength((await threadsIn(final)).length);
  expect(await verdictOf(textIn("case/input"))).toEqual(await verdictOf(final));
  expect(textIn("case/input")).not.toContain("binder:1200_1");
});

test.each(Object.entries(exportSamples()))("%s is read under a prefix, and padded", async (_, clean) => {
  for (const text of [LINE_FORMS["a container's name"](clean), clean.replace(/^.*/gm, (line) => line.padEnd(200))])
    expect(await verdictOf(text)).toEqual(await verdictOf(clean));
});

test("a prefix that starts in mid-file is peeled, and the log after it keeps its dates", async () => {
  const text = `${"the run goes on\n".repeat(2000)}${final.replace(/^/gm, "7:")}\n${log}`;
  expect(await verdictOf(text)).toEqual(await verdictOf(final + log));
  expect((await captureOf({ text })).events[0].time).not.toBeNull();
});

test("prose before a known line is no prefix", async () => {
  const namesIn = async (lead) =>
    (await captureOf({ text: `${lead} Cmd line: com.example\n${threadText(thread("main", 1, ["a.B.c"]))}` }))
      .traceSets[0].dumps[0].name;
  expect([await namesIn("12:"), await namesIn("it is not from")]).toEqual(["com.example", null]);
});

test("a limit on lines that is given holds inside a wrapper too", async () => {
  const text = FORMS["a JSON field"](final);
  await expect(reportOf({ text }, { limits: { lineBytes: 2000 } })).rejects.toThrow("--max-line-bytes");
});

test("no line number in a report has a fraction", async () => {
  const report = await reportOf({ text: FORMS["a JSON field"](log + final) });
  expect(new Set(JSON.stringify(report).match(/"line":[\d.]+/g))).toEqual(new Set(['"line":1']));
});

test("frames keep what only looks like markup", async () => {
  const frames = ["a.B.<init>", "- locked <0x01> (a java.lang.Class<b>)", "#libx.so f(char**, A const&)"];
  const [clean] = await threadsIn(threadText(thread("main", 1, frames)));
  expect([clean.java[0].symbol, clean.locks[0].type, clean.native[0].parameters]).toEqual([
    "a.B.<init>",
    "java.lang.Class<b>",
    "char**, A const&",
  ]);
});

test("a log in a table's rows", async () => {
  const rows = records.map(
    ({ pid, tid, level, tag, message }) => `03-14 09:27:09.000,${pid},${tid},${level},${tag},"${message}"`,
  );
  expect(await incidentsOf({ table: `time,pid,tid,level,tag,message\n${rows.join("\n")}\n` })).toMatchObject([
    { outcome: "killed", process: { pid: 1200 } },
  ]);
});

test("a dump that was logged line by line", async () => {
  const text = logText(final.split("\n").map((line) => record(0, "HangProbe", line)));
  expect(await verdictOf(text)).toEqual(await verdictOf(final));
});

test.each([
  ["a dump", final],
  ["a log", log],
])("%s on one line is cut apart, with a warning", async (_, clean) => {
  const { incidents, warnings } = await reportOf({ text: clean.replace(/\s+/g, " ") });
  expect([verdictsOf(incidents), warnings]).toMatchObject([await verdictOf(clean), [{ kind: "restored" }]]);
});

test.each([
  ["cut at column 70", (text) => text.replace(/^(.{70}).*/gm, "$1")],
  ["addresses are missing", (text) => text.replace(/<0x\w+>/g, "")],
])("a loss is told: %s", async (words, damage) => {
  const told = async (text) => (await reportOf({ text })).warnings.some(({ message }) => message.includes(words));
  expect([await told(damage(final)), await told(final)]).toEqual([true, false]);
});

test("UTF-16 and UTF-8 in one file, in either order", async () => {
  const wide = (text) => Buffer.from(text.replaceAll("\n", "\r\n"), "utf16le");
  for (const parts of [
    [Buffer.from(log), wide(final)],
    [wide(`\ufeff${log}`), Buffer.from(final)],
  ])
    expect(await verdictOf(Buffer.concat(parts))).toEqual(await verdictOf(log + final));
});

test("an entity for a newline inside a line of a dump changes nothing", async () => {
  const text = final.replace('| group="main"', "| group=&#10;main&#10;");
  expect([text === final, await verdictOf(text)]).toEqual([false, await verdictOf(final)]);
});
