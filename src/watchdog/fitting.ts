// Chooses the Watchdog to replay, and looks for another where the device's times do not fit it.

import { DEFAULT_TIMEOUT_MS, hasTwoTimeouts, releaseOfFingerprint } from "../android/releases.js";
import { elapsed, SECOND } from "../base/time.js";
import type { Episode } from "../episodes/episode.js";
import { overridden, type Timeout, type TimeoutChange, type WatchdogOverrides } from "../episodes/watchdog-timeout.js";
import type { CheckKind, ReplayCheck } from "../report/replay.js";
import { isDisagreement, overrunOf, type WatchdogComparison } from "./comparison.js";
import { lagOf, lastStamp, type Recorded, type Stamp } from "./recorded.js";
import { candidateReleases, type ReleaseRange, releasesByWording } from "./release.js";
import { type Settings, settingsFor } from "./settings.js";
import { timeChecks } from "./time-checks.js";

/** A comparison, with its checks of times. */
export interface TimedComparison extends WatchdogComparison {
  timed: ReplayCheck[];
}

export interface Fitting {
  trial: TimedComparison;
  /** Another Watchdog that the times fit, where they do not fit this one. */
  better: TimedComparison | undefined;
}

/** What the input and the options say of the Watchdog, before any time is looked at. */
export interface Premises {
  wording: ReleaseRange;
  /** The release of the fingerprint or the system properties, and that of the option. */
  stated: number | null;
  asked: number | undefined;
  /** The device's own timeout, and the one to replay. */
  device: Timeout;
  timeout: Timeout;
  /** The device's last change of its timeout, and the step of the episode that came after it. */
  change: (TimeoutChange & { step: Stamp }) | null;
}

const MULTIPLIERS = [2, 3, 4, 5, 6, 8, 10, 20, 50];
/** The rounder first. */
const OTHER_TIMEOUTS_S = [50, 40, 30, 20, 10, 55, 45, 35, 25, 15, 90, 120, 180, 240, 300, 600];

export function premisesOf(episode: Episode, recorded: Recorded, overrides: WatchdogOverrides): Premises {
  const device = episode.watchdog?.timeout ?? { baseMs: DEFAULT_TIMEOUT_MS, source: "default", multiplier: 1 };
  const [change, step] = [episode.watchdog?.timeoutChange, lastStamp(recorded)];
  return {
    change: change && step ? { ...change, step } : null,
    wording: releasesByWording(episode, recorded),
    stated: releaseOfFingerprint(episode.fingerprint) ?? episode.watchdog?.release ?? null,
    asked: overrides.android,
    device,
    timeout: overridden(device, overrides),
  };
}

/** Adds what the setting was before, if a round of this hang or the one before it can have kept to that. */
function withFormer(settings: Settings, { change, device }: Premises): Settings {
  const sinceMs = elapsed(change?.time, change?.step.time);
  if (!change || sinceMs === null || settings.baseMs !== device.baseMs) return settings;
  const former = settingsFor(settings.release, { ...settings, baseMs: change.formerMs });
  const lag = lagOf(change.step.made, settings);
  const agoMs = { leastMs: sinceMs - lag.mostMs, mostMs: sinceMs - lag.leastMs };
  const reachMs = settings.timeoutMs + settings.intervalMs + settings.earlyDumpMs.mostMs + former.intervalMs;
  return agoMs.leastMs > reachMs ? settings : { ...settings, former: { settings: former, agoMs } };
}

export function agreesOn({ timed }: TimedComparison, kind: CheckKind): boolean {
  return timed.some((check) => check.kind === kind && check.result === "agrees");
}

export function isSetTo(settings: Settings, timeout: Timeout): boolean {
  return settings.timeoutMs === settingsFor(settings.release, timeout).timeoutMs;
}

function isPossible({ timed }: TimedComparison): boolean {
  return !timed.some(isDisagreement);
}

/** The growth of a wait is held against the clock, so no setting makes it late. */
function isOnTime(trial: TimedComparison): boolean {
  return isPossible(trial) && trial.timed.every((check) => check.kind === "wait-growth" || overrunOf(check) === 0);
}

function bestOf(trials: readonly TimedComparison[]): TimedComparison {
  return trials.find(isOnTime) ?? trials.find(isPossible) ?? (trials[0] as TimedComparison);
}

/** The likeliest first: the device's own or the stock timeout at any pace that the wording allows, then others. */
function otherSettings({ release }: Settings, { wording, stated, device }: Premises): Settings[] {
  const releases = [release, ...candidateReleases(wording, stated), ...candidateReleases(wording, null)];
  const usual = [device, { baseMs: DEFAULT_TIMEOUT_MS, multiplier: 1 }];
  return [
    ...usual.flatMap((timeout) => releases.map((each) => settingsFor(each, timeout))),
    ...MULTIPLIERS.map((multiplier) => settingsFor(release, { ...device, multiplier })),
    ...OTHER_TIMEOUTS_S.map((seconds) => settingsFor(release, { baseMs: seconds * SECOND, multiplier: 1 })),
  ];
}

/** Whether other settings explain a late step: by hitting the early dump's narrow window, or as the stock timeout. */
export function explainsDelay(other: TimedComparison, { settings }: TimedComparison): boolean {
  const isBackToStock = other.settings.timeoutMs === DEFAULT_TIMEOUT_MS && settings.timeoutMs !== DEFAULT_TIMEOUT_MS;
  return isBackToStock || agreesOn(other, "early-wait");
}

/** Some timeout fits almost any late step, so short of that only the device's own is worth naming, at any multiplier. */
function isWorthNaming(other: TimedComparison, trial: TimedComparison, { device }: Premises): boolean {
  const isDevicesOwn = other.settings.release === trial.settings.release && other.settings.baseMs === device.baseMs;
  return !isPossible(trial) || isDevicesOwn || explainsDelay(other, trial);
}

export function fitWatchdog(premises: Premises, compareWith: (settings: Settings) => WatchdogComparison): Fitting {
  const { wording, stated, asked, timeout } = premises;
  const trialOf = (settings: Settings): TimedComparison => {
    const comparison = compareWith(withFormer(settings, premises));
    return { ...comparison, timed: timeChecks(comparison) };
  };
  const withEitherTwin = (settings: Settings): TimedComparison => {
    const trial = trialOf(settings);
    const mayBeTwin = trial.accused.some(({ thread }) => hasTwoTimeouts(thread, settings.release));
    return mayBeTwin ? bestOf([trial, trialOf({ ...settings, isQuickTwin: true })]) : trial;
  };
  const releases = asked === undefined ? candidateReleases(wording, stated) : [asked];
  const trial = bestOf(releases.map((release) => withEitherTwin(settingsFor(release, timeout))));
  for (const settings of isOnTime(trial) ? [] : otherSettings(trial.settings, premises)) {
    const other = withEitherTwin(settings);
    const fits = isOnTime(other) && other.timed.some(({ result }) => result === "agrees");
    if (fits && isWorthNaming(other, trial, premises)) return { trial, better: other };
  }
  return { trial, better: undefined };
}
