import { append, compareText } from "../base/collections.js";
import type { Instant } from "../base/time.js";
import type { LogEventKind } from "../log-lines/table.js";
import type { LogEvent } from "../model/log.js";
import type { Episode } from "./episode.js";

export interface Query {
  kind: LogEventKind;
  /** Only lines that this process wrote. */
  pid?: number | null;
  /** With `pid`: only lines of this thread. */
  tid?: number;
  beforeMs: number;
  afterMs: number;
}

/** A query answers with the newest of its matches, so that its cost does not grow with the log. */
const MOST_MATCHES = 300;
/** In a log without times, this many lines stand for a second. */
const LINES_A_SECOND = 50;

/** The items of a sorted list whose position is in a range; the last `most` of them. */
export function sortedRange<Item>(
  items: readonly Item[],
  positionOf: (item: Item) => number,
  from: number,
  to: number,
  most: number,
): Item[] {
  let end = 0;
  for (let high = items.length; end < high; ) {
    const middle = (end + high) >> 1;
    if (positionOf(items[middle] as Item) <= to) end = middle + 1;
    else high = middle;
  }
  let start = end;
  while (start > 0 && end - start < most && positionOf(items[start - 1] as Item) >= from) start--;
  return items.slice(start, end);
}

function axisOf(event: LogEvent): string {
  return event.time?.clock ?? `lines of ${event.file}`;
}

function positionOf(event: LogEvent): number {
  return event.time?.ms ?? event.line;
}

/** The episode's own time on each clock that the input gives it on. */
export function clocksOf(episode: Episode): Instant[] {
  const uptime = episode.samples.findLast((sample) => sample.dump.uptimeMs !== null)?.dump.uptimeMs;
  const instants = [
    episode.time,
    ...episode.events.map((event) => event.time).reverse(),
    ...episode.samples.map(({ dump }) => dump.time),
  ];
  if (uptime) instants.push({ ms: uptime, clock: "uptime", precise: true });
  instants.push(episode.kernelTime);
  const byClock = new Map<string, Instant>();
  for (const instant of instants) if (instant && !byClock.has(instant.clock)) byClock.set(instant.clock, instant);
  return [...byClock.values()];
}

/** Finds the log lines around an episode, by time or, in a log without times, by line. */
export class EventIndex {
  private readonly lists = new Map<string, LogEvent[]>();

  constructor(events: readonly LogEvent[]) {
    for (const event of events) {
      append(this.lists, `${event.kind} any ${axisOf(event)}`, event);
      append(this.lists, `${event.kind} ${event.pid} ${axisOf(event)}`, event);
      if (event.tid !== null) append(this.lists, `${event.kind} ${event.pid}:${event.tid} ${axisOf(event)}`, event);
    }
    for (const list of this.lists.values()) list.sort((a, b) => positionOf(a) - positionOf(b));
  }

  around(episode: Episode, { kind, pid, tid, beforeMs, afterMs }: Query): LogEvent[] {
    const writer = pid === undefined ? "any" : tid === undefined ? pid : `${pid}:${tid}`;
    const windows = clocksOf(episode).map(({ clock, ms }) => ({
      axis: clock as string,
      from: ms - beforeMs,
      to: ms + afterMs,
    }));
    const untimed = episode.events.findLast((event) => !event.time);
    if (untimed) {
      const lines = (ms: number): number => (ms / 1000) * LINES_A_SECOND;
      windows.push({ axis: axisOf(untimed), from: untimed.line - lines(beforeMs), to: untimed.line + lines(afterMs) });
    }
    return windows.flatMap(({ axis, from, to }) => {
      const list = this.lists.get(`${kind} ${writer} ${axis}`) ?? [];
      return sortedRange(list, positionOf, from, to, MOST_MATCHES);
    });
  }
}

export function inLogOrder(a: LogEvent, b: LogEvent): number {
  return compareText(a.file, b.file) || a.line - b.line;
}
