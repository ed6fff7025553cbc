import { open } from "node:fs/promises";
import { parentPort, workerData } from "node:worker_threads";
import { type AnalyzeOptions, analyze } from "../../analyze.js";
import { isPresent } from "../../base/collections.js";
import { describeError } from "../../base/errors.js";
import { displayName, onDisk } from "../../input/file-names.js";
import type { Warning } from "../../model/warning.js";
import { gapsIn, hangsIn } from "../../report/gaps.js";
import type { Report } from "../../report/report.js";
import { decodeStored, readStored } from "../../stored/format.js";
import { type CaptureResult, failedResult } from "./capture-result.js";

async function isSavedReport(path: string): Promise<boolean> {
  const handle = await open(onDisk(path)).catch(() => null);
  const head = await handle?.read({ buffer: Buffer.alloc(256) }).catch(() => null);
  await handle?.close();
  // jq -S and like tools sort the keys.
  return /^\s*\{\s*"(?:schemaVersion|deadlocks|incidents|parsed)"/.test(head ? decodeStored(head.buffer) : "");
}

async function reportOf(path: string, options: AnalyzeOptions): Promise<Report> {
  if (!(await isSavedReport(path))) return analyze(path, options);
  return readStored(path, (await import("../../stored/saved-report.js")).REPORT_FORMAT);
}

function inOneLine([first, ...rest]: readonly Warning[], capture: string): string | null {
  if (!first) return null;
  const file = first.file?.startsWith(capture) ? first.file.slice(capture.length).replace(/^[/!]/, "") : first.file;
  const place = [file, first.line && `line ${first.line}`].filter(isPresent).join(", ");
  const more = rest.length > 0 ? ` (and ${rest.length} more)` : "";
  return `${place && `${place}: `}${first.message}${more}`;
}

async function resultOf(path: string): Promise<CaptureResult> {
  const capture = displayName(path);
  try {
    const report = await reportOf(path, workerData);
    const { warnings } = report;
    const incidents = hangsIn(report);
    return {
      incidents,
      failure: inOneLine(gapsIn(report), capture),
      mention: inOneLine(
        warnings.filter(({ kind }) => kind === "other-hang"),
        capture,
      ),
      isUnusable: incidents.length === 0 && warnings.some(({ kind }) => kind === "damaged"),
      nameWarnings: warnings.filter(({ kind }) => kind === "names"),
    };
  } catch (error) {
    return failedResult(describeError(error).replace(`${capture}: `, ""));
  }
}

parentPort?.on("message", async (path: string) => parentPort?.postMessage(await resultOf(path)));
