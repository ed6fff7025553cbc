// What is left of text that is too long for its place. All input is constructed.
import { expect, test } from "vitest";
import { leadingSentences } from "../../src/base/wording.ts";
import { renderMarkdown } from "../../src/render/markdown.ts";
import { styleFor } from "../../src/render/terminal.ts";
import { renderText } from "../../src/render/text.ts";
import { reportOf } from "../support/analysis.mjs";
import { anrLog, mainLogs } from "../support/apps.mjs";

test.each([(report) => renderText(report, styleFor(false)), renderMarkdown])(
  "a long quote keeps its end, where the figure is",
  async (render) => {
    const method = `void org.demo.atlas.Tiles.load(${Array(12).fill("java.lang.String").join(", ")})`;
    const line = `Long monitor contention with owner tiles (5230) at ${method}(Tiles.java:9) waiters=0 in ${method} for 7.100s`;
    const report = await reportOf({ log: anrLog([mainLogs(1, "org.demo.atlas", line)]) });
    expect(render(report)).toMatch(/Long monitor contention.*….* for 7\.100s/);
  },
);

test.each([
  ["One waits. Two holds it.", "One waits. Two holds it."],
  ["One waits. Two holds it. Three is idle.", "One waits. Two holds it."],
  ["One waits for a very long time.", "One waits for a very lo…"],
])("%s is shortened to whole sentences where it can be", (text, left) => {
  expect(leadingSentences(text, 24)).toBe(left);
});
