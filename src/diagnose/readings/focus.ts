// For an ANR with no focused window: where focus had gone, and what was starting then.

import { elapsed } from "../../base/time.js";
import type { HangEvidence } from "../../episodes/hang-evidence.js";
import type { LogEvent } from "../../model/log.js";

/** A step of focus, whether the input dispatcher or the window manager logged it. */
export interface FocusStep {
  at: LogEvent;
  window: string;
}

export interface FocusHistory {
  /** The window that last had focus before the ANR's wait. */
  left: FocusStep | undefined;
  /** The last window to get focus, if that was after `left` or there is none. */
  entered: FocusStep | undefined;
  /** A window that focus was asked for and that had not got it. */
  requested: FocusStep | undefined;
  /** How long no window had it; null if no clock says. */
  unfocusedMs: number | null;
  /** The last activity to be started before the wait. */
  launch: LogEvent | undefined;
  /** That it drew its first frame with most of the timeout still to run. */
  drawn: LogEvent | undefined;
  /** The dispatcher's word on what it waited for. */
  waits: LogEvent[];
}

type Change = FocusStep & { step: string | undefined };

/** The dispatcher's lines decide, since the window manager may choose a window that cannot take input yet. */
function changesOf(evidence: HangEvidence): Change[] {
  const dispatched = evidence.linesBefore("input-focus").map((at) => ({ at, window: at.detail, step: at.fields.step }));
  if (dispatched.length > 0) return dispatched;
  return evidence.linesBefore("window-focus").flatMap((at) => {
    const { from, to } = at.fields;
    return [
      ...(from ? [{ at, window: from, step: "leaving" }] : []),
      ...(to ? [{ at, window: to, step: "entering" }] : []),
    ];
  });
}

export function focusHistory(evidence: HangEvidence): FocusHistory {
  const { timedOut, timeoutMs } = evidence.span;
  const changes = changesOf(evidence);
  const gaps = changes.flatMap((left, index) => {
    if (left.step !== "leaving") return [];
    const entered = changes.slice(index).find(({ step }) => step === "entering");
    const [fromMs, toMs] = [evidence.offsetOf(left.at), entered ? evidence.offsetOf(entered.at) : 0];
    const ms = fromMs === null || toMs === null ? null : toMs - fromMs;
    // Focus passes from window to window all day; only a gap that the timeout fell into counts.
    const isOfHang = !entered || ((ms ?? 0) >= timeoutMs / 2 && (toMs ?? 0) >= timedOut.fromMs);
    return isOfHang ? [{ left, entered, ms }] : [];
  });
  const gap = gaps.at(-1);
  const entered = gap ? gap.entered : changes.findLast(({ step }) => step === "entering");
  const lastEntry = changes.findLastIndex(({ step }) => step === "entering");
  const isEarly = (line: LogEvent): boolean =>
    (evidence.offsetOf(line) ?? -Infinity) <= timedOut.fromMs + timeoutMs / 2;
  const launch = evidence.linesBefore("activity-start").findLast(isEarly);
  const isOfLaunch = ({ detail, time }: LogEvent): boolean =>
    detail === launch?.detail && (elapsed(launch.time, time) ?? -1) >= 0;
  return {
    left: gap?.left,
    entered,
    requested: changes.slice(lastEntry + 1).findLast(({ step }) => step === "request"),
    unfocusedMs: gap?.ms ?? null,
    launch,
    drawn: evidence.linesBefore("activity-displayed").filter(isEarly).find(isOfLaunch),
    waits: evidence.lines("focus-wait").slice(-2),
  };
}
