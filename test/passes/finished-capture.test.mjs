// After the passes, a capture is only read. The samples are constructed.
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { diagnose } from "../../src/diagnose/analysis.ts";
import { resolveInputs } from "../../src/input/resolve.ts";
import { overviewOf } from "../../src/overview/overview.ts";
import { loadCapture } from "../../src/passes/load-capture.ts";

const SAMPLES = readdirSync("samples", { withFileTypes: true }).filter((entry) => entry.isDirectory());

function deepFreeze(value) {
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return value;
  // Read first: the threads of a dump are parsed on first use.
  const members = value instanceof Map ? [...value.values()] : Object.values(value);
  Object.freeze(value);
  members.forEach(deepFreeze);
  return value;
}

function analysisOf(capture) {
  const analysis = diagnose(capture);
  return { report: analysis.report, overview: overviewOf(analysis) };
}

test.each(SAMPLES.map(({ name }) => name))("%s is analyzed alike from a frozen capture", async (name) => {
  const load = async () => loadCapture(await resolveInputs([`samples/${name}`]));
  const expected = analysisOf(await load());
  expect(expected.report.incidents).not.toEqual([]);
  expect(analysisOf(deepFreeze(await load()))).toEqual(expected);
});
