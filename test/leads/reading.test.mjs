// All inputs are constructed.
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { analyzeResolved } from "../../src/analyze.ts";
import { analyze } from "../../src/index.ts";
import { inMemory } from "../../src/input/bytes.ts";
import { storedFile } from "../../src/input/input-file.ts";
import { inputsOf, reportOf } from "../support/analysis.mjs";
import { APP, anrFile, anrLog, appMain } from "../support/apps.mjs";
import { logOfAnrs } from "../support/bulk.mjs";
import { FILE_WRITE, javaDump } from "../support/dumps.mjs";
import { anrFiles, CALLS_FAN, FAN_STALL, filler, logs } from "../support/leads.mjs";
import { leadsIn, leadsOf, leadTexts } from "../support/leads-found.mjs";
import { anrRecords, bugreport, logText } from "../support/logs.mjs";

const { anr } = anrFiles([]);
const lineOf = (text, part) => text.slice(0, text.indexOf(part)).split("\n").length;

async function* inPieces(text, size) {
  const bytes = Buffer.from(text);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

describe("every log is searched", () => {
  const records = [...filler(900, -300, 20), ...anrRecords(0, APP), FAN_STALL];

  test.each(["threadtime", "uid", "year", "utc", "epoch", "color", "time", "long", "new studio", "studio json"])(
    "in the format %s, and a lead leads to its line",
    async (format) => {
      const log = logText(records, format);
      const [lead, ...others] = await leadsIn({ anr, log });
      expect([lead.says, others]).toEqual([expect.stringContaining("IFanctl 6 s before"), []]);
      if (format !== "studio json") expect(lead.line).toBe(lineOf(log, FAN_STALL.message));
    },
  );

  test("a bugreport's radio log, but not its log of the last boot", async () => {
    const sections = (title) => ({
      anr,
      report: bugreport({
        "SYSTEM LOG": anrLog(),
        [title]: logText([...filler(5, -20, -10), FAN_STALL, ...filler(5, 0, 9)]),
      }),
    });
    const files = sections("RADIO LOG");
    expect((await leadsIn(files)).map(({ line }) => line)).toEqual([lineOf(files.report, FAN_STALL.message)]);
    expect(await leadsIn(sections("LAST LOGCAT"))).toEqual([]);
  });

  test("a line too long to keep whole loses none of the others", async () => {
    const radio = logText([
      ...filler(3, -20, -10),
      logs(-9, "I", "Modem", "x".repeat(400_000)),
      FAN_STALL,
      ...filler(2, 0, 9),
    ]);
    const report = bugreport({ "SYSTEM LOG": anrLog(), "RADIO LOG": radio });
    expect((await leadsIn({ anr, report })).map(({ line }) => line)).toEqual([lineOf(report, FAN_STALL.message)]);
  });

  test("the kernel's, on the uptime that a dump gives", async () => {
    const dump = `Subject: Input dispatching timed out\n----- dumping pid: ${APP.pid} at 900000\n${javaDump(APP, [appMain(FILE_WRITE)])}`;
    const dmesg = "<3>[  300.0] mmc1: cache flush stalled\n<3>[  893.0] mmc0: queue is stuck\n";
    expect((await leadsIn({ dump, dmesg })).map(({ line, says }) => [line, says])).toEqual([
      [2, "a lead: the kernel logged this about storage 7 s before the ANR"],
    ]);
  });

  test("of a kernel log that no clock joins, only the end", async () => {
    const dmesg = (at) =>
      [
        ...Array.from({ length: 400 }, (_, index) => [index * 20, "<6>", "charge ok"]),
        [at, "<3>", "mmc0: queue is stuck"],
      ]
        .sort(([a], [b]) => a - b)
        .map(([seconds, level, text]) => `${level}[${seconds}.0] ${text}\n`)
        .join("");
    const texts = (at) => leadTexts({ anr: anrFile([appMain(FILE_WRITE)]), dmesg: dmesg(at) });
    expect([await texts(7900), await texts(900)]).toEqual([["queue is stuck"], []]);
  });

  test("across New Year", async () => {
    const start = Date.UTC(2025, 0, 1, 0, 0, 10);
    const log = logText([...filler(3, -20, 9), ...anrRecords(0, APP), FAN_STALL].map((each) => ({ ...each, start })));
    const dump = javaDump({ ...APP, at: 0.5, start }, [appMain(CALLS_FAN)]);
    expect((await leadsIn({ dump, log })).map(({ says }) => says)).toEqual([expect.stringContaining("6 s before")]);
  });
});

describe("a log that is too long to hold", () => {
  const after = filler(22_000, 60, 4000);
  const declared = logText([...filler(1500, -900, 20), ...anrRecords(0, APP), FAN_STALL, ...after]);
  const undeclared = logText([...filler(1500, -900, 20), FAN_STALL, ...after]);
  const counted = (name, text, opened) => {
    const file = storedFile(name, inMemory(Buffer.from(text)));
    return { ...file, open: () => opened.push(name) && file.open() };
  };

  test("is read once if it declares the hang, and gives the same as a stream in any pieces", async () => {
    const opened = [];
    const { report } = await analyzeResolved([...inputsOf({ anr }), counted("log", declared, opened)]);
    expect([leadsOf(report.incidents[0]).length, opened]).toEqual([1, ["log"]]);
    for (const data of [inPieces(declared, 70_001), inPieces(gzipSync(declared, { level: 1 }), 999)])
      expect(await analyze([...inputsOf({ anr }), { name: "log", data }])).toEqual(report);
  });

  test("is read again if the hang is learnt of too late, and a stream says what it lost", async () => {
    const opened = [];
    const traces = inputsOf({ traces: anr });
    const { report } = await analyzeResolved([counted("log", undeclared, opened), ...traces]);
    expect(leadsOf(report.incidents[0]).map(({ line }) => line)).toEqual([lineOf(undeclared, FAN_STALL.message)]);
    expect([opened, report.warnings]).toEqual([["log", "log"], []]);
    const streamed = await analyze([{ name: "log", data: inPieces(undeclared, 70_001) }, ...traces]);
    expect(streamed.warnings).toMatchObject([
      { kind: "not-kept", message: expect.stringContaining("pass it as a file") },
    ]);
  });
});

test("of very many incidents only the most important are searched, and the report says so", async () => {
  const { warnings } = await reportOf({ log: logOfAnrs(230) });
  expect(warnings.map(({ message }) => message)).toContainEqual(expect.stringContaining("200 most important of 230"));
});

test("a wrapped log of long lines is searched whole", async () => {
  const long = filler(60, -60, 0).map((each) => ({ ...each, message: `tile ${"~".repeat(7000)}` }));
  const log = logText([...long, ...anrRecords(0, APP), FAN_STALL], "studio json");
  expect((await leadsIn({ anr, log })).map(({ text }) => text)).toEqual([expect.stringContaining(FAN_STALL.message)]);
});
