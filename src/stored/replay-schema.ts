import { z } from "zod";
import {
  CHECK_RESULTS,
  CHECK_TOPICS,
  CHECKER_STATES,
  type CheckKind,
  RELEASE_SOURCES,
  TIMEOUT_SOURCES,
} from "../report/replay.js";
import { evidence, maybeNumber, maybeText, number, text, texts } from "./schema-parts.js";

export const checkers = z.array(z.object({ thread: text, monitor: maybeText, state: z.enum(CHECKER_STATES) }));

const check = z.object({
  kind: z.enum(Object.keys(CHECK_TOPICS) as CheckKind[]),
  threads: texts,
  predicted: text,
  observed: maybeText,
  result: z.enum(CHECK_RESULTS),
  why: maybeText,
  predictedMs: z.object({ leastMs: number, mostMs: maybeNumber }).nullable(),
  observedMs: maybeNumber,
});

const settings = z.object({ android: text, baseTimeoutMs: number, multiplier: number });

export const replay = z.object({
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
  checks: z.array(check).default([]),
  settings: settings
    .extend({ androidFrom: z.enum(RELEASE_SOURCES), timeoutFrom: z.enum(TIMEOUT_SOURCES) })
    .nullable()
    .default(null),
  wouldFit: settings.nullable().default(null),
  lateness: evidence.extend({ ms: number }).nullable().default(null),
});
