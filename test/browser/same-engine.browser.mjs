// The page gives the command's JSON, or the command's error, for the same files. PAGE_CASES may name more folders of
// cases, between spaces; each case is a folder with an `input` folder in it.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import glob from "fast-glob";
import { pack } from "tar-stream";
import { logOfPrecursors } from "../support/bulk.mjs";
import { launchChromium } from "../support/chromium.mjs";
import { javaDump, SLEEP, thread } from "../support/dumps.mjs";
import { zip } from "../support/logs.mjs";
import { writeLargeMapping } from "../support/names.mjs";
import { answerOfCommand, answerOfPage, chooseFolder, openPage } from "../support/page.mjs";
import { blockedPipe } from "../support/stories.mjs";
import { WRAPPED_FORMS } from "../support/wrappers.mjs";

const browser = await launchChromium();
const { page, faults } = await openPage(browser);
const scratch = mkdtempSync(join(tmpdir(), "hangdog-browser-"));
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

async function assertSameAnswer(folder) {
  await chooseFolder(page, join(folder, "input"));
  const answer = await answerOfPage(page);
  assert.equal(answer, answerOfCommand(folder, "input"));
  assert.deepEqual(faults.splice(0), []);
  return answer;
}

for (const top of ["samples", ...(process.env.PAGE_CASES?.match(/\S+/g) ?? [])]) {
  const cases = glob.sync("**/input", { cwd: top, onlyDirectories: true }).sort();
  assert(cases.length > 0, `${top} has no case`);
  for (const path of cases) test(join(top, dirname(path)), () => assertSameAnswer(join(top, dirname(path))));
}

const files = blockedPipe();
const longLog = files["logcat.txt"] + logOfPrecursors(20_000).replaceAll("1200", "4300");
const named = (name) => javaDump({ name: "com.example" }, [thread(name, 1, SLEEP)]);
const cut = (whole) => whole.subarray(0, whole.length * 0.6);
const GBK_NAME = "\xd6\xf7\xcf\xdf\xb3\xcc";

function tar(entries) {
  const archive = pack();
  for (const [name, data] of Object.entries(entries)) archive.entry({ name }, data);
  archive.finalize();
  return buffer(archive);
}

async function changed(archive, word) {
  const bytes = await archive;
  return bytes.fill("X", bytes.indexOf(word), bytes.indexOf(word) + 1);
}

function withMapping(store) {
  const trace = writeLargeMapping(join(scratch, "mapping"), 1e6);
  return { trace, mapping: store(readFileSync(join(scratch, "mapping"))) };
}

/** Constructed inputs that reach each part of the platform, and what the answer must show for that to be so. */
const INPUTS = {
  "a zip in a zip, larger than is held at once": [
    async () => ({ a: await zip({ b: await zip({ ...files, video: randomBytes(2e6) }) }) }),
    /pipe-blocked-io/,
  ],
  "a tar.gz": [async () => ({ a: gzipSync(await tar(files)) }), /pipe-blocked-io/],
  "a gzip of two members": [
    () => ({ a: Buffer.concat([gzipSync("notes\n"), gzipSync(files["logcat.txt"])]) }),
    /"killed"/,
  ],
  "a cut zip": [async () => ({ a: cut(await zip({ log: longLog })) }), /"killed".*truncated.*bytes were read/s],
  "a cut gzip": [() => ({ a: cut(gzipSync(longLog)) }), /"killed".*truncated.*bytes were read/s],
  "a cut tar": [async () => ({ a: cut(await tar({ log: longLog })) }), /"killed".*truncated/s],
  "a changed byte in a stored entry": [
    async () => ({ a: await changed(zip({ notes: "some notes", ...files }, { compress: false }), "some") }),
    /checksum does not match/,
  ],
  "UTF-16": [() => ({ a: Buffer.from(`\ufeff${named("主线程")}`, "utf16le").swap16() }), /主线程/],
  GBK: [() => ({ a: Buffer.from(named(GBK_NAME), "latin1") }), /主线程/],
  "bytes in which Latin-1 and windows-1252 differ": [
    () => ({ a: Buffer.from(named("a\x93b\xe9"), "latin1") }),
    /a\\u0093bé/,
  ],
  "UTF-8 with lines that end in CR": [() => ({ a: named("поток").replaceAll("\n", "\r") }), /поток/],
  "an escape of RTF": [() => ({ a: WRAPPED_FORMS.RTF(named("5\\'80")) }), /"5€"/],
  ...Object.fromEntries(
    ["a CSV cell", "a page's table", "a mail's source"].map((form) => [
      form,
      [() => ({ a: WRAPPED_FORMS[form](named("réseau")) }), /"thread": "réseau"/],
    ]),
  ),
  "a mapping": [() => withMapping((bytes) => bytes), /Widget\w+\.update/],
  "a gzipped mapping": [() => withMapping(gzipSync), /Widget\w+\.update/],
  "clutter, and a name that Windows forbids": [
    () => ({ "log 09:27.txt": files["logcat.txt"], ".DS_Store": "\x01\x02" }),
    /log 09:27.*"warnings": \[\]/s,
  ],
  "nothing readable": [
    () => ({ empty: "", photo: Buffer.alloc(99, 2), "logs.7z": Buffer.from("377abcaf271c0004", "hex") }),
    /^hangdog: nothing readable.*is empty.*7z x.*binary data/s,
  ],
};

for (const [name, [make, shown]] of Object.entries(INPUTS)) {
  test(name, async () => {
    const folder = mkdtempSync(join(scratch, "case-"));
    mkdirSync(join(folder, "input"));
    for (const [file, content] of Object.entries(await make())) writeFileSync(join(folder, "input", file), content);
    assert.match(await assertSameAnswer(folder), shown);
  });
}
