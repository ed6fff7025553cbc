import { analyze } from "../../src/index.ts";
import { readCapture } from "../../src/parse/read-capture.ts";
import { brokenInvariants } from "./invariants.mjs";
import { watchdogKill } from "./logs.mjs";

export const inputsOf = (files) => Object.entries(files).map(([name, data]) => ({ name, data: Buffer.from(data) }));

/** Analyzes files given as `{ name: content }`, and checks what holds of every report. */
export async function reportOf(files, options) {
  const inputs = inputsOf(files);
  const report = await analyze(inputs, options);
  const broken = brokenInvariants(report, inputs);
  if (broken.length > 0) throw new Error(`the report breaks an invariant:\n${broken.join("\n")}`);
  return report;
}

export const incidentsOf = async (files, options) => (await reportOf(files, options)).incidents;

export async function incidentOf(files, options) {
  const incidents = await incidentsOf(files, options);
  if (incidents.length !== 1) throw new Error(`expected one incident, got ${incidents.map(({ kind }) => kind)}`);
  return incidents[0];
}

export function killFiles(story) {
  const { log, early, final } = watchdogKill(story);
  return { log, early, final };
}

/** What must not change when only the form of the input does. */
export const verdictsOf = (incidents) =>
  incidents.map(({ kind, outcome, cause, root, chain, checkers, signature }) => ({
    kind,
    outcome,
    cause,
    root: root?.thread,
    chain: chain.map((link) => link.thread),
    checkers,
    signature,
  }));

/** The parsers' output, before any analysis. */
export const captureOf = (files) => readCapture(inputsOf(files));

export const threadsIn = async (text) =>
  (await captureOf({ text })).traceSets.flatMap((set) => set.dumps).flatMap((dump) => dump.threads);
