// The overview in words, for any format to lay out. Incidents are numbered from 1.

import { groupBy } from "../base/collections.js";
import { timeOfDay } from "../base/time.js";
import { count, listOf } from "../base/wording.js";
import { runsOf } from "../episodes/runs.js";
import type { Evidence } from "../report/evidence.js";
import { INCIDENT_KINDS, type Incident } from "../report/incident.js";
import {
  type Bug,
  type Condition,
  type ConditionKind,
  LISTED_KINDS,
  LISTED_NOUNS,
  type Link,
  type ListedOnly,
  type Overview,
} from "../report/overview.js";
import type { Report } from "../report/report.js";
import { readableTime, shortProcessLabel } from "./phrases.js";

export interface OverviewItem {
  title: string;
  text: string;
  evidence: Evidence[];
  /** The incident to read for it. */
  example?: number;
}

export interface OverviewSection {
  label: string;
  items: OverviewItem[];
  /** Says what was left out, if anything. */
  more: string | null;
}

export const CONDITION_NAMES: Record<ConditionKind, string> = {
  "cpu-starvation": "CPU starvation",
  "memory-pressure": "Memory pressure",
  storage: "Slow or failing storage",
  "shared-wait": "Stuck driver or daemon",
  stall: "Device-wide stall",
  "boot-loop": "Boot loop",
  reboot: "Reboot",
};

const MOST_RANGES = 6;
const MOST_PROCESSES = 3;

function nounOf({ kind, outcome }: Incident): string {
  if (kind === "watchdog") return outcome === "killed" ? "Watchdog kill" : "Watchdog timeout";
  return { "pre-watchdog": "early Watchdog dump", anr: "ANR", snapshot: "thread dump" }[kind];
}

/** `2 Watchdog kills and 7 ANRs`. */
function tally(incidents: readonly Incident[]): string {
  const byKind = incidents.toSorted((a, b) => INCIDENT_KINDS.indexOf(a.kind) - INCIDENT_KINDS.indexOf(b.kind));
  return listOf(
    [...groupBy(byKind, nounOf)].map(([noun, own]) => count(own.length, noun)),
    5,
  );
}

/** `incidents 1-4 and 9`. */
function numbers(indexes: readonly number[]): string {
  const sorted = indexes.map((index) => index + 1).sort((a, b) => a - b);
  const runs = runsOf(sorted, (last, next) => next === last + 1).flatMap((run) =>
    run.length === 2 ? run.map((one) => [one]) : [run],
  );
  const shown = runs.slice(0, MOST_RANGES);
  const names = shown.map((run) => (run.length > 1 ? `${run[0]}-${run.at(-1)}` : `${run[0]}`));
  const hidden = sorted.length - shown.flat().length;
  return `${sorted.length > 1 ? "incidents" : "incident"} ${listOf(names, MOST_RANGES, names.length + hidden)}`;
}

function span(first: string | null, last: string | null): string {
  const [from, to] = [first, last].map((time) => time?.replace(/\.\d+/, ""));
  if (!from || !to || from === to) return readableTime(from ?? to ?? null);
  const isSameDay = from.includes("T") && from.split("T")[0] === to.split("T")[0];
  return `${readableTime(from)} to ${isSameDay ? timeOfDay(to) : readableTime(to)}`;
}

export function overviewTitle({ incidents }: Report, { incidentsAtMs }: Overview): string {
  const times = incidents.flatMap(({ time }, index) => (incidentsAtMs[index] === null ? [] : [time]));
  const when = times.length === incidents.length ? `, ${span(times[0] ?? null, times.at(-1) ?? null)}` : "";
  return `${count(incidents.length, "incident")}: ${tally(incidents)}${when}`;
}

function conditionItem({ kind, from, to, summary, incidents, evidence }: Condition): OverviewItem {
  const title = `${CONDITION_NAMES[kind]}, ${span(from.time, to.time)}`;
  return { title: incidents.length > 0 ? `${title} (${numbers(incidents)})` : title, text: summary, evidence };
}

function bugItem(bug: Bug, { incidents }: Report): OverviewItem {
  const at = (indexes: readonly number[]): Incident[] => indexes.flatMap((index) => incidents[index] ?? []);
  const own = at(bug.incidents);
  const example = incidents[bug.example] as Incident;
  const processes = new Set(own.map(shortProcessLabel));
  const where =
    processes.size > MOST_PROCESSES ? count(processes.size, "process", "processes") : listOf([...processes]);
  const lead = {
    signature: "",
    condition: `All come from the state of the device. In incident ${bug.example + 1}: `,
    "look-alike": `They look alike, but may be different bugs. In incident ${bug.example + 1}: `,
  }[bug.basis];
  const behind = bug.followers.length > 0 ? `, with ${tally(at(bug.followers))} behind it` : "";
  return {
    title: `${bug.cause}: ${tally(own)} in ${where} (${numbers(bug.incidents)})${behind}`,
    text: `${own.length > 1 ? lead : ""}${example.summary}`,
    evidence: [],
    example: bug.example,
  };
}

/** Links that say the same of one incident are told once. */
function linkItems(links: readonly Link[]): OverviewItem[] {
  const groups = groupBy(links, ({ from, inferred, summary }) => `${from} ${inferred} ${summary}`);
  return [...groups.values()].map((own) => {
    const { kind, from, inferred, summary, evidence } = own[0] as Link;
    const verb = kind === "behind" ? "waited behind" : "came of dumping";
    const title = `${numbers(own.map(({ to }) => to))} ${verb} ${numbers([from])}${inferred ? " (inferred)" : ""}`;
    return { title: `I${title.slice(1)}`, text: summary, evidence };
  });
}

function listedItems(listed: readonly ListedOnly[]): OverviewItem[] {
  if (listed.length === 0) return [];
  const amounts = LISTED_KINDS.flatMap((kind) => {
    const amount = listed.filter((hang) => hang.kind === kind).length;
    return amount > 0 ? [count(amount, LISTED_NOUNS[kind])] : [];
  });
  const title = `${listOf(amounts)}, ${span(listed[0]?.time ?? null, listed.at(-1)?.time ?? null)}`;
  return [{ title, text: "Android lists these too, but their stacks are not in the input.", evidence: [] }];
}

/** `most` is how many items each section has room for. */
export function overviewSections(
  report: Report,
  { conditions, phase, bugs, links, listed }: Overview,
  most: { conditions: number; bugs: number; links: number } | null,
): OverviewSection[] {
  const rest = (all: readonly unknown[], room: number | undefined, noun: string): string | null =>
    room !== undefined && all.length > room ? `and ${count(all.length - room, noun)}` : null;
  const largest = new Set(
    conditions.toSorted((a, b) => b.incidents.length - a.incidents.length).slice(0, most?.conditions),
  );
  const linked = linkItems(links);
  return [
    {
      label: "Device",
      items: conditions.filter((each) => largest.has(each)).map(conditionItem),
      more: rest(conditions, most?.conditions, "more condition"),
    },
    {
      label: "Phase",
      items: phase ? [{ title: `${phase.kind} (${numbers(phase.incidents)})`, text: phase.summary, evidence: [] }] : [],
      more: null,
    },
    {
      label: "Bugs",
      items: bugs.slice(0, most?.bugs).map((bug) => bugItem(bug, report)),
      more: rest(bugs, most?.bugs, "more bug"),
    },
    { label: "Links", items: linked.slice(0, most?.links), more: rest(linked, most?.links, "more link") },
    { label: "Listed", items: listedItems(listed), more: null },
  ].filter(({ items }) => items.length > 0);
}

/** For each incident that is not the example of its bug, what it is instead. */
export function relationsOf({ bugs, links }: Overview): Map<number, string> {
  const wording = { signature: "the same bug as", condition: "as in", "look-alike": "looks like" };
  return new Map([
    ...bugs.flatMap(({ incidents, example, basis }) =>
      incidents
        .filter((index) => index !== example)
        .map((index) => [index, `${wording[basis]} ${example + 1}`] as const),
    ),
    ...links.filter(({ kind }) => kind === "behind").map(({ from, to }) => [to, `behind ${from + 1}`] as const),
  ]);
}
