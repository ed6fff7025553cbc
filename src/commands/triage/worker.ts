import { open } from "node:fs/promises";
import { parentPort, workerData } from "node:worker_threads";
import { type AnalyzeOptions, analyze } from "../../analyze.js";
import { describeError } from "../../base/errors.js";
import { type Incident, showsNoHang } from "../../report/incident.js";
import type { Report } from "../../report/report.js";
import { decodeStored, readStored } from "../../stored/format.js";

export type Outcome = { incidents: Incident[]; damage: string | null } | { failure: string };

async function isSavedReport(path: string): Promise<boolean> {
  const handle = await open(path).catch(() => null);
  const head = await handle?.read({ buffer: Buffer.alloc(256) }).catch(() => null);
  await handle?.close();
  // jq -S and like tools sort the keys.
  return /^\s*\{\s*"(?:schemaVersion|deadlocks|incidents|parsed)"/.test(head ? decodeStored(head.buffer) : "");
}

async function reportOf(path: string, options: AnalyzeOptions): Promise<Report> {
  if (!(await isSavedReport(path))) return analyze(path, options);
  return readStored(path, (await import("../../stored/saved-report.js")).REPORT_FORMAT);
}

async function outcomeOf(path: string): Promise<Outcome> {
  try {
    const { incidents, warnings } = await reportOf(path, workerData);
    const damage = warnings.find(({ kind }) => kind === "damaged");
    return { incidents: incidents.filter((incident) => !showsNoHang(incident)), damage: damage?.message ?? null };
  } catch (error) {
    return { failure: describeError(error).replace(`${path}: `, "") };
  }
}

parentPort?.on("message", async (path: string) => parentPort?.postMessage(await outcomeOf(path)));
