import { groupBy, only } from "../base/collections.js";
import type { Instant } from "../base/time.js";

/** Something in the input that speaks of a hang, or several such things already joined. */
export interface Sighting {
  pid: number | null;
  first: Instant | null;
  file: string;
}

export interface JoinRules<Item extends Sighting> {
  /** Whether two sightings can be of one hang. It must hold when their times cannot be compared, too. */
  fits(earlier: Item, later: Item): boolean;
  absorb(into: Item, other: Item): void;
}

/** How many of the latest episodes of a process a sighting is tried against. */
const LOOK_BACK = 3;

function joinInTimeOrder<Item extends Sighting>(items: Item[], rules: JoinRules<Item>): Item[] {
  const joined: Item[] = [];
  for (const item of items.sort((a, b) => (a.first?.ms ?? 0) - (b.first?.ms ?? 0))) {
    const match = joined.slice(item.first ? -LOOK_BACK : -1).findLast((earlier) => rules.fits(earlier, item));
    if (match) rules.absorb(match, item);
    else joined.push(item);
  }
  return joined;
}

/** With no common clock, order is all there is: the last of one list goes with the last of the other. */
function joinFromEnd<Item extends Sighting>(kept: Item[], others: Item[], rules: JoinRules<Item>): Item[] {
  const unmatched = others.filter((other, index) => {
    const match = kept[kept.length - others.length + index];
    if (!match || !rules.fits(match, other)) return true;
    rules.absorb(match, other);
    return false;
  });
  return [...unmatched, ...kept];
}

function joinOneProcess<Item extends Sighting>(items: Item[], rules: JoinRules<Item>): Item[] {
  const byClock = [...groupBy(items, (item) => item.first?.clock ?? `none in ${item.file}`)];
  const lists = byClock
    .sort(([a], [b]) => Number(b === "local") - Number(a === "local"))
    .map(([, list]) => joinInTimeOrder(list, rules));
  return lists.reduce((kept, others) => joinFromEnd(kept, others, rules));
}

/** Joins the sightings of each hang. One that names no pid joins only where exactly one hang fits it. */
export function joinSightings<Item extends Sighting>(items: readonly Item[], rules: JoinRules<Item>): Item[] {
  const joined = [...groupBy(items, (item) => item.pid).values()].flatMap((own) => joinOneProcess(own, rules));
  const known = joined.filter((item) => item.pid !== null);
  const byMinute = groupBy(known, minuteOf);
  const sharesClock = new Set(known.map((item) => item.first?.clock));
  return joined.filter((item) => {
    if (item.pid !== null) return true;
    const minute = minuteOf(item);
    const isTimed = item.first && sharesClock.has(item.first.clock);
    const near = isTimed ? [-3, -2, -1, 0, 1, 2, 3].flatMap((step) => byMinute.get(minute + step) ?? []) : known;
    const candidates = near.length > MOST_CANDIDATES ? [] : near;
    const match = only(
      candidates.filter((other) => (isAfter(item, other) ? rules.fits(other, item) : rules.fits(item, other))),
    );
    if (match) rules.absorb(match, item);
    return !match;
  });
}

/** Among more hangs than this, a sighting with no pid is ambiguous anyway. */
const MOST_CANDIDATES = 200;

function minuteOf({ first }: Sighting): number {
  return Math.floor((first?.ms ?? 0) / 60_000);
}

function isAfter(item: Sighting, other: Sighting): boolean {
  return (item.first?.ms ?? Infinity) >= (other.first?.ms ?? 0);
}
