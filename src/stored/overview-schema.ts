import { z } from "zod";
import { HANG_LISTS } from "../model/warning.js";
import { CAUSES, PHASE_KINDS } from "../report/incident.js";
import { CONDITION_KINDS, GROUP_BASES, LINK_KINDS, LISTED_KINDS } from "../report/overview.js";
import { evidence, maybeNumber, maybeText, number, text } from "./schema-parts.js";

const dated = z.object({ time: maybeText, atMs: maybeNumber });
const indexes = z.array(number);

export const overview = z.object({
  conditions: z.array(
    z.object({
      kind: z.enum(CONDITION_KINDS),
      from: dated,
      to: dated,
      summary: text,
      incidents: indexes,
      evidence: z.array(evidence),
    }),
  ),
  phase: z.object({ kind: z.enum(PHASE_KINDS), summary: text, incidents: indexes }).optional(),
  bugs: z.array(
    z.object({
      basis: z.enum(GROUP_BASES),
      cause: z.enum(CAUSES),
      incidents: indexes,
      example: number,
      followers: indexes,
    }),
  ),
  links: z.array(
    z.object({
      kind: z.enum(LINK_KINDS),
      from: number,
      to: number,
      inferred: z.boolean(),
      summary: text,
      evidence: z.array(evidence),
    }),
  ),
  listed: z.array(
    dated.extend({
      kind: z.enum(LISTED_KINDS),
      list: z.enum(HANG_LISTS),
      process: z.object({ pid: maybeNumber, name: maybeText }),
      file: text,
      line: number,
      text,
    }),
  ),
  incidentsAtMs: z.array(maybeNumber),
});
