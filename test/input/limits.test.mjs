import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import { lockChain, logOfAnrs, logOfKills } from "../support/bulk.mjs";
import { zip } from "../support/logs.mjs";
import { seedTexts } from "../support/mutations.mjs";

const chain = lockChain(12);

test.each([
  ["inflatedBytes", "max-inflated-bytes", chain.length, () => gzipSync(chain)],
  ["inflatedBytes", "max-inflated-bytes", chain.length, () => zip({ chain })],
  ["archiveDepth", "max-archive-depth", 3, async () => gzipSync(await zip({ inner: await zip({ chain }) }))],
  ["entries", "max-entries", 4, () => zip({ a: chain, b: chain, c: chain })],
  ["lineBytes", "max-line-bytes", 500, () => `${chain}${"x".repeat(500)}\n${chain}`],
  ["lineBytes", "max-line-bytes", 600_000, () => `${chain}${"x".repeat(600_000)}`],
  ["keptLines", "max-kept-lines", 3, () => '"main" prio=5 tid=1 Native\n  at a.B.c(B.java:1)\n  at a.B.d(B.java:2)\n'],
  ["threads", "max-threads", 12, () => chain],
])("%s: input at the limit is read, and one past it is refused", async (limit, flag, amount, make) => {
  const files = { input: await make() };
  expect((await reportOf(files, { limits: { [limit]: amount } })).incidents).toHaveLength(1);
  await expect(reportOf(files, { limits: { [limit]: amount - 1 } })).rejects.toThrow(
    new RegExp(`^input.*raise --${flag}`),
  );
});

test("a chain of 10,000 threads is followed to its end", async () => {
  const { chain: links, root } = await incidentOf({ traces: lockChain(10_000) });
  expect([links.length, root.thread]).toEqual([10_000, "worker-9999"]);
});

test("thousands of incidents stay apart", async () => {
  expect((await reportOf({ kills: logOfKills(2000) })).incidents).toHaveLength(2000);
  expect((await reportOf({ anrs: logOfAnrs(2000) })).incidents).toHaveLength(2000);
});

test("reading stops, with a warning, after millions of lines of no known format", async () => {
  const { incidents, warnings } = await reportOf({ text: chain + "\n".repeat(2_100_000) });
  expect([incidents.length, warnings]).toMatchObject([1, [{ message: expect.stringContaining("stopped reading") }]]);
});

test("a very long line costs no other line", async () => {
  const [text] = seedTexts();
  const long = [" ", "1", '"', "at ", "(", "<", "a."].map((filler) => filler.repeat(300_000)).join("\n");
  expect((await incidentOf({ text: `${long}\n${text}` })).cause).toBe("pipe-blocked-io");
});
