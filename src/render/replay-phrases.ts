import { timeOfDay } from "../base/time.js";
import { clip, duration } from "../base/wording.js";
import type { Replay, ReplayCheck } from "../report/replay.js";

export function replayLine({ verdict, reasons, hangBegan }: Replay): string {
  const began =
    hangBegan && verdict !== "contradicted"
      ? ` The hang began between ${timeOfDay(hangBegan.earliest)} and ${timeOfDay(hangBegan.latest)}.`
      : "";
  return `${verdict}. ${reasons.join(" ")}${began}`;
}

const MOST_NAME_CHARS = 20;
const RELEASE_FROM = { option: "as asked", fingerprint: "by the fingerprint", behaviour: "by its wording and pace" };
const TIMEOUT_FROM = { option: "as asked", log: "from the log", dumpsys: "from dumpsys", default: "by default" };

export const RESULT_LABELS: Record<ReplayCheck["result"], string> = {
  agrees: "agrees",
  disagrees: "DISAGREES",
  "not-checked": "not checked",
};

/** Which Watchdog was replayed, and how that is known. */
export function watchdogLine({ android, timeoutMs, intervalMs, settings }: Replay): string {
  const line = `Android ${android}: timeout ${duration(timeoutMs)}, a round every ${duration(intervalMs)}`;
  if (!settings) return line;
  const { baseTimeoutMs, multiplier, androidFrom, timeoutFrom } = settings;
  const origin =
    timeoutMs === baseTimeoutMs * multiplier
      ? `${TIMEOUT_FROM[timeoutFrom]}${multiplier === 1 ? "" : `, times a multiplier of ${multiplier}`}`
      : "the checker's own";
  return `${line} (release ${RELEASE_FROM[androidFrom]}; timeout ${origin})`;
}

/** The first of a check's checkers, and how many more it has. */
export function checkersLabel({ threads: [first = "-", ...others] }: ReplayCheck): string {
  return `${clip(first, MOST_NAME_CHARS)}${others.length > 0 ? ` +${others.length}` : ""}`;
}
