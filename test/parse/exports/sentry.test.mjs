import { expect, test } from "vitest";
import { frames, NAPS, sentryReport, text } from "../../support/exports.mjs";
import { read, symbolsIn, symbolsOf } from "../../support/exports-reading.mjs";

test.each(["ANR", "Background ANR", "ANR for at least 5000 ms."])("%s", async (message) => {
  const { sets, threads } = await read(sentryReport(NAPS, message));
  expect(sets).toMatchObject([{ exportedBy: "Sentry", isReportedAnr: true, subject: { value: message } }]);
  expect(threads.map(({ name }) => name)).toEqual(["main"]);
  expect(threads[0].java.map(({ isNativeMethod }) => isNativeMethod)).toEqual(NAPS.map((entry) => entry[0] === "!"));
});

test.each([
  ["the raw view", "  libc                0x7a00001c40 nanosleep", "    at a.B.c(B.java:7)"],
  ["the page", "nanosleep at line 12 within libc", "a.B in c at line 7"],
])("frames from %s", async (_, ...lines) => {
  expect((await read(text("ApplicationNotResponding: ANR", lines))).threads).toMatchObject([
    { native: [{ symbol: "nanosleep", library: "libc.so", pc: null }], java: [{ symbol: "a.B.c", sourceLine: 7 }] },
  ]);
});

test("prose under the report is no frame", async () => {
  const { threads } = await read(`${sentryReport(NAPS)}It happens within seconds\nIt started within version 2.1\n`);
  expect(threads.map(symbolsOf)).toEqual([symbolsIn(NAPS)]);
});

test("a title that repeats the exception makes no second ANR", async () => {
  const title = "ApplicationNotResponding: ANR\n\nSeen often.\n\n";
  expect((await read(`${title}${sentryReport(NAPS)}\n${title}`)).sets).toHaveLength(1);
});

test("another exception of Sentry's is no hang", async () => {
  expect((await read(text("io.sentry.exception.SentryHttpException: 500", frames(NAPS)))).sets).toEqual([]);
});

test("a report with no stack is still an ANR", async () => {
  expect((await read(sentryReport([]))).sets).toMatchObject([{ isReportedAnr: true, dumps: [] }]);
});
