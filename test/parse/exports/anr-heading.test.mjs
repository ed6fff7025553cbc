import { expect, test } from "vitest";
import { thread, threadText } from "../../support/dumps.mjs";
import { basketHang, frames, NAPS, text } from "../../support/exports.mjs";
import { read } from "../../support/exports-reading.mjs";

test.each([
  ["ANR Input dispatching timed out", "Input dispatching timed out"],
  ["Broadcast of Intent { act=a.PICK }", "Broadcast of Intent { act=a.PICK }"],
  ["com.example.monitor.ANRException: main is stuck", "main is stuck"],
])("%s makes the stack below it an ANR's", async (heading, value) => {
  for (const stack of [text(frames(NAPS)), threadText(thread("main", 1, NAPS))]) {
    expect((await read(`${heading}\n${stack}`)).sets).toMatchObject([
      { exportedBy: null, isReportedAnr: true, subject: { value }, dumps: [{ threads: [{ name: "main" }] }] },
    ]);
  }
});

test("a reason that is mentioned between two threads does not part them", async () => {
  const [main, holder] = basketHang().map((each) => threadText(each));
  expect((await read(`${main}Input dispatching timed out, it says.\n${holder}`)).dumps).toHaveLength(1);
});

test("a reason alone, or over an exception, is no stack", async () => {
  const paste = text("Input dispatching timed out", "java.io.IOException: full", frames(NAPS));
  expect((await read(paste)).threads).toEqual([]);
});
