import { append } from "../base/collections.js";
import { DAY, elapsed, type Instant, MINUTE, msOf, SECOND } from "../base/time.js";
import type { Capture } from "../model/capture.js";
import type { IncidentKind } from "../report/incident.js";
import type { HangList } from "../report/overview.js";
import type { Episode } from "./episode.js";
import { sortedRange } from "./event-index.js";
import { hangLists, type ListedHang } from "./listed-hangs.js";

/** A hang that is already accounted for: an episode, or an entry of another list. */
interface Known {
  kind: IncidentKind;
  pid: number | null;
  time: Instant | null;
  /** Entries that cannot be its own. */
  earlier?: readonly ListedHang[];
}

/** An early dump is listed this long before its kill, and an ANR before the report that it may take its time from. */
const LISTED_BEFORE_MS = 75 * SECOND;
/** An exit record is written when the process dies, and a user may leave the dialog up for long. */
const LISTED_AFTER_MS: Record<HangList, number> = {
  dropbox: 2 * MINUTE,
  "critical-event-log": 2 * MINUTE,
  "exit-info": DAY,
};
const MOST_CANDIDATES = 32;

/** Each record that an episode leaves in a list: a Watchdog hang has one for its early dump and one for each OVERDUE. */
function recordsOf({ kind, pid, time, earlyAt, overdueAt, recentHangs }: Episode): Known[] {
  // A dump's CriticalEventLog never has the event that the dump is for.
  if (kind === "anr" || kind === "snapshot") return [{ kind: "anr", pid, time, earlier: recentHangs }];
  const finals = kind === "pre-watchdog" ? [] : overdueAt.length > 0 ? overdueAt : [time];
  const records: Known[] = [
    { kind: "pre-watchdog", pid: null, time: earlyAt ?? time },
    ...finals.map((at): Known => ({ kind: "watchdog", pid: null, time: at })),
  ];
  return records.map((record) => (record === records.at(-1) ? { ...record, earlier: recentHangs } : record));
}

/** Pairs entries and known hangs one to one, the nearest first: a process can hang again within seconds. */
function withoutKnown(list: readonly ListedHang[], known: readonly Known[]): ListedHang[] {
  const index = new Map<string, Known[]>();
  for (const hang of known.toSorted((a, b) => msOf(a) - msOf(b)))
    for (const pid of [hang.pid, "any"]) append(index, `${hang.kind} ${pid}`, hang);
  const pairs = list.flatMap((entry) => {
    const own = index.get(`${entry.kind} ${entry.pid ?? "any"}`) ?? [];
    const pidless = entry.pid === null ? [] : (index.get(`${entry.kind} null`) ?? []);
    const within = (hangs: readonly Known[], afterMs: number): Known[] =>
      sortedRange(hangs, msOf, msOf(entry) - afterMs, msOf(entry) + LISTED_BEFORE_MS, MOST_CANDIDATES);
    // With no common clock, the pid is all there is.
    const unplaced = entry.pid === null ? [] : own.slice(0, MOST_CANDIDATES);
    return [
      ...within(own, LISTED_AFTER_MS[entry.list]),
      ...within(pidless, LISTED_AFTER_MS.dropbox),
      ...unplaced.filter(({ time }) => elapsed(time, entry.time) === null),
    ]
      .filter(({ earlier = [] }) => !earlier.some(({ time }) => elapsed(time, entry.time) === 0))
      .map((hang) => ({ entry, hang, distance: Math.abs(elapsed(hang.time, entry.time) ?? DAY) }));
  });
  const paired = new Set<Known>();
  for (const { entry, hang } of pairs.sort((a, b) => a.distance - b.distance))
    if (!paired.has(entry) && !paired.has(hang)) paired.add(entry).add(hang);
  return list.filter((entry) => !paired.has(entry));
}

/** The listed hangs that are none of these episodes, each once however many lists have it, oldest first. */
export function onlyListed(capture: Capture, episodes: readonly Episode[]): ListedHang[] {
  const known = episodes.flatMap(recordsOf);
  let listed: ListedHang[] = [];
  for (const list of hangLists(capture)) listed = listed.concat(withoutKnown(list, known.concat(listed)));
  // A listed kill has its early dump listed too, which is no second hang.
  const kills = listed.filter(({ kind }) => kind === "watchdog");
  const earlyDumps = kills.map(({ time }): Known => ({ kind: "pre-watchdog", pid: null, time }));
  return withoutKnown(listed, earlyDumps).sort((a, b) => msOf(a) - msOf(b));
}
