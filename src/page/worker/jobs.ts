import { type Zippable, zipSync } from "fflate";
import { analyzeFiles } from "../../engine.js";
import { saidOnce } from "../../model/warning.js";
import { readCapture } from "../../parse/read-capture.js";
import { renderHtmlWithContext } from "../../render/html/with-context.js";
import { renderJson } from "../../render/json.js";
import { renderMarkdown } from "../../render/markdown.js";
import { findPieces, numberedName, readPieces } from "../../render/split-dumps.js";
import { warningText } from "../../render/warning-text.js";
import { hintsAbout } from "../hints.js";
import type { JobResults } from "../messages.js";
import type { WatchedInputs } from "./inputs.js";

/** The earliest time that a zip can hold. A fixed one keeps the output the same. */
const NO_TIME = new Date(1980, 0, 1, 12);

async function analyze(inputs: WatchedInputs): Promise<JobResults["analyze"]> {
  const { files } = inputs;
  inputs.beginPass("Reading and analyzing");
  const analysis = await analyzeFiles(files, {}, {});
  inputs.beginPass("Finding the lines around the evidence");
  const html = await renderHtmlWithContext(analysis, files);
  const { report } = analysis;
  const warnings = saidOnce(report.warnings).map(warningText);
  const advice = report.incidents.flatMap(({ nextSteps, missing, replay }) => [nextSteps, missing, replay?.reasons]);
  const said = [...warnings, ...advice.flat()].join("\n");
  const hints = hintsAbout(said, inputs.chosen);
  return { html, json: renderJson(report), markdown: renderMarkdown(report), warnings, hints };
}

async function split(inputs: WatchedInputs): Promise<JobResults["split"]> {
  inputs.beginPass("Finding the dumps");
  const capture = await readCapture(inputs.files);
  const pieces = findPieces(capture, {});
  inputs.beginPass("Cutting out the dumps");
  const entries: Zippable = {};
  for (const { stem, bytes } of await readPieces(pieces, capture, inputs.files)) {
    let number = 1;
    while (numberedName(stem, number) in entries) number++;
    entries[numberedName(stem, number)] = bytes;
  }
  const zip = zipSync(entries, { level: 1, mtime: NO_TIME }) as Uint8Array<ArrayBuffer>;
  return { zip: new Blob([zip], { type: "application/zip" }), dumps: pieces.length };
}

export const JOBS = { analyze, split };
