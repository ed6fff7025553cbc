import { z } from "zod";
import { CHECKER_STATES } from "../report/replay.js";
import { maybeText, number, text, texts } from "./schema-parts.js";

export const checkers = z.array(z.object({ thread: text, monitor: maybeText, state: z.enum(CHECKER_STATES) }));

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
});
