// Lines that show something to have been held up around a hang, and not by what. They are leads, and name no cause.

import { AUDIO_SERVER } from "../../android/known-waits/other-ends.js";
import { appNameOf } from "../../android/threads.js";
import { maxBy } from "../../base/collections.js";
import { MINUTE, SECOND, TimeSpan } from "../../base/time.js";
import type { LogEvent, Remark } from "../../model/log.js";
import { type Facts, isVictimUnseen } from "../facts.js";
import { bugreportDuring } from "./age.js";

/** Two seconds at 120 Hz. Fewer are ordinary jank. */
const MANY_FRAMES = 240;
const LONG_LOCK_WAIT_MS = 2 * SECOND;

/** Choreographer counts the frames when main gets to draw again. */
export function skippedFrames(facts: Facts): LogEvent | undefined {
  const { episode, evidence } = facts;
  if (episode.kind !== "anr" || episode.pid === null || !isVictimUnseen(facts)) return undefined;
  return evidence
    .lines("skipped-frames", { pid: episode.pid })
    .filter((line) => (evidence.offsetOf(line) ?? 0) >= evidence.span.timedOut.fromMs)
    .find(({ detail, tid }) => Number(detail) >= MANY_FRAMES && (tid ?? episode.pid) === episode.pid);
}

/** Of lines that are written when a delay ends: the longest that fills half of the timeout, or that no clock places. */
function longestDelay(lines: readonly LogEvent[], { evidence }: Facts): LogEvent | undefined {
  const { timedOut, timeoutMs } = evidence.span;
  const fills = (line: LogEvent): boolean => {
    const [endMs, ms] = [evidence.offsetOf(line), line.durationMs ?? 0];
    return (endMs === null ? ms : timedOut.overlapMs(new TimeSpan(endMs - ms, endMs))) >= timeoutMs / 2;
  };
  return maxBy(lines.filter(fills), ({ durationMs }) => durationMs ?? 0);
}

/** The dispatcher's line on the event that one of the app's windows finished late. */
export function lateInput(facts: Facts): LogEvent | undefined {
  const { episode, evidence } = facts;
  const app = episode.kind === "anr" && appNameOf(episode.name);
  const isOwn = ({ detail }: LogEvent): boolean =>
    detail.includes(`${app}/`) || (episode.subject?.value.includes(detail) ?? false);
  return app ? longestDelay(evidence.lines("slow-input").filter(isOwn), facts) : undefined;
}

/** For a Watchdog that names no checker: the slowest message of any of system_server's loopers. */
export function slowestMessage(facts: Facts): LogEvent | undefined {
  const { episode, evidence, heads } = facts;
  if (!episode.watchdog || heads.length > 0) return undefined;
  const lines = evidence.lines("slow-message", { pid: episode.pid });
  return longestDelay(
    lines.filter(({ fields }) => !fields.delivery),
    facts,
  );
}

export function callToFrozen({ episode, evidence }: Facts): LogEvent | undefined {
  return episode.pid === null ? undefined : evidence.lines("frozen-callee", { pid: episode.pid }).at(-1);
}

/** The services that did not answer a bugreport of that time. */
export function unansweredDumps({ evidence }: Facts): Remark[] {
  const report = bugreportDuring(evidence);
  return report ? evidence.whole.remarks.within("dump-timeout", { file: report.file, first: 1, last: Infinity }) : [];
}

/** The lock of system_server that the ANR's own report waited for longest, if that was long. */
export function contendedLock({
  evidence,
}: Facts): { at: Remark; lock: "window" | "activity"; ms: number } | undefined {
  const waits = evidence
    .remarks("anr-durations")
    .slice(0, 1)
    .flatMap((at) =>
      (["window", "activity"] as const).map((lock) => ({ at, lock, ms: Number(at.fields[`${lock}Lock`]) })),
    );
  return maxBy(
    waits.filter(({ ms }) => ms >= LONG_LOCK_WAIT_MS),
    ({ ms }) => ms,
  );
}

/** The audio HAL's processes, where the chain leads to audioserver and that has aborted for a call that timed out. */
export function audioHalPids({ evidence, end }: Facts): LogEvent | undefined {
  const isAudio = end?.known?.wait.otherEnd === AUDIO_SERVER || AUDIO_SERVER.processName?.test(end?.dump.name ?? "");
  return isAudio ? evidence.lines("audio-hal-pids").at(-1) : undefined;
}

/** An activity that the app resumed with most of the timeout still to run. Its start-up was over by then. */
export function earlyResume({ episode: { pid }, evidence }: Facts): LogEvent | undefined {
  const { timedOut, timeoutMs } = evidence.span;
  const lines = pid === null ? [] : evidence.linesBefore("activity-resumed", { pid });
  return lines.find((line) => (evidence.offsetOf(line) ?? 0) <= timedOut.fromMs + timeoutMs / 2);
}

/** The first frame of one of the app's activities, if that was being launched when the ANR came. */
export function lateFirstFrame({ episode, evidence }: Facts): { at: LogEvent; tookMs: number } | undefined {
  const app = episode.kind === "anr" && appNameOf(episode.name);
  return (app ? evidence.lines("activity-displayed") : [])
    .filter(({ detail }) => detail.startsWith(`${app}/`))
    .map((at) => ({
      at,
      tookMs: Number(at.fields.minutes ?? 0) * MINUTE + Number(at.fields.wholeSeconds ?? 0) * SECOND,
    }))
    .find(({ at, tookMs }) => new TimeSpan(0, tookMs).contains(evidence.offsetOf(at)));
}
