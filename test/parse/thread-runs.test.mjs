// A routine dump's threads are kept in runs. They must read as they do line by line. All input is constructed.
import { expect, test } from "vitest";
import { isDeferred, threadCount } from "../../src/model/deferred.ts";
import { captureOf, reportOf } from "../support/analysis.mjs";
import { lockChain, manyThreads } from "../support/bulk.mjs";

const under = (title, dump) => `== dumpstate: 2025-03-14 09:30:00\n------ ${title} (/data/anr/x) ------\n${dump}`;
const dumpUnder = async (title, dump) => (await captureOf({ report: under(title, dump) })).traceSets[0].dumps[0];
// Large enough to span several blocks, so that some runs end in mid-thread.
const quiet = manyThreads(900).replace('"codec-1"', '"解码-1"');

test.each([
  ["a quiet dump", quiet],
  ["one with CRLF", quiet.replaceAll("\n", "\r\n")],
  ["one with lock waits", lockChain(40)],
])("%s has the same threads in a routine section as in an ANR's", async (_, dump) => {
  const [routine, read] = [await dumpUnder("VM TRACES JUST NOW", dump), await dumpUnder("VM TRACES AT LAST ANR", dump)];
  expect(threadCount(routine)).toBe(read.threads.length);
  expect(routine.threads).toEqual(read.threads);
});

test("only a dump in which no thread waits for a lock is left unparsed", async () => {
  const dumps = await Promise.all([quiet, lockChain(40)].map((dump) => dumpUnder("VM TRACES JUST NOW", dump)));
  expect(dumps.map(isDeferred)).toEqual([true, false]);
});

test("runs count towards the limit on threads", async () => {
  const files = { report: under("VM TRACES JUST NOW", quiet) };
  await expect(reportOf(files, { limits: { threads: 899 } })).rejects.toThrow("--max-threads");
  expect((await reportOf(files, { limits: { threads: 900 } })).parsed.threads).toBe(900);
});
