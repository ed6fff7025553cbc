import { randomBytes } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { pack } from "tar-stream";
import { expect, test } from "vitest";
import { Budget } from "../../src/base/limits.ts";
import { analyze } from "../../src/index.ts";
import { walkInputs } from "../../src/input/walk.ts";
import { incidentOf, inputsOf, reportOf } from "../support/analysis.mjs";
import { logOfPrecursors } from "../support/bulk.mjs";
import { folderWith } from "../support/cli.mjs";
import { bugreport, logText, record, zip } from "../support/logs.mjs";
import { blockedPipe, deadlockBugreport } from "../support/stories.mjs";

const files = blockedPipe();
const log = files["logcat.txt"];
const messagesOf = ({ warnings }) => warnings.map(({ file, message }) => `${file}: ${message}`).join("\n");

function tar(entries) {
  const archive = pack();
  for (const [name, data] of Object.entries(entries)) archive.entry({ name }, data);
  archive.finalize();
  return buffer(archive);
}

test.each([
  ["a zip with the wrong extension", () => zip(files)],
  ["a stored zip", () => zip(files, { compress: false })],
  ["a zip in a zip", async () => zip({ "inner.zip": await zip(files) })],
  ["a gzipped zip", async () => gzipSync(await zip(files))],
  [
    "a tar.gz with a binary file first",
    async () => gzipSync(await tar({ "core.bin": Buffer.alloc(300_000, 1), ...files })),
  ],
  [
    "a zip of gzipped files",
    () => zip(Object.fromEntries(Object.entries(files).map(([name, text]) => [`${name}.gz`, gzipSync(text)]))),
  ],
])("%s", async (_, make) => {
  expect(await incidentOf({ "upload.txt": await make() })).toMatchObject({
    cause: "pipe-blocked-io",
    outcome: "killed",
  });
});

test("a zipped bugreport folder is read without its clutter, and evidence names the entry", async () => {
  const entries = Object.entries({
    ...deadlockBugreport(),
    "proto/window.proto": "\x01\x02",
    "FS/proc/1/mountinfo": "rootfs",
  }).map(([name, data]) => [`case/${name}`, data]);
  const report = await reportOf({
    "a.zip": await zip({ ...Object.fromEntries(entries), "__MACOSX/case/._version.txt": "\0\x05\x16\x07" }),
  });
  expect(report.warnings).toEqual([]);
  expect(report.incidents[0].evidence[0].file).toBe("a.zip!case/FS/data/anr/anr_2025-03-14-09-27-07-200");
});

test("a nested zip too large for memory is still read", async () => {
  const inner = await zip({ ...files, "video.bin": randomBytes(17 * 2 ** 20) }, { compress: false });
  expect((await incidentOf({ "a.zip": await zip({ inner }, { compress: false }) })).cause).toBe("pipe-blocked-io");
});

test.each([
  ["zip", (text) => zip({ first: files["anr_2025-03-14-09-27-07-200"], "log.txt": text })],
  ["gzip", (text) => gzipSync(text)],
  ["tar.gz", async (text) => gzipSync(await tar({ "log.txt": text }))],
])("a %s that is cut short yields what precedes the cut, and says so", async (_, archive) => {
  const whole = await archive(log + logOfPrecursors(20_000).replaceAll("1200", "4300"));
  const report = await reportOf({ cut: whole.subarray(0, whole.length * 0.6) });
  expect(report.incidents.find(({ process }) => process.pid === 1200).outcome).toBe("killed");
  expect(messagesOf(report)).toMatch(/^cut.*truncated/m);
});

test("a changed byte in one entry is reported and loses no other", async () => {
  const archive = await zip({ a: "some notes, changed", ...files }, { compress: false });
  archive[archive.indexOf("changed")] = 67;
  const report = await reportOf({ archive });
  expect(messagesOf(report)).toContain("archive!a: corrupt");
  expect(report.incidents).toHaveLength(1);
});

async function encryptedZip() {
  const archive = await zip({ "log.txt": log });
  archive[6] |= 1;
  archive[archive.indexOf("PK\x01\x02") + 8] |= 1;
  return archive;
}

test.each([
  ["logs.7z", () => Buffer.from("377abcaf271c0004", "hex"), /^logs\.7z: a 7z archive.*7z x/],
  ["logs.rar", () => "Rar!\x1a\x07\x01\0", /^logs\.rar: a rar archive.*unrar x/],
  ["db.fatal.00.SWT.dbg", () => Buffer.alloc(99, 2), /MediaTek.*GAT/],
  ["locked.zip", encryptedZip, /^locked\.zip!log\.txt: encrypted.*password/],
  ["empty.txt", () => "", /^empty\.txt: the file is empty$/],
  ["photo.txt", () => Buffer.alloc(99, 2), /^photo\.txt: binary data/],
  ["notes.txt", () => "Dear diary\n", /^notes\.txt: no log, thread dump/],
])("%s is named, with why it cannot be read", async (name, make, message) => {
  await expect(reportOf({ [name]: await make() })).rejects.toThrow(message);
  expect((await reportOf({ [name]: await make(), log })).warnings).toHaveLength(1);
});

test("a large binary entry is passed over without counting against the limit", async () => {
  const archive = await zip({ "heap.hprof": Buffer.alloc(8 * 2 ** 20, 2), log });
  const { incidents, warnings } = await reportOf({ archive }, { limits: { inflatedBytes: 2 ** 20 } });
  expect([incidents.length, warnings]).toMatchObject([1, [{ kind: "irrelevant", file: "archive!heap.hprof" }]]);
});

test("a Perfetto trace is named, by its place or its content, and is no warning", async () => {
  const marker = Buffer.from("0a13a2021082477a76b28d42ba81dc33326d57a079", "hex");
  const entries = {
    "FS/data/misc/perfetto-traces/bugreport/systrace.pftrace": "\n\x01\x02",
    hang: marker,
    notes: Buffer.concat([Buffer.from("\n"), Buffer.alloc(40, 2)]),
  };
  const [traces, warnings] = [[], []];
  await walkInputs(inputsOf({ "a.zip": await zip(entries) }), {
    budget: new Budget(),
    warn: ({ file }) => warnings.push(file),
    systemTrace: (name) => traces.push(name),
  });
  expect([traces, warnings]).toEqual([
    Object.keys(entries)
      .slice(0, 2)
      .map((name) => `a.zip!${name}`),
    ["a.zip!notes"],
  ]);
});

test("a whole, healthy bugreport gives no warning, as a zip, a tar or a folder", async () => {
  const members = {
    "bugreport-heron.txt": bugreport({ "SYSTEM LOG (logcat)": logText([record(0, "Wifi", "scan")]) }),
    "version.txt": "2.0",
    "main_entry.txt": "bugreport-heron.txt",
    "dumpstate_log.txt": "Adding dir /data/anr (recursive: 0)\n",
    "dumpstate_board.txt": "board rev 3\n",
    "dumpstate_board.bin": Buffer.from("fd377a585a00", "hex"),
    "proto/window.proto": "\x01\x02",
    "FS/data/misc/logd/event-log-tags": "",
    "FS/data/misc/bluetooth/logs/snoop.log": Buffer.alloc(99, 2),
    "FS/data/misc/perfetto-traces/bugreport/systrace.pftrace": "\n\x01",
  };
  for (const input of [inputsOf({ a: await zip(members) }), inputsOf({ a: await tar(members) }), folderWith(members)])
    expect(await analyze(input)).toMatchObject({ incidents: [], warnings: [] });
});

test.each(["version.txt", "dumpstate_log.txt", "proto/log.txt", "FS/vendor/logs/main"])(
  "a log called %s is read",
  async (name) => {
    expect((await incidentOf({ a: await zip({ "main_entry.txt": "x", [name]: log }) })).outcome).toBe("killed");
  },
);
