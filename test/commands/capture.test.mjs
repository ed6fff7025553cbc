import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { describe, expect, test } from "vitest";
import { captureIncident } from "../../src/commands/capture/capture.ts";
import { inputsOf } from "../support/analysis.mjs";
import { CLI, folderWith, hangdog, sample } from "../support/cli.mjs";
import { logText, record, zip } from "../support/logs.mjs";
import { seedTexts } from "../support/mutations.mjs";
import { deadlock, deadlockBugreport, starvation } from "../support/stories.mjs";

const textIn = (folder) =>
  glob
    .sync("**", { cwd: folder, absolute: true })
    .map((path) => readFileSync(path, "utf8"))
    .join("");

test("a bugreport is cut down and redacted, passes check, and is not overwritten without --force", async () => {
  const personal = record(
    -5,
    "Looper",
    "Slow dispatch took 900ms main h=Sync c=jo@mail.example.org@HE40N0042 jo@mail.example.org m=0",
  );
  const noise = Array.from({ length: 2000 }, (_, index) => record(index / 20, "Chat", "private words", { pid: 77 }));
  const cwd = folderWith({ "in.zip": await zip(deadlockBugreport([personal, ...noise])), "case/README.md": "mine" });
  const capture = (...args) => hangdog(["capture", "in.zip", "-o", "case", ...args], { cwd });
  expect(capture().status).toBe(0);
  const kept = textIn(join(cwd, "case"));
  expect(kept).not.toMatch(/private words|HE40N0042| jo@|pid 5310/);
  expect(kept).toMatch(/serial-\d user\d@example.com m=0/);
  expect(hangdog(["check", "case"], { cwd }).status).toBe(0);
  expect(capture()).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
  expect([capture("--force").status, readdirSync(join(cwd, "case")).sort()]).toEqual([
    0,
    ["README.md", "captured.json", "input", "verdict.json"],
  ]);
});

test.each(seedTexts().map((text, index) => [index, text]))(
  "an excerpt keeps the verdict in every format (%i)",
  async (_, text) => {
    expect((await captureIncident(inputsOf({ text }), folderWith(), { force: false })).extent).toBe("threads");
  },
);

test("it refuses, and writes nothing, if redaction changes the verdict", async () => {
  // The signature names the CPU hog, which here is named like an address.
  const files = Object.fromEntries(
    Object.entries(starvation()).map(([name, text]) => [name, text.replace("media_indexer", "10.4.0.17")]),
  );
  const folder = join(folderWith(), "case");
  await expect(captureIncident(inputsOf(files), folder, { force: false })).rejects.toThrow(
    "redaction changes the verdict",
  );
  expect(existsSync(folder)).toBe(false);
});

test("a healthy capture is refused", () => {
  const cwd = folderWith({ log: logText([record(0, "Wifi", "scan")]) });
  expect(hangdog(["capture", "log", "-o", "case"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("nothing to capture"),
  });
});

test("an entry's name cannot lead out of the folder", async () => {
  const log = readFileSync(join(sample("handler-overload"), "logcat.txt"));
  const archive = Buffer.from(
    (await zip({ "AA/AA/AA/escape": log })).toString("latin1").replaceAll("AA/", "../"),
    "latin1",
  );
  const cwd = folderWith({ "a/b/in.zip": archive });
  hangdog(["capture", "a/b/in.zip", "-o", "a/b/case"], { cwd });
  expect(glob.sync("**", { cwd }).sort()).toEqual([
    "a/b/case/captured.json",
    "a/b/case/input/escape",
    "a/b/case/verdict.json",
    "a/b/in.zip",
  ]);
});

test("the names of files and entries are redacted, and the values are counted by kind", async () => {
  const { log, final } = deadlock();
  const cwd = folderWith({ "in.zip": await zip({ "Jo@Mail.org.txt": log, "traces_10.4.0.17": final }) });
  const { stdout } = hangdog(["capture", "in.zip", "-o", "case"], { cwd });
  expect(readdirSync(join(cwd, "case/input")).sort()).toEqual(["traces_198.18.0.1", "user1@example.com.txt"]);
  expect(stdout).toContain("Replaced: 1 email, 1 IP address.");
});

describe("--force", () => {
  const { log, final } = deadlock();
  const chatter = logText(Array.from({ length: 200 }, (_, index) => record(index / 20, "Chat", "words", { pid: 77 })));
  const other = sample("handler-overload");
  const force = (cwd, ...inputs) => hangdog(["capture", ...inputs, "-o", "d", "--force"], { cwd });
  const expectRefused = (cwd, inputs, why) => {
    const before = textIn(cwd);
    expect(force(cwd, ...inputs)).toMatchObject({ status: 2, stderr: expect.stringMatching(why) });
    expect(textIn(cwd)).toBe(before);
  };

  test("never replaces what it reads", () => {
    const cwd = folderWith({ "d/input/log": log, "d/input/final": final });
    symlinkSync("d/input", join(cwd, "link"));
    for (const input of ["d/input", "d", "link", "."]) expectRefused(cwd, [input], /reads it/);
  });

  test("never replaces originals, with or without a verdict beside them", () => {
    const cwd = folderWith({ "d/input/log": log });
    expectRefused(cwd, [other], /may be an original/);
    expect(hangdog(["check", "d", "--update"], { cwd }).status).toBe(0);
    expectRefused(cwd, [other], /may be an original/);
  });

  test("replaces an earlier capture of anything and keeps its note, unless a file was added to it", () => {
    const cwd = folderWith({ log, final });
    force(cwd, "log", "final");
    const verdict = join(cwd, "d/verdict.json");
    writeFileSync(verdict, JSON.stringify({ ...JSON.parse(readFileSync(verdict, "utf8")), note: "bug 12" }));
    expect(force(cwd, other).status).toBe(0);
    expect(JSON.parse(readFileSync(verdict, "utf8"))).toMatchObject({
      note: "bug 12",
      incidents: [{ cause: "handler-overload" }],
    });
    writeFileSync(join(cwd, "d/input/more.txt"), chatter);
    expectRefused(cwd, ["log", "final"], /more\.txt: not replaced/);
  });

  test("replaces an earlier capture below the input folder, without reading it", () => {
    const cwd = folderWith({ log, final });
    expect([force(cwd, ".").status, force(cwd, ".").status]).toEqual([0, 0]);
    expect(readdirSync(join(cwd, "d/input")).sort()).toEqual(["final", "log"]);
  });

  test.each([
    ["edited", (input) => appendFileSync(join(input, "log"), "my own line\n")],
    ["given a hidden folder", (input) => cpSync(join(input, "log"), join(input, ".git/HEAD"))],
    ["given a link", (input) => symlinkSync("log", join(input, "link"))],
  ])("does not replace a capture that was %s", (_, change) => {
    const cwd = folderWith({ log, final });
    force(cwd, "log", "final");
    change(join(cwd, "d/input"));
    expectRefused(cwd, [other], /may be an original/);
  });

  test("replaces a capture that was checked out with CRLF", () => {
    const cwd = folderWith({ log, final });
    force(cwd, "log", "final");
    writeFileSync(join(cwd, "d/input/log"), readFileSync(join(cwd, "d/input/log"), "utf8").replaceAll("\n", "\r\n"));
    expect([force(cwd, other).status, readdirSync(join(cwd, "d"))]).toEqual([
      0,
      ["captured.json", "input", "verdict.json"],
    ]);
  });

  test("sets the input of an earlier release aside, whole, and says where", () => {
    const cwd = folderWith({ "d/input.old/kept": "from before" });
    const released = "test/stored/released/incident-1";
    cpSync(released, join(cwd, "d"), { recursive: true });
    expect(hangdog(["check", "d"], { cwd }).status).toBe(0);
    expect(force(cwd, other)).toMatchObject({ status: 0, stdout: expect.stringContaining(join("d", "input.old-2")) });
    expect(textIn(join(cwd, "d/input.old-2"))).toBe(textIn(join(released, "input")));
    expect(hangdog(["check", "d"], { cwd }).stdout).toContain("1 case: 1 unchanged");
  });
});

test("the excerpt of a whole bugreport is whole", () => {
  const cwd = folderWith();
  hangdog(["capture", sample("monitor-deadlock"), "-o", "d"], { cwd });
  expect(hangdog(["d/input", "--fail-on", "unreadable"], { cwd })).toMatchObject({ status: 0, stderr: "" });
});

test("an interrupted capture leaves nothing behind, not even the copy of its standard input", async () => {
  const [cwd, TMPDIR] = [folderWith(), folderWith()];
  const child = spawn(process.execPath, [CLI, "capture", "-", "-o", "case"], { cwd, env: { ...process.env, TMPDIR } });
  child.stdin.on("error", () => {}).write(Buffer.alloc(18 * 2 ** 20, "words\n"));
  await expect.poll(() => glob.sync("*/*", { cwd: TMPDIR }), { timeout: 60_000 }).toHaveLength(1);
  child.kill("SIGINT");
  expect([await once(child, "exit"), readdirSync(cwd), readdirSync(TMPDIR)]).toEqual([[null, "SIGINT"], [], []]);
});
