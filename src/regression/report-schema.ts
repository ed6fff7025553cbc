import { z } from "zod";
import { CAUSES, CHECKER_STATES, INCIDENT_KINDS, type Report, SCHEMA_VERSION, WAIT_KINDS } from "../model/report.js";
import type { StoredFormat } from "./stored.js";

const text = z.string();
const maybeText = text.nullable();
const number = z.number();
const maybeNumber = number.nullable();
const texts = z.array(text);

const evidence = z.object({ file: text, line: number, text, says: text });
const checkers = z.array(z.object({ thread: text, monitor: maybeText, state: z.enum(CHECKER_STATES) }));

const chain = z.array(
  z.object({
    pid: maybeNumber,
    process: maybeText,
    thread: text,
    sysTid: maybeNumber,
    state: maybeText,
    waitsOn: z.object({ kind: z.enum(WAIT_KINDS), inferred: z.boolean(), what: text }).nullable(),
    inCycle: z.boolean(),
    stack: texts,
    queued: z.object({ count: number, threads: texts }),
    earlier: z.object({ time: maybeText, stack: texts, cpuMs: maybeNumber, runQueueMs: maybeNumber }).nullable(),
  }),
);

const replay = z.object({
  verdict: z.enum(["confirmed", "inferred", "contradicted", "insufficient"]),
  reasons: texts,
  android: text,
  timeoutMs: number,
  intervalMs: number,
  hangBegan: z.object({ earliest: text, latest: text }).nullable(),
  rounds: z.array(
    z.object({
      atMs: number,
      time: maybeText,
      checkers,
      action: z.enum(["none", "early-dump", "kill", "spared"]),
      observed: maybeText,
    }),
  ),
});

const load = z.object({
  average: maybeNumber,
  totalPercent: maybeNumber,
  iowaitPercent: maybeNumber,
  processes: z.array(z.object({ pid: number, name: text, percent: number })),
  pressure: z.array(z.object({ resource: text, scope: text, avg10: number })),
});

const incident = z.object({
  kind: z.enum(INCIDENT_KINDS),
  process: z.object({ pid: maybeNumber, name: maybeText }),
  time: maybeText,
  build: maybeText,
  subject: maybeText,
  outcome: z.enum(["killed", "not-killed", "unknown"]).nullable(),
  checkers,
  replay: replay.nullable(),
  chain,
  cycle: z.boolean(),
  root: z.object({ pid: maybeNumber, process: maybeText, thread: text, frames: texts, telling: texts }).nullable(),
  progress: z.enum(["stuck", "slow", "starved", "cleared", "unknown"]),
  cause: z.enum(CAUSES),
  confidence: z.enum(["high", "medium", "low"]),
  summary: text,
  evidence: z.array(evidence),
  against: z.array(evidence),
  missing: texts,
  nextSteps: texts,
  timeline: z.array(evidence.extend({ kind: text, time: maybeText, atMs: maybeNumber, count: number })),
  load: load.nullable(),
  signature: text,
});

const schema = z.object({
  schemaVersion: z.literal(SCHEMA_VERSION),
  parsed: z.object({ threads: number, logRecords: number, binderTransactions: number, dropboxEntries: number }),
  incidents: z.array(incident),
  deadlocks: z.array(
    z.object({ kind: z.enum(["monitor-deadlock", "binder-deadlock"]), time: maybeText, members: chain }),
  ),
  sources: z.array(z.object({ file: text, kinds: texts, encoding: text, lines: number })),
  warnings: z.array(z.object({ file: maybeText, line: maybeNumber, message: text })),
});

/** Stops compiling when the schema and the type drift apart in either direction. */
type Checked = Report extends z.infer<typeof schema> ? StoredFormat<Report> : never;

export const REPORT_FORMAT: Checked = { noun: "report", versionKey: "schemaVersion", version: SCHEMA_VERSION, schema };
