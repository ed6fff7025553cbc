// Sorts incidents into bugs, and ranks them.

import { groupBy } from "../base/collections.js";
import { isWatchdogKind } from "../episodes/episode.js";
import { type Confidence, type Incident, showsNoHang } from "../report/incident.js";
import type { Bug, Condition, Link } from "../report/overview.js";

type Numbered = { incident: Incident; index: number };

const CONFIDENCE_RANK: Record<Confidence, number> = { high: 2, medium: 1, low: 0 };

function severity(incident: Incident): number {
  if (incident.kind === "watchdog") return incident.outcome === "killed" ? 5 : 4;
  if (incident.kind === "snapshot") return showsNoHang(incident) ? 0 : 1;
  return incident.kind === "pre-watchdog" ? 3 : 2;
}

/** Higher is better, and the first score that differs decides. */
function byScores<Item>(scoresOf: (item: Item) => number[]): (a: Item, b: Item) => number {
  return (a, b) => {
    const theirs = scoresOf(b);
    return (
      scoresOf(a)
        .map((score, index) => (theirs[index] ?? 0) - score)
        .find(Boolean) ?? 0
    );
  };
}

const bestExampleFirst = byScores<Numbered>(({ incident }) => [
  severity(incident),
  CONFIDENCE_RANK[incident.confidence],
  Number(incident.root !== null),
]);

function groupOf(
  { incident, index }: Numbered,
  conditionOf: Map<number, number>,
): { basis: Bug["basis"]; key: string } {
  const condition = conditionOf.get(index);
  if (condition !== undefined) return { basis: "condition", key: `${condition} ${isWatchdogKind(incident.kind)}` };
  if (!incident.weakSignature) return { basis: "signature", key: incident.signature };
  return { basis: "look-alike", key: `${incident.signature} ${severity(incident)}` };
}

/** The incidents whose cause is a condition of the device, and not the code that they were caught in. */
function causedByCondition(incidents: readonly Incident[], conditions: readonly Condition[]): Map<number, number> {
  return new Map(
    conditions.flatMap(({ kind, incidents: own }, condition) =>
      own
        .filter((index) => kind === "shared-wait" || incidents[index]?.cause === kind)
        .map((index) => [index, condition] as const),
    ),
  );
}

/** Kills first; then those with a cause; then those that explain the most incidents. */
export function rankedBugs(
  incidents: readonly Incident[],
  conditions: readonly Condition[],
  links: readonly Link[],
): Bug[] {
  const behind = links.filter(({ kind }) => kind === "behind");
  const followersOf = groupBy(behind, ({ from }) => from);
  const followers = new Set(behind.map(({ to }) => to));
  const conditionOf = causedByCondition(incidents, conditions);
  const own = incidents.flatMap((incident, index) =>
    followers.has(index) ? [] : [{ incident, index, ...groupOf({ incident, index }, conditionOf) }],
  );
  const bugs = [...groupBy(own, ({ basis, key }) => `${basis} ${key}`).values()].flatMap((members) =>
    members
      .toSorted(bestExampleFirst)
      .slice(0, 1)
      .map(
        ({ incident, index, basis }): Bug => ({
          basis,
          cause: incident.cause,
          incidents: members.map((member) => member.index),
          example: index,
          followers: members.flatMap((member) => followersOf.get(member.index) ?? []).map(({ to }) => to),
        }),
      ),
  );
  return bugs.sort(
    byScores((bug) => [
      severity(incidents[bug.example] as Incident),
      Number(bug.cause !== "undetermined"),
      bug.incidents.length + bug.followers.length,
    ]),
  );
}
