import { expect, test } from "vitest";
import { z } from "zod";
import { BASELINE_FORMAT } from "../../src/stored/baseline.ts";
import { readStored } from "../../src/stored/format.ts";
import { VERDICT_FORMAT } from "../../src/stored/pinned-verdict.ts";
import { REPORT_FORMAT } from "../../src/stored/saved-report.ts";

const FORMATS = [REPORT_FORMAT, VERDICT_FORMAT, BASELINE_FORMAT].map((format) => [format.noun, format]);

test.each(FORMATS)("schemas/%s.schema.json is current (npm run schemas rewrites it)", async (noun, { schema }) => {
  const generated = { title: `hangdog ${noun}`, ...z.toJSONSchema(schema, { io: "input" }) };
  await expect(`${JSON.stringify(generated, null, 2)}\n`).toMatchFileSnapshot(`../../schemas/${noun}.schema.json`);
});

// The files in released/ are as a release wrote them, from the constructed samples. They are never rewritten.
test.each(FORMATS)("a %s of version 1 opens whole", async (noun, format) => {
  const path = `test/stored/released/${noun}-1.json`;
  expect(await readStored(path, format)).toMatchObject((await import(`./released/${noun}-1.json`)).default);
});

test("a baseline of version 2 opens whole", async () => {
  const expected = (await import("./released/baseline-2.json")).default;
  expect(await readStored("test/stored/released/baseline-2.json", BASELINE_FORMAT)).toEqual(expected);
});
