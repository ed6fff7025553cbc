// When system_server or the kernel would not stay up.

import { bootFrameOf } from "../android/threads.js";
import { isPresent, maxBy } from "../base/collections.js";
import { elapsed, isWithin, MINUTE } from "../base/time.js";
import { count, duration } from "../base/wording.js";
import { describeReset, resetsIn } from "../episodes/resets.js";
import { runsOf } from "../episodes/runs.js";
import type { Frame } from "../model/frame.js";
import type { LogEvent } from "../model/log.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";
import { type Case, conditionOver, type FoundCondition } from "./case.js";

/** A start, a hang and the Watchdog's minute fit in this, on a slow device too. */
const NEXT_KILL_MS = 5 * MINUTE;
/** Two kills may be chance, unless system_server was still starting at both. */
const FEWEST_KILLS_IN_LOOP = 3;

function startingFrame({ hang }: Case): Frame | undefined {
  const head = hang?.chain.nodes[0];
  return head && bootFrameOf(head);
}

function isNextKill(last: Case, next: Case): boolean {
  const gap = elapsed(last.episode.time, next.episode.time);
  return gap === null ? Boolean(startingFrame(last) && startingFrame(next)) : isWithin(gap, 0, NEXT_KILL_MS);
}

function bootLoop(kills: readonly Case[]): FoundCondition[] {
  const starting = kills.map(startingFrame).filter(isPresent);
  if (kills.length < FEWEST_KILLS_IN_LOOP && starting.length < 2) return [];
  const gaps = kills
    .map(({ episode }, index) => elapsed(kills[index - 1]?.episode.time, episode.time))
    .filter(isPresent);
  const longest = maxBy(gaps, (gap) => gap);
  const parts = [
    `The Watchdog killed system_server ${kills.length} times in a row`,
    longest !== undefined && `at most ${duration(longest)} apart`,
    starting.length > 0 &&
      `${starting.length === kills.length ? "each time" : count(starting.length, "time")} before it had started its services`,
  ];
  const killLine = (each: Case | undefined, says: string): Evidence[] =>
    (each?.episode.events ?? [])
      .filter(({ kind }) => kind === "kill")
      .slice(0, 1)
      .map((line) => evidenceAt(line, says));
  const evidence = [
    ...starting.slice(0, 1).map((frame) => evidenceAt(frame, "system_server was still starting")),
    ...killLine(kills[0], "the first kill"),
    ...killLine(kills.at(-1), "the last kill"),
  ];
  return [conditionOver(kills, "boot-loop", `${parts.filter(isPresent).join(", ")}.`, evidence)];
}

function reboot(reset: LogEvent, cases: readonly Case[]): FoundCondition {
  const after = cases.filter(({ episode }) => episode.reset === reset);
  // The kernel counts from its own boot, so the kill that led to it places it better.
  const time = reset.time?.clock === "uptime" ? (after[0]?.episode.time ?? reset.time) : reset.time;
  return {
    ...conditionOver(after, "reboot", `The device rebooted: ${describeReset(reset)}.`, [
      evidenceAt(reset, "the panic"),
    ]),
    from: time,
    to: time,
  };
}

export function restarts(cases: readonly Case[], events: readonly LogEvent[]): FoundCondition[] {
  const kills = cases.filter(({ incident }) => incident.outcome === "killed");
  return [...runsOf(kills, isNextKill).flatMap(bootLoop), ...resetsIn(events).map((reset) => reboot(reset, cases))];
}
