import fc from "fast-check";
import { expect, test } from "vitest";
import { MARKED_LOG_STARTS } from "../../src/log-lines/hang-marks.ts";
import { WATCHED } from "../../src/parse/logcat/classify.ts";
import { parseLogLine } from "../../src/parse/logcat/formats.ts";
import { NEEDS_PARSING, Skimmer } from "../../src/parse/logcat/skimmer.ts";
import { undecorated } from "../../src/parse/wrappers/clean.ts";
import { captureOf } from "../support/analysis.mjs";
import { LOG_FORMATS, logText, record } from "../support/logs.mjs";

const watched = { tags: [...WATCHED.tags, "vcd"], starts: [...WATCHED.starts, ...MARKED_LOG_STARTS] };
const parsed = (text) => parseLogLine({ file: "log", line: 1, text, content: undecorated(text) });
const anyRecord = fc.record({
  tag: fc.constantFrom(...watched.tags, "Wifi", "a: b", "x(1)", ""),
  lead: fc.constantFrom("", "", "  ", "\t", "!@", "!@ ", "\u00a0", "\x1b[1m"),
  start: fc.constantFrom(...watched.starts, "all is well", "ok"),
  pid: fc.constantFrom(7, 1200, 32001, 131842),
});
const anyRewrite = fc.constantFrom(
  (text) => text,
  (text) => text.replace(/[_*]/g, "\\$&"),
  (text) => text.replaceAll('"', "&quot;"),
  (text) => text.replace(/ +:/, ":"),
);

test("skimming passes over no line that full parsing would try a rule on", () => {
  let skimmed = 0;
  const holds = (format, above, each, rewrite) => {
    const [first, text] = [above, each].map(({ tag, lead, start, pid }, index) =>
      LOG_FORMATS[format](record(0, tag, `${lead}${start} and so on`, { pid }), index),
    );
    const skimmer = new Skimmer(watched);
    if (parsed(first)) skimmer.learn(parsed(first));
    const bytes = Buffer.from(rewrite(text));
    const pid = skimmer.hasLayout
      ? skimmer.skim(
          new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
          bytes.toString("latin1"),
          0,
          bytes.length,
        )
      : NEEDS_PARSING;
    if (pid === NEEDS_PARSING) return;
    skimmed++;
    const { record: full } = parsed(rewrite(text));
    const message = full.message.trim().replace(/^!@ ?/, "");
    expect([pid, watched.tags.includes(full.tag), watched.starts.find((start) => message.startsWith(start))]).toEqual([
      full.pid,
      false,
      undefined,
    ]);
  };
  const anyFormat = fc.constantFrom("threadtime", "uid", "usec", "epoch", "time", "brief", "unisoc");
  // Half of a line must be of no interest, or the other half is never put to the test.
  const halfPlain = fc.tuple(
    anyRecord,
    fc.constantFrom({ tag: "Wifi" }, { start: "all is well", lead: "" }, { tag: "vcd", start: "ok", lead: "" }),
  );
  const anyLine = halfPlain.map(([each, plain]) => ({ ...each, ...plain }));
  fc.assert(fc.property(anyFormat, anyRecord, anyLine, anyRewrite, holds), { seed: 11, numRuns: 3000 });
  expect(skimmed).toBeGreaterThan(20);
});

test.each([
  ["Failed to open the camera", false],
  ["Failed to register a listener", true],
  ["Failed&nbsp;to register a listener", true],
  ["Application Not Responding: com.example.notes", true],
])("of messages that start alike, whether %s is parsed", (message, isParsed) => {
  const text = LOG_FORMATS.threadtime(record(0, "Wifi", message), 0);
  const skimmer = new Skimmer(WATCHED);
  skimmer.learn(parsed(text));
  const pid = skimmer.skim(new DataView(Uint8Array.from(Buffer.from(text)).buffer), text, 0, text.length);
  expect(pid === NEEDS_PARSING).toBe(isParsed);
});

test("every tag and start in the tables is long enough to be skimmed for", () => {
  expect([watched.tags.filter(({ length }) => length < 3), watched.starts.filter(({ length }) => length < 6)]).toEqual([
    [],
    [],
  ]);
});

test("Samsung's mark before an ANR deep in a log", async () => {
  const chatter = Array.from({ length: 300 }, (_, at) => record(at, "Wifi", "scan done"));
  const { events } = await captureOf({
    log: logText([chatter, record(400, "ActivityManager", "!@ANR in com.example.notes")]),
  });
  expect(events).toMatchObject([{ kind: "anr-report" }]);
});
