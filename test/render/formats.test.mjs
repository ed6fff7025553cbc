import { expect, test } from "vitest";
import { analyzeToHtml } from "../../src/commands/html-report.ts";
import { renderDot } from "../../src/render/dot.ts";
import { renderJson } from "../../src/render/json.ts";
import { renderMarkdown } from "../../src/render/markdown.ts";
import { styleFor } from "../../src/render/terminal.ts";
import { renderText } from "../../src/render/text.ts";
import { inputsOf, reportOf } from "../support/analysis.mjs";
import { lockChain, logOfKills } from "../support/bulk.mjs";
import { HOSTILE, hostileDump } from "../support/hostile.mjs";
import { logText, record } from "../support/logs.mjs";
import { blockedPipe, deadlockBugreport } from "../support/stories.mjs";

const textOf = async (files) => renderText(await reportOf(files), styleFor(false));

test("the text report leads with the answer and fits a screen", async () => {
  const lines = (await textOf(deadlockBugreport())).split("\n");
  expect(lines.slice(0, 2)).toEqual([
    "Watchdog killed system_server (pid 1200), OVERDUE at 2025-03-14 09:27:07.000",
    "Cause     monitor-deadlock (high confidence)",
  ]);
  expect(lines.flatMap((line) => /^[A-Z]\w+(?= )/.exec(line) ?? []).slice(1, -1)).toEqual([
    "Cause",
    "OVERDUE",
    "Replay",
    "Chain",
    "Root",
    "Evidence",
    "Timeline",
    "Next",
    "Signature",
  ]);
  expect(lines.length).toBeLessThan(50);
});

test("it says plainly when nothing hung", async () => {
  expect(await textOf({ log: logText([record(0, "Wifi", "scan")]) })).toMatch(/^Nothing hung/);
});

test("a boot loop is told once, and a long chain by its ends", async () => {
  expect((await textOf({ log: logOfKills(3) })).match(/^Cause|the same bug as 1$/gm)).toHaveLength(3);
  expect(await textOf({ traces: lockChain(500) })).toContain("-> ... 491 more threads");
});

test("log text stays text in every format", async () => {
  const { report, text: html } = await analyzeToHtml(inputsOf({ traces: hostileDump() }), {});
  const [json, markdown, dot] = [renderJson, renderMarkdown, renderDot].map((render) => render(report));
  for (const output of [html, json, markdown, dot, renderText(report, styleFor(false))]) {
    expect([..."\x1b\x07\x9b\u202e"].filter((char) => output.includes(char))).toEqual([]);
  }
  expect(JSON.parse(json).incidents[0].root.thread).toBe(HOSTILE);
  expect([html.includes("<img"), html.match(/<script/g).length]).toEqual([false, 2]);
  expect(markdown.replace(/^(`{3,})text\n[\s\S]*?\n\1$|(`+) ?.*? ?\2(?!`)/gm, "")).not.toMatch(
    /(?<!\\)<img|(?<!\\)\]\(/,
  );
  expect(dot.replace(/"(?:[^"\\]|\\.)*"/g, "")).not.toMatch(/img|"/);
});

test("dot groups threads by process, and markdown has the answer first", async () => {
  const report = await reportOf(blockedPipe());
  expect(renderDot(report)).toMatch(/label="vold \(pid 350\)";\s+i0_t2 \[label="binder:350_1\\nROOT"/);
  expect(renderDot(report)).toContain('i0_t1 -> i0_t2 [label="IVold.mount"]');
  expect(renderMarkdown(report).split("\n\n")[2]).toMatch(/^\*\*pipe-blocked-io \(high confidence\)\.\*\*/);
});

test("a report saved beside its inputs is not read as evidence", async () => {
  const files = blockedPipe();
  const { report, text: html } = await analyzeToHtml(inputsOf(files), {});
  const again = await reportOf({
    ...files,
    html,
    json: renderJson(report),
    markdown: renderMarkdown(report),
    text: renderText(report, styleFor(false)),
  });
  expect(again.incidents).toEqual(report.incidents);
});
