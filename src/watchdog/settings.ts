import { ownJavaFrames } from "../android/frames.js";
import {
  AROUND_DUMP_MS,
  checkerOf,
  DUMP_BUDGET_MS,
  hasTwoTimeouts,
  PACKAGE_HANDLER_FRAME,
  PERMISSION_HANDLER_FRAME,
  profileOf,
  type ReleaseProfile,
} from "../android/releases.js";
import type { Timeout } from "../episodes/watchdog-timeout.js";
import type { Thread } from "../model/dump.js";
import type { ReplaySettings } from "../report/replay.js";
import type { CheckerModel } from "./machine.js";
import type { Observation } from "./observations.js";

export type { WatchdogOverrides } from "../episodes/watchdog-timeout.js";

/** A Watchdog to replay. */
export interface Settings {
  release: number;
  profile: ReleaseProfile;
  baseMs: number;
  /** 1 in a release that has none. */
  multiplier: number;
  timeoutMs: number;
  intervalMs: number;
  /** How long the Watchdog is away from its rounds for the early dump, and for the final one. */
  earlyDumpMs: DurationRange;
  finalDumpMs: DurationRange;
  /** Whether the stuck PackageManager thread is taken for the permission service's, where the frames do not say. */
  isQuickTwin: boolean;
  /** The Watchdog that it was until the setting changed, and how long before the episode's last step that was. */
  former: { settings: Settings; agoMs: DurationRange } | null;
}

export type CheckerTimeouts = Pick<CheckerModel, "timeoutMs" | "formerTimeoutMs">;

export interface DurationRange {
  leastMs: number;
  mostMs: number;
}

export function settingsFor(release: number, timeout: Pick<Timeout, "baseMs" | "multiplier">): Settings {
  const profile = profileOf(release);
  const { baseMs } = timeout;
  const multiplier = profile.multiplies === "nothing" ? 1 : timeout.multiplier;
  const timeoutMs = baseMs * multiplier;
  const scalesInterval = profile.multiplies === "timeout-and-interval";
  const dumpsMs = DUMP_BUDGET_MS * (scalesInterval ? 1 : multiplier) + AROUND_DUMP_MS;
  const withSleep = (sleepMs: number): DurationRange => ({ leastMs: sleepMs, mostMs: sleepMs + dumpsMs });
  return {
    release,
    profile,
    baseMs,
    multiplier,
    timeoutMs,
    intervalMs: Math.ceil((scalesInterval ? timeoutMs : baseMs) / profile.divisor),
    earlyDumpMs: withSleep(profile.sleepsAfterEarlyDump ? profile.sleepAfterDumpMs : 0),
    finalDumpMs: withSleep(profile.sleepAfterDumpMs),
    isQuickTwin: false,
    former: null,
  };
}

/** How long a round may have been. */
export function intervalsOf({ intervalMs, former }: Settings): DurationRange {
  const both = [intervalMs, former?.settings.intervalMs ?? intervalMs];
  return { leastMs: Math.min(...both), mostMs: Math.max(...both) };
}

/** Which of the two PackageManager threads a stack is of, if it says. */
function isPermissionThread(thread: Thread | undefined): boolean | undefined {
  const frames = thread ? ownJavaFrames(thread) : [];
  if (frames.some(({ symbol }) => PACKAGE_HANDLER_FRAME.test(symbol))) return false;
  return PERMISSION_HANDLER_FRAME.test(frames.at(-1)?.symbol ?? "") || undefined;
}

export function timeoutsOf({ thread, early, last }: Observation, settings: Settings): CheckerTimeouts {
  const isQuick =
    hasTwoTimeouts(thread, settings.release) && (isPermissionThread(last ?? early) ?? settings.isQuickTwin);
  const fixedMs = isQuick ? undefined : checkerOf(thread)?.fixedTimeoutMs;
  return { timeoutMs: fixedMs ?? settings.timeoutMs, formerTimeoutMs: fixedMs ?? settings.former?.settings.timeoutMs };
}

export function reportedSettings({ release, baseMs, multiplier }: Settings): ReplaySettings {
  return { android: String(release), baseTimeoutMs: baseMs, multiplier };
}
