import { z } from "zod";
import { maxBy } from "../base/collections.js";
import { CAUSES, INCIDENT_KINDS, type Incident, WAIT_KINDS } from "../report/incident.js";
import type { Report } from "../report/report.js";
import type { StoredFormat } from "./format.js";

export const VERDICT_FILE = "verdict.json";
export const INPUT_FOLDER = "input";
/** What makes a folder an incident folder. */
export const PARTS = [INPUT_FOLDER, VERDICT_FILE];

const pinned = z.strictObject({
  kind: z.enum(INCIDENT_KINDS),
  process: z.string().nullable(),
  checkers: z.array(z.string()).describe("The threads of the OVERDUE checkers, or of the late ones for a pre-watchdog"),
  cause: z.enum(CAUSES),
  root: z.string().nullable().describe("The root's thread"),
  chain: z.array(z.string()).describe("The threads from the victim to the root"),
  waits: z.array(z.enum(WAIT_KINDS)).describe("What each thread of the chain waits on"),
  cycle: z.boolean(),
});

const schema = z.strictObject({
  verdictVersion: z.literal(1),
  $schema: z.string().optional(),
  note: z.string().optional().describe("Free text, kept by check --update"),
  incidents: z.array(pinned),
});

type Pinned = z.infer<typeof pinned>;
export type Verdict = z.infer<typeof schema>;

export const VERDICT_FORMAT: StoredFormat<Verdict> = {
  noun: "verdict",
  versionKey: "verdictVersion",
  version: 1,
  schema,
};

function pin({ kind, process, checkers, cause, root, chain, cycle }: Incident): Pinned {
  const worst = kind === "watchdog" ? "OVERDUE" : "WAITED_HALF";
  return {
    kind,
    process: process.name,
    checkers: checkers
      .filter(({ state }) => state === worst)
      .map(({ thread }) => thread)
      .sort(),
    cause,
    root: root?.thread ?? null,
    chain: chain.map(({ thread }) => thread),
    waits: chain.flatMap(({ waitsOn }) => waitsOn?.kind ?? []),
    cycle,
  };
}

export function verdictOfReport({ incidents }: Pick<Report, "incidents">): Verdict {
  return { verdictVersion: 1, incidents: incidents.map(pin) };
}

/** One field a line, so that a change reads as one line in a review. */
export function formatVerdict({ incidents, ...head }: Verdict): string {
  const show = (value: unknown): string =>
    Array.isArray(value) ? `[${value.map(show).join(", ")}]` : JSON.stringify(value);
  const fields = (object: object, indent: string): string[] =>
    Object.entries(object).map(([key, value]) => `${indent}"${key}": ${show(value)}`);
  const blocks = incidents.map((incident) => `\n    {\n${fields(incident, "      ").join(",\n")}\n    }`);
  return `{\n${[...fields(head, "  "), `  "incidents": [${blocks.join(",")}${blocks.length > 0 ? "\n  " : ""}]`].join(",\n")}\n}\n`;
}

function changedFields(stored: Pinned, found: Pinned): (keyof Pinned)[] {
  const comparable = (incident: Pinned, key: keyof Pinned): string =>
    JSON.stringify(key === "checkers" ? incident.checkers.toSorted() : incident[key]);
  // The first release called an ANR's dump a snapshot unless a reason or a log line came with it.
  const accepted = stored.kind === "snapshot" && found.kind === "anr" ? { ...stored, kind: found.kind } : stored;
  return (Object.keys(found) as (keyof Pinned)[]).filter((key) => comparable(accepted, key) !== comparable(found, key));
}

/** How far an incident is looked for, when those before it have appeared or vanished. */
const MOST_DISPLACEMENT = 50;

/** One line for each field that changed, and for each incident that vanished or appeared. */
export function differences(stored: Verdict, found: Verdict): string[] {
  const unmatched = [...found.incidents];
  const take = (match: Pinned | undefined): Pinned | undefined =>
    match && unmatched.splice(unmatched.indexOf(match), 1)[0];
  const nearby = (): Pinned[] => unmatched.slice(0, MOST_DISPLACEMENT);
  const exact = stored.incidents.map((incident) =>
    take(nearby().find((other) => changedFields(incident, other).length === 0)),
  );
  const describe = ({ kind, process, cause }: Pinned): string =>
    `${kind} in ${process ?? "an unnamed process"}, ${cause}`;
  const changes = stored.incidents.flatMap((incident, index) => {
    if (exact[index]) return [];
    const match = take(maxBy(nearby(), (other) => -changedFields(incident, other).length));
    if (!match) return [`incident ${index + 1} vanished: ${describe(incident)}`];
    return changedFields(incident, match).map(
      (key) => `incident ${index + 1} ${key}: was ${JSON.stringify(incident[key])}, is ${JSON.stringify(match[key])}`,
    );
  });
  return [...changes, ...unmatched.map((incident) => `extra incident: ${describe(incident)}`)];
}
