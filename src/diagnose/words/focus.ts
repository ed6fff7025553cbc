// The history of focus, for an ANR with no focused window.

import { elapsed } from "../../base/time.js";
import { duration, sentences } from "../../base/wording.js";
import { anrReasonOf } from "../../log-lines/anr-reasons.js";
import { evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";
import { type FocusHistory, focusHistory } from "../readings/focus.js";
import { refusedFocus, windowAdded } from "../readings/last-anr.js";
import type { Note } from "./wording.js";

const REFUSALS: Record<string, string> = {
  NOT_VISIBLE: "was not visible",
  NOT_FOCUSABLE: "could not take focus",
  NO_WINDOW: "it had no window for",
};

/** `com.example/com.example.Home` is `com.example/.Home`. */
function shortWindow(window: string): string {
  return window.replace(/^([\w.]+)\/\1\./, "$1/.");
}

function whereItWent({ left, entered, unfocusedMs }: FocusHistory, { evidence }: Facts): string | undefined {
  if (!left) {
    const agoMs = entered && evidence.offsetOf(entered.at);
    const when = typeof agoMs === "number" ? ` ${duration(-agoMs)} before the ANR` : "";
    return entered && `Focus had last entered ${shortWindow(entered.window)}${when}.`;
  }
  const { reason } = left.at.fields;
  const from = `left ${shortWindow(left.window)}${reason ? ` (${reason})` : ""}`;
  const to = entered ? `only then entered ${shortWindow(entered.window)}` : "the log shows it entering no other window";
  return unfocusedMs === null
    ? `Focus ${from}, and ${to}.`
    : `No window had focus for ${duration(unfocusedMs)}: it ${from}, and ${to}.`;
}

function whatStarted({ launch, left, drawn }: FocusHistory, { evidence }: Facts): string | undefined {
  if (!launch) return undefined;
  const [toLeavingMs, offsetMs] = [elapsed(launch.time, left?.at.time), evidence.offsetOf(launch)];
  const when =
    toLeavingMs !== null
      ? ` ${duration(Math.abs(toLeavingMs))} ${toLeavingMs < 0 ? "after" : "before"} focus left`
      : offsetMs !== null && ` ${duration(-offsetMs)} before the ANR`;
  return `${shortWindow(launch.detail)} was started${when || ""}${drawn ? ", and drew its window in time" : ""}.`;
}

export function focusStep({ evidence }: Facts): string {
  const { drawn, left } = focusHistory(evidence);
  if (left?.at.fields.reason === "NOT_FOCUSABLE")
    return `Find what made ${shortWindow(left.window)} unable to take focus while it was on top, such as FLAG_NOT_FOCUSABLE.`;
  return drawn
    ? `Check that the window of ${shortWindow(drawn.detail)} can take focus: look for FLAG_NOT_FOCUSABLE, or for another window that should have had it.`
    : "Check that the activity which should have had focus was resumed and drew a window that is visible and focusable.";
}

export function isForFocus({ episode }: Pick<Facts, "episode">): boolean {
  return anrReasonOf(episode.subject?.value ?? "") === "no-focus";
}

export function focusNote(facts: Facts): Note {
  if (!isForFocus(facts)) return { says: "", evidence: [] };
  const history = focusHistory(facts.evidence);
  const { left, entered, requested, launch, drawn, waits } = history;
  const blamed = waits.find(({ fields }) => fields.blamed);
  const [refused, added] = [refusedFocus(facts.evidence), windowAdded(facts.evidence)];
  const refusal = REFUSALS[refused?.fields.result ?? ""];
  return {
    says: sentences(
      whereItWent(history, facts),
      refusal
        ? `At the ANR, the input dispatcher's last request for focus was for ${shortWindow(refused?.fields.window ?? "")}, which ${refusal}.`
        : requested && `Focus was asked for ${shortWindow(requested.window)}, which did not get it.`,
      added && `The window ${shortWindow(added.fields.window ?? "")} had been added since focus was lost.`,
      whatStarted(history, facts),
      blamed && `The ANR was charged to ${shortWindow(blamed.detail)}, which focus was waiting for.`,
    ),
    evidence: [
      ...(launch ? [evidenceAt(launch, "the last activity to start before the wait")] : []),
      ...(drawn ? [evidenceAt(drawn, "it drew its window")] : []),
      ...(left ? [evidenceAt(left.at, "focus left this window")] : []),
      ...(requested ? [evidenceAt(requested.at, "focus was asked for, and not given")] : []),
      ...(refused && refusal ? [evidenceAt(refused, "the dispatcher's state at the ANR")] : []),
      ...(added ? [evidenceAt(added, "the window manager's state at the ANR")] : []),
      ...waits.map((line) => evidenceAt(line, `input waited for ${shortWindow(line.detail)}`)),
      ...(entered ? [evidenceAt(entered.at, "focus entered this window")] : []),
    ],
  };
}
