import { buffer } from "node:stream/consumers";
import { expect, test } from "vitest";
import { ZipFile } from "yazl";
import { inMemory } from "../../src/input/bytes.ts";
import { listZip } from "../../src/input/zip.ts";
import { reportOf } from "../support/analysis.mjs";
import { zip } from "../support/logs.mjs";
import { blockedPipe } from "../support/stories.mjs";

const files = blockedPipe();

function zipWith(entryOptions, endOptions) {
  const archive = new ZipFile();
  for (const [name, text] of Object.entries(files)) archive.addBuffer(Buffer.from(text), name, entryOptions);
  archive.end(endOptions);
  return buffer(archive.outputStream);
}

async function summaryOf(archive) {
  const { incidents, warnings } = await reportOf({ archive });
  return [incidents.map(({ cause }) => cause), warnings.map(({ message }) => message)];
}

test.each([
  ["zip64 entries", { forceZip64Format: true }, {}],
  ["a zip64 directory", {}, { forceZip64Format: true }],
  ["comments", { fileComment: "from the lab" }, { comment: "x".repeat(0xffff) }],
])("a zip with %s is read from its directory", async (_, entryOptions, endOptions) => {
  expect(await summaryOf(await zipWith(entryOptions, endOptions))).toEqual([["pipe-blocked-io"], []]);
});

test.each([
  ["a record's signature", (archive) => archive.lastIndexOf("PK\x01\x02")],
  ["the length of a name", (archive) => archive.indexOf("PK\x01\x02") + 29],
  ["the count", (archive) => archive.length - 12],
  ["the offset", (archive) => archive.length - 3],
  ["the length of the comment", (archive) => archive.length - 1],
])("a directory damaged in %s loses no entry, and is reported", async (_, placeIn) => {
  const archive = await zip(files);
  archive[placeIn(archive)] = 0x7f;
  expect(await summaryOf(archive)).toEqual([["pipe-blocked-io"], [expect.stringContaining("directory is damaged")]]);
});

test("no byte of a zip64 directory, if changed, makes listing fail or lose an entry", async () => {
  const whole = await zipWith({ forceZip64Format: true }, { forceZip64Format: true });
  for (let at = whole.indexOf("PK\x01\x02"); at < whole.length; at++) {
    for (const byte of [0, 0xff]) {
      const { entries } = await listZip(inMemory(Buffer.from(whole).fill(byte, at, at + 1)), () => {});
      expect([at, entries.length]).toEqual([at, Object.keys(files).length]);
    }
  }
});
