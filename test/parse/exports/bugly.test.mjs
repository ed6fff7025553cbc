import { expect, test } from "vitest";
import { buglyReport, frames, NAPS, text, withoutAt } from "../../support/exports.mjs";
import { read, symbolsIn, symbolsOf } from "../../support/exports-reading.mjs";

test("the marker gives the reason, and the frames are main's", async () => {
  const { sets, threads } = await read(buglyReport(NAPS));
  expect(sets).toMatchObject([{ exportedBy: "Bugly", subject: { value: "Broadcast of Intent { act=a.PICK }" } }]);
  expect(threads.map((each) => [each.name, symbolsOf(each)])).toEqual([["main", symbolsIn(NAPS)]]);
});

test("a copy of the page has the reason below the marker, and numbers the frames", async () => {
  const numbered = frames(NAPS).flatMap((line, index) => [`${index + 1}`, "", withoutAt(line)]);
  const { sets, threads } = await read(text("#3012 ANR_EXCEPTION", "ANR executing service a/.Sync", numbered));
  expect(sets[0].subject.value).toBe("executing service a/.Sync");
  expect(threads.map(symbolsOf)).toEqual([symbolsIn(NAPS)]);
});

test("the trace that it attaches has headers of its own", async () => {
  const { sets, threads } = await read(text('"main" tid=1 :', "| sysTid=70 nice=0", frames(NAPS)));
  expect([sets[0].exportedBy, threads[0].sysTid, threads[0].java.length]).toEqual(["Bugly", 70, NAPS.length]);
});
