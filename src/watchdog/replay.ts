import { parseSubject } from "../../grammars/subject.js";
import { HEARTBEAT_SUBJECT, HEARTBEAT_THREAD } from "../android/releases.js";
import { formatInstant, type Instant, shifted, timeOfDay } from "../base/time.js";
import type { Episode } from "../episodes/episode.js";
import type { EventIndex } from "../episodes/event-index.js";
import type { BlockedChecker } from "../model/subject.js";
import type { Checker, Replay, ReplayRound } from "../report/replay.js";
import { judge } from "./judgement.js";
import { type Round, runWatchdog } from "./machine.js";
import { observe } from "./observations.js";
import { inferStuck, machineFor, type Scenario, TOLERANCE_MS } from "./scenario.js";
import { settingsOf, type WatchdogOverrides } from "./settings.js";
import { timingOf } from "./timing.js";

export interface Replayed {
  replay: Replay;
  checkers: Checker[];
  /** The threads to follow, longest stuck first. */
  heads: string[];
  /** The wall time of the first probe that did not return. */
  origin: Instant | null;
}

const MOST_ROUNDS = 200;
export const DESCRIPTOR_KILL = /^Open FD high water mark/;

function namedCheckers({ subject }: Episode): BlockedChecker[] {
  const text = subject?.value ?? "";
  if (!HEARTBEAT_SUBJECT.test(text)) return parseSubject(text);
  return [
    { description: "heartbeat", thread: HEARTBEAT_THREAD, monitor: text === "null" ? null : text, seconds: null },
  ];
}

function playRounds(scenario: Scenario, events: EventIndex): Round[] {
  const { episode, timing, timeoutMs, settings } = scenario;
  const isOverdue = episode.kind === "watchdog";
  const lastMs = Math.max(timing.triggerMs ?? 0, isOverdue ? timeoutMs + timing.earlyDumpMs : timing.dueEarlyMs);
  const rounds: Round[] = [];
  let sparings = Math.max(1, episode.overdueAt.length);
  for (const round of runWatchdog(machineFor(scenario, events), 0)) {
    rounds.push(round);
    const isLast =
      round.action === "spared"
        ? --sparings === 0
        : round.atMs + Math.min(TOLERANCE_MS, settings.intervalMs / 2) >= lastMs;
    if (isLast || rounds.length === MOST_ROUNDS) break;
  }
  return rounds;
}

function observedAt(round: Round, final: Round | undefined, { episode }: Scenario): string | null {
  const at = (time: Instant | null | undefined): string => {
    const text = formatInstant(time);
    return text ? ` at ${timeOfDay(text)}` : "";
  };
  if (round.action === "early-dump" || (episode.kind === "pre-watchdog" && round === final)) {
    return episode.earlyAt || episode.samples.some(({ role }) => role === "early")
      ? `early dump${at(episode.earlyAt)}`
      : null;
  }
  if (round !== final) return round.action === "spared" ? "OVERDUE again" : null;
  const end = episode.events.find(({ kind }) => kind === "kill" || kind === "spared");
  return `OVERDUE${at(episode.overdueAt[0])}${end ? `, ${end.kind === "kill" ? "killed" : "not killed"}${at(end.time)}` : ""}`;
}

function reportedRounds(rounds: readonly Round[], final: Round | undefined, scenario: Scenario): ReplayRound[] {
  const { origin } = scenario.timing;
  const isShown = (index: number): boolean => {
    const observation = scenario.observations[index];
    return Boolean(observation?.named ?? observation?.last ?? observation?.early);
  };
  return rounds.map((round) => ({
    atMs: round.atMs,
    time: formatInstant(origin && shifted(origin, round.atMs)),
    checkers: round.checkers
      .filter((_, index) => isShown(index))
      .map(({ thread, monitor, state }) => ({ thread, monitor, state })),
    action: round.action,
    observed: observedAt(round, final, scenario),
  }));
}

function hangBegan({ timing: { origin }, settings }: Scenario): Replay["hangBegan"] {
  const earliest = formatInstant(origin && { ...shifted(origin, -settings.intervalMs), precise: false });
  const latest = formatInstant(origin && { ...shifted(origin, 999), precise: false });
  return earliest && latest ? { earliest, latest } : null;
}

/** Runs the Watchdog on what the stacks and times show, and compares the result with what the device logged. */
export function replayEpisode(episode: Episode, events: EventIndex, overrides: WatchdogOverrides): Replayed {
  const named = namedCheckers(episode);
  const settings = settingsOf(episode, named, events, overrides);
  const observations = observe(episode, named, settings);
  const isDescriptorKill = DESCRIPTOR_KILL.test(episode.subject?.value ?? "");
  const inferred = isDescriptorKill ? [] : inferStuck(observations);
  const stuck = named.length > 0 ? observations.filter((each) => each.named) : inferred;
  const timeoutMs = stuck.length > 0 ? Math.min(...stuck.map((each) => each.timeoutMs)) : settings.timeoutMs;
  const scenario = {
    episode,
    settings,
    observations,
    stuck,
    timeoutMs,
    timing: timingOf(episode, stuck, timeoutMs, settings),
  };
  const rounds = stuck.length > 0 ? playRounds(scenario, events) : [];
  const final = rounds.find(({ action }) => action === "kill" || action === "spared") ?? rounds.at(-1);
  const judged = isDescriptorKill
    ? { verdict: "insufficient" as const, reasons: ["The descriptor check kills without consulting any checker."] }
    : judge(scenario, named.length > 0, final);
  // What the device named stands, whether or not the replay agrees.
  const state = episode.kind === "watchdog" ? "OVERDUE" : "WAITED_HALF";
  const stated = named.map(({ thread, monitor }): Checker => ({ thread, monitor, state }));
  const others = (final?.checkers ?? [])
    .filter((checker) => checker.state !== "COMPLETED" && !named.some(({ thread }) => thread === checker.thread))
    .map(
      ({ thread, monitor, state: own }): Checker => ({
        thread,
        monitor,
        state: named.length > 0 && own === state ? "WAITING" : own,
      }),
    );
  const longestFirst = stuck.toSorted((a, b) => (b.named?.seconds ?? 0) - (a.named?.seconds ?? 0));
  return {
    replay: {
      ...judged,
      android: String(settings.release),
      timeoutMs,
      intervalMs: settings.intervalMs,
      hangBegan: stuck.length > 0 ? hangBegan(scenario) : null,
      rounds: reportedRounds(rounds, final, scenario),
    },
    checkers: [...stated, ...others],
    heads: longestFirst.map(({ thread }) => thread),
    origin: stuck.length > 0 ? scenario.timing.origin : null,
  };
}
