import { mkdirSync, renameSync, rmdirSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { analyzeResolved } from "../../analyze.js";
import { isPresent } from "../../base/collections.js";
import { HangdogError } from "../../base/errors.js";
import { isOnDisk } from "../../input/disk-file.js";
import { filesAt, isInside } from "../../input/folders.js";
import type { InputFile } from "../../input/input-file.js";
import { asScratch } from "../../input/scratch.js";
import type { InputOptions } from "../../names/given-names.js";
import { assertReplaceable, existingFiles, firstAmong, IS_READ, refusal } from "../../output/protect.js";
import { cannotWrite } from "../../output/write.js";
import { gapsIn } from "../../report/gaps.js";
import type { Report } from "../../report/report.js";
import { formatRecord, RECORD_FILE } from "../../stored/capture-record.js";
import { readStored } from "../../stored/format.js";
import {
  formatVerdict,
  INPUT_FOLDER,
  PARTS,
  VERDICT_FILE,
  VERDICT_FORMAT,
  type Verdict,
} from "../../stored/pinned-verdict.js";
import { type Cut, cutDown } from "./cut.js";
import { ASIDE_FOLDER, exists, placeForOldInput } from "./earlier-capture.js";

export interface CaptureOptions extends InputOptions {
  force: boolean;
  /** Files and folders that the options name, and that are read too. */
  alsoRead?: readonly string[];
}

export interface Captured extends Cut {
  /** Of the original input. */
  report: Report;
  /** Where the input that the folder had was set aside, if it was. */
  aside: string | null;
}

/** An earlier capture that lies below an input folder is what is being replaced, not a part of the input. */
export function withoutEarlierCapture(
  files: readonly InputFile[],
  operands: readonly string[],
  folder: string,
): readonly InputFile[] {
  const isInFolder = (path: string): boolean => isInside(resolve(path), resolve(folder));
  const isEarlier = (path: string): boolean =>
    isInside(path, resolve(folder, INPUT_FOLDER)) || path.startsWith(resolve(folder, ASIDE_FOLDER));
  const others = files.filter((file) => !(isOnDisk(file) && isEarlier(resolve(file.path))));
  return others.length === 0 || operands.some(isInFolder) ? files : others;
}

async function assertNotRead(folder: string, files: readonly InputFile[], alsoRead: readonly string[]): Promise<void> {
  const read = [...files, ...(await existingFiles(alsoRead))];
  const path = await firstAmong(await filesAt(join(folder, INPUT_FOLDER)), read);
  if (path) throw refusal(path, IS_READ);
}

/** Returns the note of the verdict that is there, to be kept. */
async function noteOfOldVerdict(path: string): Promise<string | undefined> {
  const old = await readStored(path, VERDICT_FORMAT).catch(() => null);
  if (old) return old.note;
  await assertReplaceable(path, { inputs: [], others: [] });
  return undefined;
}

/** Synchronous, so that a signal is handled before it or after it, and never between two of its steps. */
function install(folder: string, { files }: Cut, verdict: Verdict, aside: string | null): void {
  const staging = join(folder, `.capture-${crypto.randomUUID()}`);
  const removeStaging = asScratch(staging);
  const moved: [from: string, to: string][] = [];
  const move = (from: string, to: string): void => {
    renameSync(from, to);
    moved.unshift([from, to]);
  };
  try {
    for (const { path, text } of files) {
      mkdirSync(dirname(join(staging, INPUT_FOLDER, ...path)), { recursive: true });
      writeFileSync(join(staging, INPUT_FOLDER, ...path), text);
    }
    writeFileSync(join(staging, VERDICT_FILE), formatVerdict(verdict));
    writeFileSync(join(staging, RECORD_FILE), formatRecord(files));
    if (aside) move(join(folder, INPUT_FOLDER), aside);
    for (const part of [...PARTS, RECORD_FILE]) {
      if (exists(join(folder, part))) move(join(folder, part), join(staging, `old-${part}`));
      move(join(staging, part), join(folder, part));
    }
  } catch (error) {
    for (const [from, to] of moved) renameSync(to, from);
    throw error;
  } finally {
    removeStaging();
  }
}

/** Makes an incident folder. Of what is already in it, it deletes only what an earlier capture wrote. */
export async function captureIncident(
  files: readonly InputFile[],
  folder: string,
  options: CaptureOptions,
): Promise<Captured> {
  await assertNotRead(folder, files, options.alsoRead ?? []);
  const taken = PARTS.map((part) => join(folder, part)).find(exists);
  if (taken && !options.force) throw new HangdogError(`${taken}: already exists; --force replaces an earlier capture`);
  const note = await noteOfOldVerdict(join(folder, VERDICT_FILE));
  const analysis = await analyzeResolved(files, options);
  const { report } = analysis;
  if (report.incidents.length === 0) {
    const [unread] = gapsIn(report);
    const why = unread
      ? `no hang could be read (${[unread.file, unread.message].filter(isPresent).join(": ")})`
      : "nothing hung";
    throw new HangdogError(
      `${files.length === 1 ? files[0]?.name : "the input"}: ${why}, so there is nothing to capture`,
    );
  }
  const cut = await cutDown(analysis, files, options);
  const aside = await placeForOldInput(folder);
  const wasThere = exists(folder);
  try {
    install(folder, cut, { ...cut.verdict, ...(note !== undefined && { note }) }, aside);
  } catch (error) {
    if (!wasThere && exists(folder)) rmdirSync(folder);
    throw cannotWrite(folder, error);
  }
  return { ...cut, report, aside };
}
