import { z } from "zod";
import { HANG_LISTS, WARNING_KINDS } from "../model/warning.js";
import { overviewOfSaved } from "../overview/overview.js";
import { type Report, SCHEMA_VERSION } from "../report/report.js";
import type { StoredFormat } from "./format.js";
import { chain, incident } from "./incident-schema.js";
import { overview } from "./overview-schema.js";
import { kindOfSavedWarning, listOfSavedWarning } from "./report-upgrades.js";
import { maybeNumber, maybeText, number, text, texts } from "./schema-parts.js";

const warning = z
  .object({
    kind: z.enum(WARNING_KINDS).optional(),
    file: maybeText,
    line: maybeNumber,
    message: text,
    text: text.optional(),
    list: z.enum(HANG_LISTS).optional(),
  })
  .transform((saved) => ({
    ...listOfSavedWarning(saved.message),
    ...saved,
    kind: saved.kind ?? kindOfSavedWarning(saved.message),
  }));

const schema = z
  .object({
    schemaVersion: z.literal(SCHEMA_VERSION),
    parsed: z.object({ threads: number, logRecords: number, binderTransactions: number, dropboxEntries: number }),
    overview: overview.optional(),
    incidents: z.array(incident),
    deadlocks: z.array(
      z.object({ kind: z.enum(["monitor-deadlock", "binder-deadlock"]), time: maybeText, members: chain }),
    ),
    sources: z.array(z.object({ file: text, kinds: texts, encoding: text, lines: number })),
    warnings: z.array(warning),
  })
  .transform((saved): typeof saved => {
    const filled = saved.overview ?? overviewOfSaved(saved.incidents);
    return filled ? { ...saved, overview: filled } : saved;
  });

/** Stops compiling when the schema and the type drift apart in either direction. */
type Checked = Report extends z.infer<typeof schema> ? StoredFormat<Report> : never;

export const REPORT_FORMAT: Checked = { noun: "report", versionKey: "schemaVersion", version: SCHEMA_VERSION, schema };
