import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ZipFile } from "yazl";
import { analyze, HangdogError } from "../../src/index.ts";
import { incidentOf, inputsOf, reportOf } from "../support/analysis.mjs";
import { folderWith } from "../support/cli.mjs";
import { APP, R8, sleepingIn, writeLargeMapping } from "../support/names.mjs";
import { mappingsOf, retraced } from "../support/names-analysis.mjs";

const MAPPING = `${APP}.Café -> j.k:\n    1:4:void save():10:13 -> a\n`;
const FRAME = "j.k.a(SourceFile:2)";
const SAVE = `${APP}.Café.save(Café.java:11)`;
const anr = sleepingIn([FRAME]);

function zipOf(files) {
  const zip = new ZipFile();
  for (const [name, data] of Object.entries(files)) zip.addBuffer(Buffer.from(data), name);
  zip.end();
  return buffer(zip.outputStream);
}

const FORMS = {
  plain: MAPPING,
  "no last newline": MAPPING.trimEnd(),
  "CRLF and a byte-order mark": `\ufeff${MAPPING.replaceAll("\n", "\r\n")}`,
  "UTF-16": Buffer.from(`\ufeff${R8}${MAPPING}`, "utf16le"),
  gzip: gzipSync(R8 + MAPPING),
  zip: await zipOf({ "BUNDLE-METADATA/proguard.map": MAPPING }),
};

test.each(Object.keys(FORMS))("a mapping is read as %s, by the option and among the inputs", async (form) => {
  const folder = folderWith({ anr, renames: FORMS[form] });
  for (const { incidents, warnings } of [
    await analyze(join(folder, "anr"), { mapping: join(folder, "renames") }),
    await analyze(folder),
  ]) {
    expect(incidents[0].root.frames).toContain(`at ${SAVE}`);
    expect(warnings).toEqual([]);
  }
});

test("a mapping in an archive that arrives as a stream, before the dump, is used", async () => {
  const zip = await zipOf({ "a.txt": MAPPING, "z.txt": anr });
  const { incidents } = await analyze({
    name: "pipe",
    data: (async function* () {
      yield zip;
    })(),
  });
  expect(incidents[0].root.frames).toContain(`at ${SAVE}`);
});

test("of an archive of many mappings, those that are not needed are not warned of", async () => {
  const all = await zipOf({ till: MAPPING, radio: "net.other.Tuner -> t.u:\n", "notes.txt": "built on Friday" });
  expect(await retraced([FRAME], all)).toEqual({ frames: [SAVE], warnings: [] });
});

test("a large mapping is read across its pages, on disk and compressed", async () => {
  const path = join(folderWith(), "mapping.txt");
  const trace = writeLargeMapping(path, 2 ** 20);
  const onDisk = await incidentOf({ trace }, { mapping: path });
  expect(onDisk.root.frames.filter((frame) => /Widget\w+\.kt:(21|30)\)$/.test(frame))).toHaveLength(400);
  expect(await incidentOf({ trace }, { mapping: mappingsOf(readFileSync(path)) })).toEqual(onDisk);
});

test("options that are used again see a mapping that has changed", async () => {
  const options = { mapping: join(folderWith({ map: MAPPING }), "map") };
  expect((await incidentOf({ anr }, options)).summary).toContain("save");
  writeFileSync(options.mapping, MAPPING.replace("save", "reload"));
  expect((await incidentOf({ anr }, options)).summary).toContain("reload");
});

test("what is missing, empty or no mapping is refused by name", async () => {
  const folder = folderWith({ "seeds.txt": `${APP}.Main\n`, empty: "" });
  for (const name of ["seeds.txt", "empty", "absent"]) {
    const error = await analyze(inputsOf({ anr }), { mapping: join(folder, name) }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(HangdogError);
    expect(error.message).toContain(name);
  }
});

test("a newer format and a damaged line are warned of, and the rest is used", async () => {
  expect(await retraced([FRAME], R8.replace("2.2", "3.0") + MAPPING)).toEqual({
    frames: [SAVE],
    warnings: [expect.stringMatching(/newer/)],
  });
  expect(await retraced([FRAME], `${MAPPING}<<<<<<< HEAD\n`)).toEqual({
    frames: [SAVE],
    warnings: [expect.stringMatching(/1 line/)],
  });
});

test("the members under a damaged class line are not taken for those of the class above", async () => {
  const { frames } = await retraced([FRAME], `${MAPPING}${APP}.Disk -\n    1:4:void flush():1:4 -> a\n`);
  expect(frames).toEqual([SAVE]);
});

test("a paste that only begins like a mapping is still read, and a dump far down in a mapping is not passed over in silence", async () => {
  expect((await reportOf({ paste: `ui -> worker:\n${anr}` })).incidents).toHaveLength(1);
  const { warnings } = await reportOf({ anr, joined: MAPPING + "    int total -> b\n".repeat(2000) + anr });
  expect(warnings).toMatchObject([{ kind: "damaged", file: "joined" }]);
});

test("no damage to a mapping costs the incident", async () => {
  const whole = `${R8}${MAPPING}# {"id":"com.android.tools.r8.synthesized"}\n    1:4:void run():7 -> a\n`;
  const at = fc.integer({ min: R8.length, max: whole.length });
  const noise = fc.string({ unit: fc.constantFrom(..."\n :()#->.09'") });
  await fc.assert(
    fc.asyncProperty(at, at, noise, async (from, to, text) => {
      const mapping = mappingsOf(whole.slice(0, from) + text + whole.slice(to));
      expect((await incidentOf({ anr }, { mapping })).cause).toBe("blocking-wait");
    }),
    { seed: 14, numRuns: 100 },
  );
});
