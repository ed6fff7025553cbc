import { open } from "node:fs/promises";
import { posix } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { type AnalyzeOptions, analyze } from "../../analyze.js";
import { isPresent } from "../../base/collections.js";
import { describeError } from "../../base/errors.js";
import { baseName, listOf } from "../../base/wording.js";
import { displayName, onDisk } from "../../input/file-names.js";
import { handLeftoversTo } from "../../input/scratch.js";
import type { Warning } from "../../model/warning.js";
import { gapsIn, hangsIn } from "../../report/gaps.js";
import type { Report } from "../../report/report.js";
import { decodeStored, readStored } from "../../stored/format.js";
import { type CaptureResult, failedResult, type WorkerMessage } from "./capture-result.js";

const MOST_NAMED = 3;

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

/** Nothing need show that archives are of different devices, as those of a lab share their build. */
function mergedArchives({ sources }: Report, folder: string): Warning[] {
  const archives = new Set(
    sources.flatMap(({ file }) => {
      const end = file.indexOf("!", posix.normalize(folder).length - 1);
      return end < 0 ? [] : file.slice(0, end);
    }),
  );
  if (archives.size < 2) return [];
  const names = listOf([...archives].map(baseName), MOST_NAMED);
  const message = `${names} were read as one capture from one device; if they are of several, name each, as in "${posix.join(folder, "*")}"`;
  return [{ kind: "mixed-captures", file: folder, line: null, message }];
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
        warnings.filter(({ kind }) => kind === "other-hang" || kind === "stalled-boot"),
        capture,
      ),
      isUnusable: incidents.length === 0 && warnings.some(({ kind }) => kind === "damaged"),
      warnings: [...warnings.filter(({ kind }) => kind === "names"), ...mergedArchives(report, capture)],
    };
  } catch (error) {
    return failedResult(describeError(error).replace(`${capture}: `, ""));
  }
}

function tell(message: WorkerMessage): void {
  parentPort?.postMessage(message);
}

let lastId = 0;
handLeftoversTo((leftover) => {
  const id = ++lastId;
  tell({ id, leftover });
  return () => tell({ id, leftover: null });
});
parentPort?.on("message", async (path: string) => tell({ result: await resultOf(path) }));
