// Logs as log servers and pidcat give them. All inputs are constructed.
import { describe, expect, test } from "vitest";
import { captureOf, incidentOf, incidentsOf, reportOf, verdictsOf } from "../support/analysis.mjs";
import { wall } from "../support/dumps.mjs";
import { LOG_FORMATS, logText, record } from "../support/logs.mjs";
import { deadlock } from "../support/stories.mjs";

const tied = deadlock().records.toSorted((a, b) => a.at - b.at);
const records = tied.map((each, index) => ({ ...each, at: each.at + index / 500 }));
const clean = verdictsOf(await incidentsOf({ log: logText(records) }));
const cell = (text) => `"${text.replaceAll('"', '""')}"`;
const TITLES = '"@timestamp",device,pid,level,tag,message';
const csvRow = ({ at, pid, level, tag, message }) =>
  `"Mar 14, 2025 @ ${wall(at).slice(11)}",till-0042,${pid},${level},${tag},${cell(message)}`;
const FORMS = {
  CSV: (rows) => [TITLES, ...rows.map(csvRow)],
  logcat: (rows) => ["It restarts:", ...rows.map(LOG_FORMATS.threadtime), "Why?"],
  "JSON Lines": (rows) => rows.map((each) => JSON.stringify({ line: LOG_FORMATS.threadtime(each) })),
};

describe("newest row first", () => {
  test.each(Object.keys(FORMS))("%s gives the clean verdict, and quotes the file's own lines", async (form) => {
    const lines = FORMS[form](records.toReversed());
    const { incidents, warnings } = await reportOf({ text: lines.join("\n") });
    expect(verdictsOf(incidents)).toEqual(clean);
    expect(warnings).toMatchObject([{ kind: "restored", message: expect.stringContaining("newest first") }]);
    for (const quote of incidents[0].evidence) expect(lines[quote.line - 1]).toContain(quote.text);
  });

  test("a block shows the order where all times are equal", async () => {
    const block = tied.filter(({ level }) => level === "W").map((each) => ({ ...each, at: 70 }));
    const verdictOf = async (rows) => verdictsOf(await incidentsOf({ text: FORMS.logcat(rows).join("\n") }));
    expect(await verdictOf(block.toReversed())).toEqual(await verdictOf(block));
  });

  test("times show the order where there is no block, and a cell's lines keep theirs", async () => {
    const anr = record(9, "ActivityManager", "ANR in com.example.notes\nPID: 4242\nReason: executing service a/.B");
    const rows = [anr, ...[8, 7, 6].map((at) => record(at, "Radio", "idle"))];
    const { events, warnings } = await captureOf({ text: FORMS.CSV(rows).join("\n") });
    expect(events[0].anr).toMatchObject({ pid: 4242, reason: "executing service a/.B" });
    expect(warnings).toHaveLength(1);
  });

  test("whole blocks that were pasted newest first are left as they are", async () => {
    const block = tied.filter(({ level }) => level === "W").slice(0, 5);
    const rows = [4, 3, 2, 1].flatMap((hour) => block.map((each) => ({ ...each, at: hour * 3600, pid: hour * 1000 })));
    expect((await reportOf({ text: FORMS.logcat(rows).join("\n") })).warnings).toEqual([]);
  });
});

test("a table's titles give a record its time and its pid", async () => {
  const { events } = await captureOf({ text: FORMS.CSV(records).join("\n") });
  const kill = events.find(({ kind }) => kind === "kill");
  expect(kill.pid).toBe(1200);
  expect(new Date(kill.time.ms).toISOString()).toMatch(/^2025-03-14T09:2/);
});

const KILL = "*** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on ui thread (android.ui)";

test.each(["till-0042", "till-42", "till42", "0042"])("the device %s is no pid", async (device) => {
  const { events } = await captureOf({ text: `lab ${device} 1200 W Watchdog ${KILL}` });
  expect(events.map(({ kind, pid }) => [kind, pid === 42])).toEqual([["kill", false]]);
});

test("a farewell and a heading with no frames are no kills beside their own", async () => {
  const lines = ["*** GOODBYE!", "android.ui annotated stack trace:", KILL];
  expect(await incidentsOf({ text: lines.map((line) => `W/Watchdog( 1200): ${line}`).join("\n") })).toHaveLength(1);
});

describe("pidcat", () => {
  const printed = (width, paint = (text) => text) =>
    records
      .map(({ tag, level, message }, index) => {
        const shown = tag === records[index - 1]?.tag ? "" : tag;
        const parts = message.match(new RegExp(`.{1,${width - 28}}`, "g"));
        return `${paint(shown.padStart(23))} ${paint(` ${level} `)} ${parts.join(`\n${" ".repeat(28)}`)}`;
      })
      .join("\n");
  const widths = Array.from({ length: 12 }, (_, index) => 80 + index);

  test.each([
    ["as printed", (width) => printed(width)],
    ["in colour", (width) => printed(width, (text) => `\x1b[31m${text}\x1b[0m`)],
    ["with the ends of lines trimmed", (width) => printed(width).replace(/ +$/gm, "")],
  ])("%s, wherever the lines break", async (_, form) => {
    const expected = verdictsOf([await incidentOf({ text: logText(records, "tag") })]);
    for (const width of widths) expect(verdictsOf(await incidentsOf({ text: form(width) })), width).toEqual(expected);
  });
});

test.each(["threadtime", "time", "old studio"])("%s in lower case keeps its pid and time", async (format) => {
  const text = logText(records, format);
  const [exact, lower] = [await incidentOf({ text }), await incidentOf({ text: text.toLowerCase() })];
  expect(lower).toMatchObject({ kind: exact.kind, process: { pid: 1200 }, time: exact.time });
});
