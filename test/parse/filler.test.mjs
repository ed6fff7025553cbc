// Runs of counters are passed over. What stands among them must read as it does line by line. All input is constructed.
import { expect, test } from "vitest";
import { REMARKS } from "../../src/log-lines/table.ts";
import { BINDER_FILLER, restOfRun, STATISTICS_FILLER } from "../../src/parse/filler.ts";
import { captureOf } from "../support/analysis.mjs";

const textOf = (lines) => `${lines.join("\n")}\n`;
const under = (title, lines) => ["== dumpstate: 2025-03-14 09:30:00", `------ ${title} (x) ------`, ...lines];
const BINDER_COUNTERS = ["  node 5: u0 c0 hs 1", "  ref 6: desc 1 node 5", "  BC_REPLY: 4", "  threads: 3"];
const STATISTICS = ["MarkRoots:\tSum: 3ms", "Total GC time: 2s", "ProfileSaver total_bytes_written=0"];

test.each([
  ["binder", BINDER_FILLER, BINDER_COUNTERS],
  ["runtime", STATISTICS_FILLER, STATISTICS],
])("a run of %s counters ends before any remark", (_, filler, counters) => {
  const run = textOf(counters);
  for (const start of Object.values(REMARKS).flatMap(({ starts = [] }) => starts))
    expect(restOfRun(filler, `${run}${start}1\n`, 0), start).toEqual({ end: run.length, lines: counters.length - 1 });
});

test("binder state among counters is read, at its own lines", async () => {
  const state = [
    "  thread 1249: l 10 need_return 0 tr 0",
    "  pending transaction 77: 0 from 350:359 to 1200:0 code 3 flags 10 pri 0:120 r1",
    "  requested threads: 0+31/31",
    "  ready threads 0",
  ];
  const lines = under("BINDER STATE", ["proc 1200", ...state.flatMap((line) => [...BINDER_COUNTERS, line])]);
  const { binderStates, sources } = await captureOf({ report: textOf([...lines, ...BINDER_COUNTERS]) });
  const [thread, pending] = state.map((text) => lines.indexOf(text) + 1);
  expect(binderStates[0].processes).toMatchObject([
    { threads: [{ header: { line: thread } }], pending: [{ line: pending }], pool: { max: 31, ready: 0 } },
  ]);
  expect(sources[0].lines).toBe(lines.length + BINDER_COUNTERS.length);
});

test("a remark and a thread among a routine dump's statistics are read, at their own lines", async () => {
  const [remark, header] = ["Max memory 512MB", '"main" prio=5 tid=1 Native'];
  const lines = under("VM TRACES JUST NOW", [
    "----- pid 1200 at 2025-03-14 09:30:01 -----",
    "Cmd line: system_server",
    ...[remark, "DALVIK THREADS (1):"].flatMap((line) => [...STATISTICS, line]),
    header,
    "  at android.os.MessageQueue.nativePollOnce(Native method)",
    "",
    "----- end 1200 -----",
  ]);
  const { remarks, traceSets } = await captureOf({ report: textOf(lines) });
  expect(remarks).toMatchObject([{ kind: "heap-limit", line: lines.indexOf(remark) + 1 }]);
  expect(traceSets[0].dumps[0].threads).toMatchObject([{ header: { line: lines.indexOf(header) + 1 } }]);
});
