import { z } from "zod";
import { CAUSES, INCIDENT_KINDS, PHASE_KINDS, WAIT_KINDS } from "../report/incident.js";
import { STACK_LINE_KINDS, type StackLine } from "../report/stack-line.js";
import { checkers, replay } from "./replay-schema.js";
import { isSameSavedStack, linesOfSavedStack } from "./report-upgrades.js";
import { evidence, maybeNumber, maybeText, number, text, texts } from "./schema-parts.js";
import { signatureFields } from "./signature-schema.js";

const lines = z
  .array(
    z.object({
      kind: z.enum(STACK_LINE_KINDS),
      symbol: text,
      library: text,
      brief: text,
      candidates: texts.optional(),
    }),
  )
  .optional();

function withLines<Stack extends { stack: string[]; lines?: StackLine[] }>(
  saved: Stack,
): Stack & { lines: StackLine[] } {
  return { ...saved, lines: saved.lines ?? linesOfSavedStack(saved.stack) };
}

export const chain = z.array(
  z
    .object({
      pid: maybeNumber,
      process: maybeText,
      thread: text,
      sysTid: maybeNumber,
      state: maybeText,
      waitsOn: z.object({ kind: z.enum(WAIT_KINDS), inferred: z.boolean(), what: text }).nullable(),
      inCycle: z.boolean(),
      stack: texts,
      lines,
      queued: z.object({ count: number, threads: texts }),
      earlier: z
        .object({
          time: maybeText,
          stack: texts,
          lines,
          isSameStack: z.boolean().optional(),
          cpuMs: maybeNumber,
          runQueueMs: maybeNumber,
        })
        .transform(withLines)
        .nullable(),
    })
    .transform(withLines)
    .transform(({ earlier, ...link }) => ({
      ...link,
      earlier: earlier && {
        ...earlier,
        isSameStack: earlier.isSameStack ?? isSameSavedStack(earlier.lines, link.lines),
      },
    })),
);

const root = z
  .object({ pid: maybeNumber, process: maybeText, thread: text, frames: texts, telling: texts, tellingLines: lines })
  .transform((saved) => ({ ...saved, tellingLines: saved.tellingLines ?? linesOfSavedStack(saved.telling) }));

const load = z.object({
  average: maybeNumber,
  totalPercent: maybeNumber,
  iowaitPercent: maybeNumber,
  processes: z.array(z.object({ pid: number, name: text, percent: number })),
  pressure: z.array(z.object({ resource: text, scope: text, avg10: number })),
});

export const incident = z.object({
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
  root: root.nullable(),
  progress: z.enum(["stuck", "slow", "starved", "cleared", "unknown"]),
  cause: z.enum(CAUSES),
  confidence: z.enum(["high", "medium", "low"]),
  runnerUp: z.enum(CAUSES).optional(),
  phase: z.enum(PHASE_KINDS).optional(),
  summary: text,
  evidence: z.array(evidence),
  against: z.array(evidence),
  missing: texts,
  nextSteps: texts,
  timeline: z.array(evidence.extend({ kind: text, time: maybeText, atMs: maybeNumber, count: number })),
  load: load.nullable(),
  ...signatureFields,
});
