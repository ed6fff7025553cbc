// Lines that show the process to have been held up around its hang, and not by what.

import { maxBy } from "../../base/collections.js";
import { TimeSpan } from "../../base/time.js";
import type { LogEvent, Remark } from "../../model/log.js";
import { type Facts, isVictimUnseen } from "../facts.js";

/** Two seconds at 120 Hz. Fewer are ordinary jank. */
const MANY_FRAMES = 240;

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
  const app = episode.kind === "anr" && episode.name?.split(":")[0];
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

/** The services that did not answer a bugreport which was begun while the hang may have lasted. */
export function unansweredDumps({ capture, episode, evidence }: Facts): Remark[] {
  const report = capture.bugreports.find((each) => evidence.span.during.contains(evidence.offsetOf(each)));
  return report && episode.outcome !== "killed"
    ? evidence.whole.remarks.within("dump-timeout", { file: report.file, first: 1, last: Infinity })
    : [];
}
