import { expect, test } from "vitest";
import { incidentOf } from "../../support/analysis.mjs";
import { bugsnagIssue } from "../../support/exports.mjs";
import { read } from "../../support/exports-reading.mjs";

const FRAMES = [
  "/system/lib64/libc.so:4096 - fsync",
  "Linux.java:-2 - libcore.io.Linux.fsync",
  "Basket.kt:31 - a.Basket.save",
];

test("an issue gives the reason and main's frames", async () => {
  const { sets, threads } = await read(bugsnagIssue("ANR", FRAMES));
  expect(sets).toMatchObject([{ exportedBy: "Bugsnag", subject: { value: "Input dispatching timed out", line: 4 } }]);
  expect(threads).toMatchObject([
    {
      name: "main",
      native: [{ symbol: "fsync", library: "/system/lib64/libc.so", pc: "1000" }],
      java: [
        { symbol: "libcore.io.Linux.fsync", isNativeMethod: true, sourceLine: null, spelling: null },
        { symbol: "a.Basket.save", isNativeMethod: false, sourceFile: "Basket.kt", sourceLine: 31 },
      ],
    },
  ]);
});

test("one frame is enough", async () => {
  expect(await incidentOf({ issue: bugsnagIssue("ANR", [FRAMES[1]]) })).toMatchObject({
    kind: "anr",
    cause: "disk-io",
  });
});

test("the issue of a crash has no stack of a hang", async () => {
  const issue = bugsnagIssue("java.io.IOException", FRAMES).replace("Input dispatching timed out", "No space left");
  expect((await read(issue)).threads).toEqual([]);
});
