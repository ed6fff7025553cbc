import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { groupBy, only, uniqueBy } from "../base/collections.js";
import { describeError, LimitError } from "../base/errors.js";
import { Budget, type Limits } from "../base/limits.js";
import { baseName, listOf } from "../base/wording.js";
import { asScratch } from "../input/scratch.js";
import type { Frame } from "../model/frame.js";
import type { Warning } from "../model/warning.js";
import { findSymbolizer, HOW_TO_GET_SYMBOLIZER } from "./find-symbolizer.js";
import { type DeviceLibrary, libraryName, matchLibraries } from "./match-libraries.js";
import { findSymbolFiles, type SymbolFile } from "./symbol-files.js";
import type { Functions, Symbolized } from "./symbolized.js";
import { type Address, quoted, runSymbolizer } from "./symbolizer.js";
import { namesWarning } from "./warning.js";

interface SymbolOptions {
  symbols?: string | readonly string[];
  symbolizer?: string;
  limits?: Partial<Limits>;
}

interface Job {
  library: DeviceLibrary;
  file: SymbolFile;
  /** By pc. */
  answers: Map<string | null, Functions>;
}

const MOST_NAMED = 3;

/** One warning for all the libraries that it is true of: a whole tree of symbols may be of another build. */
function aboutAll(what: string, libraries: readonly string[]): Warning[] {
  const names = [...new Set(libraries)];
  return names.length > 0 ? [namesWarning(null, `${what}: ${listOf(names, MOST_NAMED)}`)] : [];
}

function unmatched(libraries: readonly DeviceLibrary[]): Warning[] {
  const ofOtherBuild = libraries
    .filter(({ files, namesakes }) => files.length === 0 && namesakes.length > 0)
    .map(
      ({ path, buildId, namesakes }) =>
        `${namesakes[0]?.name} (the device's ${buildId ? `has build id ${buildId}` : `is ${path}`})`,
    );
  const ofSeveral = libraries
    .filter(({ files }) => files.length > 1)
    .map(({ path, files }) => `${baseName(path)} (${files.length} files)`);
  return [
    ...aboutAll("symbols not used, as they are of another build", ofOtherBuild),
    ...aboutAll(
      "symbols not used, as the frames have no build id and several files fit; pass only the right one",
      ofSeveral,
    ),
  ];
}

/** With no build id, the names that the device did print are all that can show a file to be of another build. */
function isContradicted({ library, answers }: Job): boolean {
  const named = library.buildId ? [] : uniqueBy(library.frames, ({ pc }) => pc).filter(({ symbol }) => symbol !== "");
  const agreeing = named.filter(({ pc, symbol }) => answers.get(pc)?.at(-1)?.symbol === symbol);
  return agreeing.length * 2 < named.length;
}

async function runJobs(program: string, jobs: readonly Job[], warnings: Warning[]): Promise<void> {
  const spare = mkdtempSync(join(tmpdir(), "hangdog-"));
  const removeSpare = asScratch(spare);
  try {
    const asked: (Address & { job: Job })[] = [];
    for (const [number, job] of jobs.entries()) {
      try {
        const path = await job.file.open(join(spare, String(number)));
        if (quoted(path) === null) throw new Error("llvm-symbolizer cannot take its path; rename it");
        for (const pc of new Set(job.library.frames.map(({ pc }) => pc ?? ""))) asked.push({ path, pc, job });
      } catch (error) {
        if (error instanceof LimitError) throw error;
        warnings.push(namesWarning(job.file.name, `not used: ${describeError(error)}`));
      }
    }
    const answers = await runSymbolizer(program, asked).catch((error) => {
      warnings.push(namesWarning(program, `native frames are not symbolized: ${describeError(error)}`));
      return [];
    });
    for (const [index, functions] of answers.entries()) asked[index]?.job.answers.set(asked[index].pc, functions);
  } finally {
    removeSpare();
  }
}

function accept(jobs: readonly Job[], warnings: Warning[]): Map<Frame, Symbolized> {
  const outcomes = groupBy(jobs, (job) => {
    if ([...job.answers.values()].every(({ length }) => length === 0)) return "nameless";
    return isContradicted(job) ? "contradicted" : job.library.buildId ? "by id" : "by path";
  });
  const about = (outcome: Parameters<typeof outcomes.get>[0], what: string): Warning[] =>
    aboutAll(
      what,
      (outcomes.get(outcome) ?? []).map(({ file }) => file.name),
    );
  warnings.push(
    ...about("nameless", "these give the frames no name, so they are stripped, damaged or of another build"),
    ...about("contradicted", "symbols not used, as they disagree with the names that the device printed"),
    ...about(
      "by path",
      "matched by path, as the frames have no build id; the names are wrong if these are of another build",
    ),
  );
  const found = new Map<Frame, Symbolized>();
  for (const { library, file, answers } of [...(outcomes.get("by id") ?? []), ...(outcomes.get("by path") ?? [])]) {
    for (const frame of library.frames) {
      const functions = answers.get(frame.pc);
      if (functions?.length) found.set(frame, { library: libraryName(file), functions });
    }
  }
  return found;
}

/** Names the frames whose library is among the symbols. Each frame must have a pc of hex digits. */
export async function lookUpSymbols(
  frames: readonly Frame[],
  options: SymbolOptions,
  warnings: Warning[],
): Promise<Map<Frame, Symbolized>> {
  const program = findSymbolizer(options.symbolizer);
  const budget = new Budget(options.limits);
  const folders = new Map<string, SymbolFile[]>();
  for (const folder of [options.symbols ?? []].flat())
    folders.set(folder, await findSymbolFiles(folder, budget, warnings));
  const libraries = matchLibraries(frames, [...folders.values()].flat());
  warnings.push(...unmatched(libraries));
  const met = new Set(
    libraries.flatMap(({ files, namesakes }) => [...files, ...namesakes]).map((file) => file.buildId ?? file),
  );
  for (const [folder, files] of folders) {
    if (files.some((file) => met.has(file.buildId ?? file))) continue;
    const why = files.length > 0 ? "no native frame of the input is in any of its libraries" : "it holds no library";
    warnings.push(namesWarning(folder, `not used: ${why}`));
  }
  const jobs = libraries.flatMap((library): Job[] => {
    const file = only(library.files);
    return file ? [{ library, file, answers: new Map() }] : [];
  });
  if (!program)
    warnings.push(namesWarning(null, `--symbols needs llvm-symbolizer, which was not found: ${HOW_TO_GET_SYMBOLIZER}`));
  else if (jobs.length > 0) await runJobs(program, jobs, warnings);
  return accept(
    jobs.filter(({ answers }) => answers.size > 0),
    warnings,
  );
}
