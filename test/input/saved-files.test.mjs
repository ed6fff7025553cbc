import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { analyze } from "../../src/index.ts";
import { incidentsOf, reportOf, verdictsOf } from "../support/analysis.mjs";
import { folderWith } from "../support/cli.mjs";
import { javaDump, SLEEP, thread } from "../support/dumps.mjs";
import { bugreport } from "../support/logs.mjs";
import { blockedPipe, deadlockBugreport, starvation } from "../support/stories.mjs";

const eachLine = (change) => (text) => text.split("\n").map(change).join("\n");
const wrapAt = (width) => eachLine((line) => line.match(new RegExp(`.{1,${width}}`, "g"))?.join("\n") ?? "");

const FORMS = {
  "UTF-8 with a BOM": (text) => `\ufeff${text}`,
  "UTF-16LE with a BOM": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "UTF-16LE without one": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "legacy bytes": (text) => Buffer.concat([Buffer.from([0xc8, 0xd5, 0xd6, 0xbe, 10, 0xe9, 10]), Buffer.from(text)]),
  NULs: eachLine((line, index) => (index % 7 ? line : `\0\0${line}\0`)),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "CR CR LF": (text) => text.replaceAll("\n", "\r\r\n"),
  "CR alone": (text) => text.replaceAll("\n", "\r"),
  "double spacing": (text) => text.replaceAll("\n", "\n\n"),
  "colour codes": eachLine((line) => `\x1b[0;31m${line}\x1b[0m`),
  "an indent": eachLine((line) => `    ${line}`),
  "no indent": eachLine((line) => line.trim()),
  "quote marks": eachLine((line) => `> > ${line}`),
  "non-breaking spaces": (text) => text.replaceAll(" ", "\u00a0"),
  "Latin-1 non-breaking spaces": (text) => Buffer.from(text.replaceAll(" ", "\u00a0"), "latin1"),
  "HTML entities": (text) => text.replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;"),
  "a title and a prompt": (text) => `Nightly run 12\nPS C:\\logs> adb shell cat traces\n${text}`,
  "no final newline": (text) => text.trimEnd(),
  "wrapping at 80 columns": wrapAt(80),
  "wrapping at 100 columns": wrapAt(100),
};

describe.each([
  ["traces and a log", blockedPipe()],
  ["dropbox entries", starvation()],
  ["a bugreport", { "bugreport.txt": deadlockBugreport()["bugreport-heron.txt"] }],
])("%s", (_, files) => {
  test.each(Object.entries(FORMS))("saved with %s give the same verdict", async (_form, save) => {
    const saved = Object.fromEntries(Object.entries(files).map(([name, text]) => [name, save(text)]));
    expect(verdictsOf(await incidentsOf(saved))).toEqual(verdictsOf(await incidentsOf(files)));
  });
});

test("wrapped lines are warned about", async () => {
  const { warnings } = await reportOf({ log: wrapAt(80)(blockedPipe()["logcat.txt"]) });
  expect(warnings).toEqual([expect.objectContaining({ message: expect.stringContaining("wrapped at 80 columns") })]);
});

test("a small file whose longest line repeats is not taken for wrapped", async () => {
  const report = await reportOf({
    report: bugreport({ "VM TRACES JUST NOW": javaDump({}, [thread("main", 1, SLEEP)]) }),
  });
  expect(report).toMatchObject({ parsed: { threads: 1 }, warnings: [] });
});

test("a GBK thread name is decoded", async () => {
  const [before, after] = javaDump({ name: "com.example" }, [thread("NAME", 1, SLEEP)]).split("NAME");
  const [{ root }] = await incidentsOf({
    traces: Buffer.concat([Buffer.from(before), Buffer.from([0xd6, 0xf7, 0xcf, 0xdf, 0xb3, 0xcc]), Buffer.from(after)]),
  });
  expect(root.thread).toBe("主线程");
});

test("paths with spaces, glob characters and backslashes, and globs", async () => {
  const folder = folderWith({ "run [3] (copy)/my log.bin": blockedPipe()["logcat.txt"] });
  for (const path of [join(folder, "run [3] (copy)"), `${folder}\\run [3] (copy)\\my log.bin`, `${folder}/**/*.bin`]) {
    expect((await analyze(path)).incidents).toHaveLength(1);
  }
});

test("a file that is named twice is read once", async () => {
  const folder = folderWith({ log: blockedPipe()["logcat.txt"] });
  expect((await analyze([folder, join(folder, "log")])).sources).toHaveLength(1);
});
