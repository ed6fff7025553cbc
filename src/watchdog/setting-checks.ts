// Holds a release or a timeout that was stated against how the device behaved.

import { duration } from "../base/wording.js";
import type { ReplayCheck } from "../report/replay.js";
import { AGREES, disagrees, factCheck, isDisagreement } from "./comparison.js";
import { agreesOn, type Fitting, isSetTo, type Premises } from "./fitting.js";
import { ANY_NEWER, ANY_OLDER, type ReleaseRange } from "./release.js";
import type { Settings } from "./settings.js";

function timeoutText({ baseMs, multiplier }: Settings): string {
  return `${duration(baseMs)}${multiplier === 1 ? "" : ` x ${multiplier}`}`;
}

/**
 * A late step alone disproves no timeout. But one that was stated is wrong if the device kept exactly to another:
 * to its own in place of an option's, or at both of its steps.
 */
function timeoutCheck({ trial, better }: Fitting, { timeout, device }: Premises): ReplayCheck[] {
  if (!better || trial.timed.some(isDisagreement) || better.settings.timeoutMs === trial.settings.timeoutMs) return [];
  const keptItsOwn = timeout.source === "option" && isSetTo(better.settings, device);
  const keptAnother =
    timeout.source !== "default" &&
    better.settings.baseMs !== timeout.baseMs &&
    agreesOn(better, "early-wait") &&
    agreesOn(better, "overdue-wait");
  if (!keptItsOwn && !keptAnother) return [];
  const stated = timeoutText(trial.settings);
  const outcome = disagrees(`The device did not act as it would with a timeout of ${stated}.`);
  return [factCheck("timeout", [], stated, `the pace of ${timeoutText(better.settings)}`, outcome)];
}

function rangeText({ oldest, newest }: ReleaseRange): string {
  if (oldest === newest) return String(oldest);
  if (newest === ANY_NEWER) return `${oldest} or later`;
  return oldest === ANY_OLDER ? `${newest} or older` : `${oldest} to ${newest}`;
}

/** Only a release that was asked for can be wrong: any other was chosen to fit the wording. */
function releaseCheck({ asked, wording }: Premises): ReplayCheck[] {
  const { oldest, newest } = wording;
  if (asked === undefined || (oldest === ANY_OLDER && newest === ANY_NEWER)) return [];
  const worded = `Android ${rangeText(wording)}`;
  const outcome =
    asked >= oldest && asked <= newest ? AGREES : disagrees(`The wording is that of ${worded}, not of ${asked}.`);
  return [factCheck("release", [], `Android ${asked}`, worded, outcome)];
}

export function settingChecks(fitting: Fitting, premises: Premises): ReplayCheck[] {
  return [...releaseCheck(premises), ...timeoutCheck(fitting, premises)];
}
