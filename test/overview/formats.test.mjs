import { describe, expect, test } from "vitest";
import { analyzeResolved } from "../../src/analyze.ts";
import { resolveInputs } from "../../src/input/resolve.ts";
import { renderDot } from "../../src/render/dot.ts";
import { renderHtml } from "../../src/render/html/report-page.ts";
import { renderMarkdown } from "../../src/render/markdown.ts";
import { styleFor } from "../../src/render/terminal.ts";
import { renderText } from "../../src/render/text.ts";
import { inputsOf } from "../support/analysis.mjs";
import { logOfAnrs } from "../support/bulk.mjs";
import { HOSTILE } from "../support/hostile.mjs";
import { killRecords, logText, record } from "../support/logs.mjs";
import { anrFile, appNumber, badDay, napping, STUCK_MAIN } from "../support/story.mjs";

const analysisOf = async (files) => analyzeResolved(await resolveInputs(inputsOf(files)));
const FORMATS = {
  text: ({ report }, options) => renderText(report, styleFor(false), options),
  markdown: ({ report }, options) => renderMarkdown(report, options),
  dot: ({ report }, options) => renderDot(report, options),
  html: (analysis) => renderHtml(analysis, () => undefined).replace(/^[\s\S]*<body>/, ""),
};
const eachFormat = test.each(Object.entries(FORMATS));
const distinctBugs = (total) =>
  Object.fromEntries(
    Array.from({ length: total }, (_, index) => [
      `anr${index}`,
      anrFile(index * 99, napping(`step${"x".repeat(index)}`), appNumber(index)),
    ]),
  );

eachFormat("%s opens with the device, the bugs and the links", async (_, render) => {
  const output = render(await analysisOf(badDay()));
  const places = ["11 incidents: ", "CPU starvation", "1 Watchdog kill in", "waited behind incident 9"].map((text) =>
    output.indexOf(text),
  );
  expect(places).not.toContain(-1);
  expect(places).toEqual(places.toSorted((a, b) => a - b));
});

describe("the text report's length", () => {
  const detailed = (text) => text.match(/^\d+\. .*\nCause/gm);

  test("is bounded with many bugs, and the late kill is the first in full", async () => {
    const text = FORMATS.text(await analysisOf({ ...distinctBugs(60), log: logText(killRecords(9000, STUCK_MAIN)) }));
    expect(text.split("\n").length).toBeLessThanOrEqual(152);
    expect(detailed(text)[0]).toMatch(/^61\. Watchdog killed/);
    expect(text).toContain(`${61 - detailed(text).length} more incidents`);
  });

  test("is bounded with many that look alike, which are never called one bug", async () => {
    const text = FORMATS.text(await analysisOf({ log: logOfAnrs(300) }));
    expect(text.split("\n").length).toBeLessThanOrEqual(152);
    expect(detailed(text).length).toBeGreaterThan(1);
    expect(text).not.toContain("same bug");
  });

  test.each(["text", "markdown", "dot"])("%s with `all` has every incident", async (format) => {
    const analysis = await analysisOf(distinctBugs(30));
    const titles = (options) => new Set(FORMATS[format](analysis, options).match(/\d+\. ANR in/g)).size;
    expect(titles({ all: true })).toBe(30);
    expect(titles()).toBeLessThan(30);
  });
});

test("the HTML has a view of a kill that comes after hundreds of ANRs", async () => {
  const page = FORMATS.html(
    await analysisOf({ log: logOfAnrs(250), kill: logText(killRecords(9000, STUCK_MAIN, { pid: 900 })) }),
  );
  expect(page).toContain('id="incident-251"');
  expect(page.match(/id="incident-/g)).toHaveLength(200);
});

describe("a warning that may hide a hang", () => {
  const healthy = { log: logText([record(0, "Wifi", "scan")]) };
  async function withWarning(files, kind, text = "main is stuck") {
    const analysis = await analysisOf(files);
    analysis.report.warnings.push({ kind, file: "notes", line: 7, message: "not read", text });
    return analysis;
  }

  eachFormat("takes back the all-clear in %s, and is quoted", async (_, render) => {
    for (const kind of ["unread-hang", "unopened", "damaged", "other-hang"]) {
      const output = render(await withWarning(healthy, kind));
      expect(output).toMatch(/may hold a hang[\s\S]*notes:7[\s\S]*main is stuck/);
      expect(output).not.toMatch(/Nothing hung|healthy/);
    }
    expect(render(await withWarning(healthy, "irrelevant"))).not.toContain("may hold");
  });

  eachFormat("is quoted beside an incident in %s, as text", async (_, render) => {
    const output = render(await withWarning({ anr: anrFile(0) }, "unread-hang", HOSTILE));
    expect(output).toContain("may hold another hang");
    expect(output).not.toContain("\x1b");
  });
});
