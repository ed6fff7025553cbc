import { analyzeToHtml } from "../../src/commands/html-report.ts";
import { HangdogError } from "../../src/index.ts";
import { renderDot } from "../../src/render/dot.ts";
import { renderJson } from "../../src/render/json.ts";
import { renderMarkdown } from "../../src/render/markdown.ts";
import { renderReplay } from "../../src/render/replay-text.ts";
import { styleFor } from "../../src/render/terminal.ts";
import { renderText } from "../../src/render/text.ts";
import { REPORT_FORMAT } from "../../src/stored/saved-report.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: control characters are what it finds
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f\u202e]/;

/** Analyzes the bytes and renders every format. Throws unless that gives a valid, printable report or a clean error. */
export async function survives(data) {
  const result = await analyzeToHtml([{ name: "input", data }], {}).catch((error) =>
    error instanceof HangdogError ? null : Promise.reject(error),
  );
  if (!result) return "clean error";
  const { report, text: html } = result;
  REPORT_FORMAT.schema.parse(JSON.parse(renderJson(report)));
  const plain = styleFor(false);
  for (const output of [
    html,
    renderJson(report),
    renderText(report, plain),
    renderReplay(report, plain),
    renderMarkdown(report),
    renderDot(report),
  ]) {
    if (CONTROL.test(output))
      throw new Error(`a control character reached the output: ${JSON.stringify(output.slice(0, 40))}`);
  }
  return "report";
}
