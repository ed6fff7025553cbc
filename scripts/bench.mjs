// Reproduces the figures of docs/measurements.md on generated input.
//   npm run bench [-- part of a benchmark's name ...]
import { spawnSync } from "node:child_process";
import { createWriteStream, linkSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { ZipFile } from "yazl";
import {
  anrFileNumber,
  bugreportParts,
  lockChain,
  logOfAnrs,
  logOfKills,
  logOfPrecursors,
  manyThreads,
} from "../test/support/bulk.mjs";
import { writeLargeMapping } from "../test/support/names.mjs";
import { onceInPage } from "./bench-page.mjs";

const CLI = "dist/cli.cjs";
/** As the first word of a command, confines it to one core. */
const ONE_CORE = Symbol();
const folder = mkdtempSync(join(tmpdir(), "hangdog-bench-"));
const at = (name) => join(folder, name);
// The kernel's own high-water mark: getrusage would include what the parent held when it forked.
const PEAK_HOOK = `if (require("worker_threads").isMainThread) process.on("exit", () => {
  const fs = require("fs");
  const status = fs.existsSync("/proc/self/status") ? /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8")) : null;
  fs.writeFileSync(${JSON.stringify(at("peak"))}, String(status?.[1] ?? process.resourceUsage().maxRSS));
});`;
const FLOOR = `const [path, start] = process.argv.slice(1);
let lines = 0;
require("fs").createReadStream(path, { start: +start, highWaterMark: 1 << 20 })
  .pipe(require("zlib").createInflateRaw({ chunkSize: 1 << 20 }))
  .on("data", (chunk) => { for (let i = -1; (i = chunk.indexOf(10, i + 1)) >= 0; ) lines++; })
  .on("end", () => console.log(lines));`;

function once(args) {
  const began = performance.now();
  const [isPinned, node] = [args[0] === ONE_CORE, [process.execPath, "-r", at("hook.cjs")]];
  const [program, ...words] = isPinned ? ["taskset", "-c", "0", ...node, ...args.slice(1)] : [...node, ...args];
  const { status, stderr } = spawnSync(program, words, {
    stdio: ["ignore", "ignore", "pipe"],
  });
  const seconds = (performance.now() - began) / 1000;
  if (status !== 0) throw new Error(`${words.slice(-4).join(" ")} failed: ${stderr}`);
  return { seconds, mib: Number(readFileSync(at("peak"), "utf8")) / 1024 };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Each round holds one result for each thing measured. */
function summarize(rounds) {
  return rounds[0].map((_, index) => ({
    seconds: median(rounds.map((round) => round[index].seconds)),
    mib: Math.max(...rounds.map((round) => round[index].mib)),
  }));
}

/** Runs the commands in turn, so that a machine's changing pace hits all alike. */
function measure(runs, ...commands) {
  return summarize(Array.from({ length: runs }, () => commands.map(once)));
}

const show = ({ seconds, mib }) => `${seconds.toFixed(2)} s, ${Math.round(mib)} MiB`;
const analyze = (path) => [CLI, "analyze", path, "--format", "json"];

function written(name, text) {
  writeFileSync(at(name), text);
  return at(name);
}

async function bugreportZip(megabytes) {
  const archive = new ZipFile();
  archive.addReadStream(Readable.from(bugreportParts(megabytes), { objectMode: false }), "bugreport.txt", {
    compressionLevel: 3,
  });
  archive.end();
  const path = at(`bugreport-${megabytes}.zip`);
  await pipeline(archive.outputStream, createWriteStream(path));
  return path;
}

async function againstFloor(megabytes, runs) {
  const path = await bugreportZip(megabytes);
  const header = readFileSync(path).subarray(0, 30);
  const [ours, floor] = measure(runs, analyze(path), [
    "-e",
    FLOOR,
    path,
    String(30 + header.readUInt16LE(26) + header.readUInt16LE(28)),
  ]);
  return `${show(ours)}; ${(ours.seconds / floor.seconds).toFixed(2)}x inflating it and counting newlines`;
}

/** The page makes the HTML report, so that is what the command is asked for. */
async function pageAgainstCommand(megabytes, runs) {
  const path = await bugreportZip(megabytes);
  const rounds = [];
  while (rounds.length < runs)
    rounds.push([await onceInPage(path), once([CLI, path, "--format", "html"]), once(analyze(path))]);
  const [page, html, json] = summarize(rounds);
  const most = (figure) => Math.round(Math.max(...rounds.map(([inPage]) => inPage[figure])));
  const against = ({ seconds }) => `${(page.seconds / seconds).toFixed(2)}x the command's ${seconds.toFixed(2)} s`;
  const task = most("longestTaskMs") === 0 ? "under 50" : most("longestTaskMs");
  return `${show(page)} (${most("idleMib")} MiB before the file); ${against(html)} for HTML, ${against(json)} for JSON; the window's longest task ${task} ms`;
}

async function triage() {
  const path = await bugreportZip(18);
  for (const total of [50, 200]) {
    mkdirSync(at(`lab-${total}`));
    for (let index = 0; index < total; index++) linkSync(path, at(`lab-${total}/bugreport-${index}.zip`));
  }
  const command = (total, jobs) => [CLI, "triage", at(`lab-${total}`), "--jobs", String(jobs), "--format", "json"];
  // One job inflates on a second thread, so its rate on one core is what shows how jobs scale.
  const pinned = spawnSync("taskset", ["--version"]).status === 0 ? [[ONE_CORE, ...command(200, 1)]] : [];
  const [two, few, ...singles] = measure(3, command(200, 2), command(50, 2), command(200, 1), ...pinned);
  const against = singles.map(
    (one, index) =>
      `1 job on ${index ? "one core" : "all cores"} ${show(one)} (${(one.seconds / two.seconds).toFixed(2)}x)`,
  );
  return `2 jobs ${show(two)}; ${against.join("; ")}; 50 captures, 2 jobs ${show(few)}`;
}

function anrFolder(total) {
  const path = at(`anr-${total}`);
  mkdirSync(path);
  for (let index = 0; index < total; index++) writeFileSync(join(path, `anr_${index}`), anrFileNumber(index));
  return show(measure(3, analyze(path))[0]);
}

function mapping(megabytes) {
  const trace = written("shrunk.txt", writeLargeMapping(at("mapping.txt"), megabytes * 1e6));
  const [retraced, plain] = measure(3, [...analyze(trace), "--mapping", at("mapping.txt")], analyze(trace));
  return `${show(retraced)}; it adds ${show({ seconds: retraced.seconds - plain.seconds, mib: retraced.mib - plain.mib })}`;
}

const ofText =
  (make, runs = 3) =>
  () =>
    show(measure(runs, analyze(written("input.txt", make())))[0]);

const BENCHMARKS = {
  "start-up, a small paste"() {
    const [ours, bare] = measure(21, analyze(written("paste.txt", lockChain(3))), ["-e", "0"]);
    return `${show(ours)}; ${(ours.seconds - bare.seconds).toFixed(2)} s over bare node`;
  },
  "bugreport zip, 50 MB": () => againstFloor(50, 9),
  "bugreport zip, 500 MB": () => againstFloor(500, 3),
  "the page, a zip of 50 MB": () => pageAgainstCommand(50, 5),
  "the page, a zip of 500 MB": () => pageAgainstCommand(500, 1),
  "traces, 7,000 threads": ofText(() => manyThreads(7000), 5),
  "traces, 70,000 threads": ofText(() => manyThreads(70_000)),
  "a folder of 20 ANR files": () => anrFolder(20),
  "a folder of 200 ANR files": () => anrFolder(200),
  "a mapping of 20 MB": () => mapping(20),
  "a mapping of 200 MB": () => mapping(200),
  "a chain of 1,000 threads": ofText(() => lockChain(1000)),
  "a chain of 10,000 threads": ofText(() => lockChain(10_000)),
  "a log of 1,000 kills": ofText(() => logOfKills(1000)),
  "a log of 10,000 kills": ofText(() => logOfKills(10_000)),
  "a log of 1,000 ANRs": ofText(() => logOfAnrs(1000)),
  "a log of 10,000 ANRs": ofText(() => logOfAnrs(10_000)),
  "a log of 400,000 lines that all matter": ofText(() => logOfPrecursors(400_000)),
  "triage, 200 bugreports of 18 MB": triage,
};

try {
  written("hook.cjs", PEAK_HOOK);
  const filters = process.argv.slice(2);
  for (const [name, run] of Object.entries(BENCHMARKS)) {
    if (filters.length === 0 || filters.some((filter) => name.includes(filter))) console.log(`${name}: ${await run()}`);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
