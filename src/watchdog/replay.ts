import { checkersOf } from "../android/releases.js";
import { formatInstant, type Instant } from "../base/time.js";
import { duration } from "../base/wording.js";
import type { Episode } from "../episodes/episode.js";
import type { EventIndex } from "../episodes/event-index.js";
import type { WatchdogOverrides } from "../episodes/watchdog-timeout.js";
import type { LogEvent } from "../model/log.js";
import type { Checker, Replay } from "../report/replay.js";
import { compare } from "./comparison.js";
import { fitWatchdog, type Premises, premisesOf, type TimedComparison } from "./fitting.js";
import { latenessOf } from "./lateness.js";
import { pausesIn, slowMessageAt, timedPausesIn } from "./logged.js";
import type { Round } from "./machine.js";
import { type Observation, observe } from "./observations.js";
import { type Onset, onsetOf } from "./onset.js";
import { type Recorded, recordedIn } from "./recorded.js";
import { finalRound, nearestCourse, playNearest, reportedRounds } from "./rounds.js";
import { settingChecks } from "./setting-checks.js";
import { reportedSettings, type Settings } from "./settings.js";
import { stackChecks } from "./stack-checks.js";
import { killCheck } from "./time-checks.js";
import { judge } from "./verdict.js";

export interface Replayed {
  replay: Replay;
  checkers: Checker[];
  /** The threads to follow, longest stuck first. */
  heads: string[];
  /** The wall time of the first probe that did not return. */
  origin: Instant | null;
  /** A thread may stick a whole round before that probe. */
  earliestOnset: Instant | null;
}

export const DESCRIPTOR_KILL = /^Open FD high water mark/;
/** No real subject comes near this. */
const MOST_NAMED = 100;

/** The subject adds to the threads that are looked at, a vendor's own say, but not to what is seen of them. */
function observeWatched(episode: Episode, release: number, recorded: Recorded): Observation[] {
  const inSubjects = [...recorded.named, ...recorded.earlyNamed].map(({ thread }) => thread);
  const named = new Set([...inSubjects, ...recorded.printed].slice(0, MOST_NAMED));
  const threads = new Set([...checkersOf(release).map(({ thread }) => thread), ...named]);
  return observe(episode, [...threads], recorded.isDumpPrompt).filter(
    ({ thread, early, last }) => early || last || named.has(thread),
  );
}

/** What the device named stands, whether or not the replay agrees. */
function checkersAt(final: Round | undefined, { recorded, accused }: TimedComparison): Checker[] {
  const { isOverdue, printed } = recorded;
  const named = recorded.named.length > 0 || printed.length === 0 ? recorded.named : accused;
  const state = isOverdue ? "OVERDUE" : "WAITED_HALF";
  const others = (final?.checkers ?? [])
    .filter((checker) => checker.state !== "COMPLETED" && !named.some(({ thread }) => thread === checker.thread))
    .map(
      ({ thread, monitor, state: own }): Checker => ({
        thread,
        monitor,
        state: named.length > 0 && own === state ? "WAITING" : own,
      }),
    );
  return [...named.map(({ thread, monitor = null }): Checker => ({ thread, monitor, state })), ...others];
}

function nearestHistory(trial: TimedComparison): { rounds: Round[]; onset: Onset } | undefined {
  const [lead] = trial.accused;
  if (!lead?.forecast) return undefined;
  const course = nearestCourse(lead, lead.forecast, trial);
  const onset = onsetOf(trial, lead, lead.forecast, course);
  return { rounds: playNearest(trial, lead, course, onset), onset };
}

function reportedOnset(onset: Onset | undefined): Replay["hangBegan"] {
  const bounds = onset?.hangBegan ? [onset.hangBegan.earliest, onset.hangBegan.latest] : [];
  const [earliest, latest] = bounds.map((each) => formatInstant({ ...each, precise: false }));
  return earliest && latest ? { earliest, latest } : null;
}

function usedSettings(settings: Settings, { asked, stated, timeout }: Premises): Replay["settings"] {
  const detected = settings.release === stated ? "fingerprint" : "behaviour";
  const androidFrom = asked === undefined ? detected : "option";
  return { ...reportedSettings(settings), androidFrom, timeoutFrom: timeout.source };
}

function explainedBy(line: LogEvent, replayed: Replayed): Replayed {
  const { detail: thread, durationMs } = line;
  const reason = `No subject names a checker, but the Looper logged a message of ${duration(durationMs ?? 0)} on ${thread} that spans the early dump.`;
  return {
    ...replayed,
    replay: { ...replayed.replay, verdict: "inferred", reasons: [reason] },
    checkers: [{ thread, monitor: null, state: "WAITED_HALF" }],
    heads: [thread],
  };
}

/** Predicts the Watchdog's steps from the stacks and the settings, and holds what the device recorded against them. */
export function replayEpisode(episode: Episode, events: EventIndex, overrides: WatchdogOverrides): Replayed {
  const recorded = recordedIn(episode);
  const isDescriptorKill = DESCRIPTOR_KILL.test(episode.subject?.value ?? "");
  const facts = {
    episode,
    recorded,
    pauses: pausesIn(episode, recorded, events),
    timedPauses: timedPausesIn(episode, recorded, events),
  };
  const premises = premisesOf(episode, recorded, overrides);
  const fitting = fitWatchdog(premises, (settings) =>
    compare(facts, isDescriptorKill ? [] : observeWatched(episode, settings.release, recorded), settings),
  );
  const { trial, better } = fitting;
  const { settings, accused, timed } = trial;
  const checks = [...stackChecks(trial, timed), ...timed, ...killCheck(trial), ...settingChecks(fitting, premises)];
  const lateness = latenessOf(fitting, checks);
  const { rounds = [], onset } = nearestHistory(trial) ?? {};
  const step = recorded.isOverdue ? "kill" : "early-dump";
  const origin = onset?.probe ?? null;
  const replayed: Replayed = {
    replay: {
      ...(isDescriptorKill
        ? { verdict: "insufficient", reasons: ["The descriptor check kills without consulting any checker."] }
        : judge(fitting, checks, lateness)),
      android: String(settings.release),
      timeoutMs:
        accused.length > 0
          ? Math.min(...accused.map((each) => each.forecast?.timeoutAt[step] ?? each.timeoutMs))
          : settings.timeoutMs,
      intervalMs: settings.intervalMs,
      hangBegan: reportedOnset(onset),
      rounds: reportedRounds(rounds, origin, trial),
      checks,
      settings: usedSettings(settings, premises),
      wouldFit: better ? reportedSettings(better.settings) : null,
      lateness,
    },
    checkers: checkersAt(finalRound(rounds), trial),
    heads: accused.map(({ thread }) => thread),
    origin,
    earliestOnset: onset?.hangBegan?.earliest ?? null,
  };
  const slowMessage = !recorded.isOverdue && accused.length === 0 && slowMessageAt(episode, settings, events);
  return slowMessage ? explainedBy(slowMessage, replayed) : replayed;
}
