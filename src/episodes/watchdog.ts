import { isSystemServer, SYSTEM_SERVER } from "../android/threads.js";
import { isPresent, maxBy } from "../base/collections.js";
import { elapsed, type Instant, isWithin, MINUTE, SECOND } from "../base/time.js";
import type { Stated } from "../model/dump.js";
import { uptimeBetween } from "../model/dump.js";
import { quoteOf } from "../model/source.js";
import type { DumpIndex } from "./dump-index.js";
import { type Episode, newEpisode, type Sample, subjectDump } from "./episode.js";
import type { EventIndex } from "./event-index.js";
import { SAME_DUMP_MS, type WatchdogMark } from "./watchdog-marks.js";
import { crashOf, outcomeOf } from "./watchdog-outcome.js";
import { DUMP_TO_KILL_MS, settlePhases } from "./watchdog-phases.js";
import type { WatchdogRecord } from "./watchdog-record.js";
import type { WatchdogSighting } from "./watchdog-sightings.js";

const SAMPLES_BEFORE_MS = 3 * MINUTE;
const STILL_HUNG_MS = 10 * MINUTE;
const ROLE_ORDER: Sample["role"][] = ["before", "early", "final", "log", "after"];

function subjectOf(marks: readonly WatchdogMark[], isOverdue: boolean): Stated | null {
  const named = marks.filter((mark) => mark.subject !== "" && (mark.phase !== "early") === isOverdue);
  const first = named.find((mark) => mark.subject.startsWith("Blocked in")) ?? named[0];
  // A log record may be cut short, so of the mentions of one moment the longest is the best.
  const mentions = named.filter((mark) => first && mark.subject.startsWith(first.subject));
  const mark = maxBy(mentions, ({ subject, phase }) => subject.length + (phase === "kill" ? 0.5 : 0));
  const quote = mark?.event ?? mark?.set?.subject;
  return mark && quote ? { ...quoteOf(quote), value: mark.subject } : null;
}

/** One time for each occasion, though a log line and a dump may both record it. */
function occasions(marks: readonly WatchdogMark[], phase: WatchdogMark["phase"]): Instant[] {
  const times = marks
    .filter((mark) => mark.phase === phase)
    .map((mark) => mark.time)
    .filter(isPresent);
  const clock = times.find((time) => time.clock === "local")?.clock ?? times[0]?.clock;
  const ordered = times.filter((time) => time.clock === clock).sort((a, b) => a.ms - b.ms);
  const kept: Instant[] = [];
  for (const time of ordered) {
    const gap = elapsed(kept.at(-1), time);
    // A header without fractions rounds down, and so can seem to precede the line that announced it.
    if (isWithin(gap, 0, SECOND) && time.precise && !kept.at(-1)?.precise) kept[kept.length - 1] = time;
    else if (!isWithin(gap, 0, SAME_DUMP_MS / 2)) kept.push(time);
  }
  return kept;
}

/** Dumps of the same system_server from around the hang that did not say that they were the Watchdog's. */
function otherSamples(episode: Episode, marks: readonly WatchdogMark[], dumps: DumpIndex): Sample[] {
  const own = new Set(episode.sets);
  const killedAt = marks.find((mark) => mark.phase === "kill")?.time;
  const afterMs = episode.outcome === "killed" ? (elapsed(episode.time, killedAt) ?? 0) : STILL_HUNG_MS;
  const sinceEarlyMs = Math.max(0, elapsed(episode.earlyAt, episode.time) ?? 0);
  const final = marks.find(({ phase, dump }) => dump && phase === "final")?.dump;
  const near = dumps
    .around(episode.pid, episode.time, SAMPLES_BEFORE_MS + sinceEarlyMs, afterMs)
    .filter(({ set, dump }) => !own.has(set) && isSystemServer(dump))
    .map(({ set, dump }) => ({ set, dump, gap: elapsed(episode.time, dump.time) ?? 0 }));
  const [least, most] = episode.overdueAt[0] || !killedAt ? [-SECOND, SAME_DUMP_MS] : [-DUMP_TO_KILL_MS, 0];
  // The Watchdog's own dump does not show its thread at work if it is native, cut short or of an old release.
  const unclaimed = near.filter(
    ({ set, dump, gap }) =>
      !set.subject?.value &&
      !set.dropbox &&
      set.origin !== "routine" &&
      subjectDump(set) === dump &&
      isWithin(gap, least, most),
  );
  // The early dump can also be that near to the kill, and only the last is the final one.
  const lastGap = Math.max(...unclaimed.map(({ gap }) => gap));
  return near.map((each) => {
    const { set, dump, gap } = each;
    if (!unclaimed.includes(each) || lastGap - gap > SAME_DUMP_MS + SECOND)
      return { set, dump, role: (uptimeBetween(final, dump) ?? gap) <= 0 ? "before" : "after" };
    episode.sets.push(set);
    return { set, dump, role: episode.kind === "watchdog" ? "final" : "early" };
  });
}

/** By the clock, unless that was set back between the Watchdog's dumps. */
export function sortSamples(samples: Sample[]): void {
  const timeOf = (...roles: Sample["role"][]): Instant | null | undefined =>
    samples.find(({ role }) => roles.includes(role))?.dump.time;
  const isSetBack = (elapsed(timeOf("early"), timeOf("final", "log")) ?? 0) < 0;
  samples.sort((a, b) => {
    const byClock = elapsed(b.dump.time, a.dump.time) ?? 0;
    const byRole = ROLE_ORDER.indexOf(a.role) - ROLE_ORDER.indexOf(b.role);
    return isSetBack ? byRole || byClock : byClock || byRole;
  });
}

export function watchdogEpisode(
  { pid, marks, settings }: WatchdogSighting,
  events: EventIndex,
  dumps: DumpIndex,
): Episode {
  settlePhases(marks);
  const isOverdue = marks.some((mark) => mark.phase !== "early");
  const overdueAt = occasions(marks, "final");
  const earlyAt = occasions(marks, "early")[0] ?? null;
  const endedAt = (["kill", "spared", "sysrq"] as const).flatMap((phase) => occasions(marks, phase))[0];
  const samples = marks.flatMap(({ phase, dump, set, event }): Sample[] => {
    if (event?.stacks) return [{ dump: event.stacks, set: null, role: "log" }];
    return dump && set ? [{ dump, set, role: phase === "early" ? "early" : "final" }] : [];
  });
  const watchdog: WatchdogRecord = { ...settings, earlySubject: subjectOf(marks, false), crash: null };
  const episode = newEpisode(isOverdue ? "watchdog" : "pre-watchdog", {
    pid,
    name: SYSTEM_SERVER,
    time: overdueAt[0] ?? endedAt ?? earlyAt,
    subject: subjectOf(marks, isOverdue),
    samples,
    events: marks.map((mark) => mark.event).filter(isPresent),
    sets: marks.map((mark) => mark.set).filter(isPresent),
    earlyAt,
    overdueAt,
    watchdog,
  });
  watchdog.crash = crashOf(episode, events);
  episode.outcome = outcomeOf(episode, marks, events, dumps);
  samples.push(...otherSamples(episode, marks, dumps));
  sortSamples(samples);
  return episode;
}
