import { expect, test } from "vitest";
import { RecentLines } from "../../src/parse/logcat/recent.ts";

test("the newest lines of a long log can all be had again, each from its own block", () => {
  const recent = new RecentLines("log");
  const TOTAL = 40_000;
  const LINES_IN_BLOCK = 100;
  const textOf = (line) => `03-14 09:26:00.000  1200  1210 I Wifi: step ${String(line).padStart(5, "0")}`;
  const { length } = textOf(1);
  for (let first = 1; first <= TOTAL; first += LINES_IN_BLOCK) {
    const lines = Array.from({ length: LINES_IN_BLOCK }, (_, index) => first + index);
    const block = Buffer.from(lines.map(textOf).join(""));
    for (const [index, line] of lines.entries()) recent.add(1200, line, block, index * length, (index + 1) * length);
    recent.expire(lines.at(-1));
  }
  const taken = [...recent.take(1200, TOTAL)];
  expect(taken.map(({ text }) => text)).toEqual(Array.from({ length: 2 ** 14 }, (_, back) => textOf(TOTAL - back)));
});
