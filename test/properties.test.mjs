import fc from "fast-check";
import { expect, test } from "vitest";
import { analyze } from "../src/index.ts";
import { incidentsOf, inputsOf, reportOf, verdictsOf } from "./support/analysis.mjs";
import { randomOf } from "./support/bulk.mjs";
import { javaDump, serverDump, thread } from "./support/dumps.mjs";
import { bugreport, zip } from "./support/logs.mjs";
import { corrupted, mutated, seedTexts, wrappedTexts } from "./support/mutations.mjs";
import { survives } from "./support/render-all.mjs";
import { blockedPipe, deadlockBugreport, overload, starvation } from "./support/stories.mjs";

const STORIES = [blockedPipe(), deadlockBugreport(), overload(), starvation()];
const TEXTS = seedTexts();
const anyStory = fc.constantFrom(...STORIES);
const anyText = fc.oneof(fc.constantFrom(...TEXTS.slice(0, 5)), fc.constantFrom(...TEXTS));
const anyRandom = fc.noBias(fc.integer()).map(randomOf);
const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 7, numRuns });

test("any chunking gives the same report", () =>
  check(
    60,
    anyText,
    fc.constantFrom("utf8", "utf16le"),
    fc.integer({ min: 1, max: 3000 }),
    anyRandom,
    async (text, encoding, most, random) => {
      const bytes = Buffer.from(`é€😀\r\n${text}`, encoding);
      async function* chunks() {
        for (let at = 0, size = 0; at < bytes.length; at += size) {
          size = 1 + random(most);
          yield bytes.subarray(at, at + size);
        }
      }
      expect(await analyze({ name: "input", data: chunks() })).toEqual(await analyze({ name: "input", data: bytes }));
    },
  ));

test("the order of the inputs changes nothing", () =>
  check(
    20,
    anyStory.chain((files) =>
      fc.tuple(fc.constant(files), fc.shuffledSubarray(inputsOf(files), { minLength: Object.keys(files).length })),
    ),
    async ([files, shuffled]) => {
      expect(await analyze(shuffled)).toEqual(await reportOf(files));
    },
  ));

test("renaming files, pids, addresses and packages changes no verdict", () =>
  check(
    30,
    anyStory,
    fc.integer({ min: 20, max: 89 }),
    fc.stringMatching(/^[a-z]{3,8}$/),
    anyRandom,
    async (files, hundreds, word, random) => {
      const renamed = (text) =>
        text
          .replace(/(?<![\d.])12(\d\d)(?![\d.)])|(?<=\()12(00)(?=\))/g, `${hundreds}$1$2`)
          .replaceAll("<0x0", `<0x${hundreds % 10}`)
          .replaceAll("acme", word);
      const entries = Object.entries(files).map(([name, text]) => [`${random(99)}/${name}`, renamed(text)]);
      const expected = JSON.parse(
        JSON.stringify(verdictsOf(await incidentsOf(files))).replaceAll(":1200_", `:${hundreds}00_`),
      );
      expect(verdictsOf(await incidentsOf(Object.fromEntries(entries)))).toEqual(expected);
      const appOf = (name) =>
        javaDump({ pid: hundreds, name }, [
          thread("main", 1, ["!java.net.SocketInputStream.socketRead0", `${name}.Api.fetch`]),
        ]);
      expect(await incidentsOf({ traces: appOf(`org.${word}.app`) })).toMatchObject([
        { cause: "network-io", root: { thread: "main" } },
      ]);
    },
  ));

test("every quote is at its file and line, in damaged input too", () =>
  check(120, anyText, anyRandom, async (whole, random) => {
    const text = random(3) ? mutated(whole, random) : whole;
    const lines = text.split("\n").map((line) => line.replace(/\r+$/, ""));
    const incidents = await incidentsOf({
      "a.zip": await zip({ "dir/input": text, "log.txt": "W/Tag ( 1): keeps the zip readable\n" }),
    });
    for (const { file, line, text: quoted } of incidents.flatMap(({ evidence, against, timeline }) => [
      ...evidence,
      ...against,
      ...timeline,
    ])) {
      expect([file, lines[line - 1]]).toEqual(["a.zip!dir/input", expect.stringContaining(quoted)]);
    }
  }));

test("any line mutation gives a report or a clean error", () =>
  check(150, anyText, anyRandom, async (text, random) => {
    expect(await survives(Buffer.from(mutated(text, random)))).toMatch(/report|clean error/);
  }));

test("so does a damaged wrapper", () =>
  check(100, fc.constantFrom(...wrappedTexts()), anyRandom, async (text, random) => {
    expect(await survives(Buffer.from(mutated(text, random)))).toMatch(/report|clean error/);
  }));

test("so does any truncation or changed byte, of text and of archives", async () => {
  const archive = await zip(deadlockBugreport());
  await check(150, fc.oneof(anyText, fc.constant(archive)), anyRandom, async (content, random) => {
    expect(await survives(corrupted(Buffer.from(content), random))).toMatch(/report|clean error/);
  });
});

test("found by fuzzing: a second dump of the Watchdog's pid in one routine set", async () => {
  const other = javaDump({ name: "com.example" }, [thread("main", 1, ["a.B.c"])]);
  const traces =
    javaDump({ pid: 5, name: "a" }, []) + other + serverDump({ release: 9 }, [thread("main", 1, ["!a.B.wait"])]);
  expect(await incidentsOf({ report: bugreport({ "VM TRACES JUST NOW": traces }) })).toMatchObject([
    { kind: "pre-watchdog", root: { thread: "main" } },
  ]);
});

test.each([
  ["PSI", starvation, /(?<=avg10=)\d+/g],
  ["a CPU table", starvation, /\d+(?=% TOTAL|\/media_indexer)/g],
  ["a subject", blockedPipe, /(?<=for )\d+(?=s)/g],
])("found by fuzzing: a number too large for JSON in %s", async (_, story, number) => {
  const text = Object.values(story()).join("\n");
  expect(text).toMatch(number);
  expect(await survives(Buffer.from(text.replace(number, "1".repeat(400))))).toBe("report");
});
