// The reasons that stock Android gives for an ANR. Each row names the class that words it, as of Android 16.

import { looseWords } from "./loose-words.js";

const INPUT_TIMEOUT = "Input (?:event )?dispatching timed out";
const NO_FOCUS = "(?:(?:Application )?does not have a focused window|no focused window|no window has focus)";

/** Of two that start at the same place, the first is meant. */
const ANR_REASONS = {
  /** InputDispatcher. It is an input timeout too, but no event was ever sent to the app. */
  "no-focus": `${INPUT_TIMEOUT}.{0,400}?${NO_FOCUS}|Application does not have a focused window`,
  /** TimeoutRecord. The second form is that of Android 4.3 and older. */
  input: `${INPUT_TIMEOUT}|keyDispatchingTimedOut`,
  /** TimeoutRecord. */
  broadcast: "Broadcast of Intent",
  /** ActiveServices, for a service's lifecycle callbacks. */
  service: String.raw`[Ee]xecuting service(?: [\w$]+[./]|$)`,
  /** ActiveServices. */
  "foreground-start": String.raw`Context\.startForegroundService\(\) did not`,
  /** ActiveServices, from Android 14, for a foreground service that outlives the limit of its type. */
  "foreground-stop": "A foreground service of (?:type|FOREGROUND_SERVICE_TYPE)",
  /** ContentProviderHelper. */
  provider: "ContentProvider not responding",
  /** JobServiceContext, from Android 14. */
  job: "No response to on(?:Start|Stop)Job|Timed out while trying to bind",
  /** JobServiceContext, from Android 14, for a job that the user can see. */
  "job-notification": "required notification not provided",
  /** ActivityManagerService, from Android 14. */
  startup: String.raw`(?:Process \S.{0,200}?)?failed to complete startup`,
  /** ActivityManagerService. The app's own words follow. */
  "app-requested": "App requested:",
};

/** A part of each of the above, which is far quicker to search for. It starts where its letters are rare. */
export const ANR_REASON_HINTS = [
  "dispatching timed",
  "have a focused",
  "Broadcast of",
  "executing service",
  "ForegroundService(",
  "foreground service of",
  "sponding",
  "response to on",
  "g to bind",
  "t provided",
  "complete startup",
  "uested:",
];

export type AnrReasonKind = keyof typeof ANR_REASONS;

const PATTERNS = Object.entries(ANR_REASONS).map(([kind, source]) => ({
  kind: kind as AnrReasonKind,
  pattern: looseWords(source),
}));

/** Matches where any reason starts. */
export const ANR_REASON = looseWords(Object.values(ANR_REASONS).join("|"));

/** The kind of the first reason in a text; null for a vendor's or a console's own words. */
export function anrReasonOf(text: string): AnrReasonKind | null {
  const start = text.search(ANR_REASON);
  return start < 0 ? null : (PATTERNS.find(({ pattern }) => text.search(pattern) === start)?.kind ?? null);
}

export function startsWithAnrReason(text: string): boolean {
  return text.search(ANR_REASON) === 0;
}

export function isInputReason(text: string): boolean {
  const kind = anrReasonOf(text);
  return kind === "input" || kind === "no-focus";
}

const COMPONENT = /(?:\bcmp=|xecuting service |^Input .{0,200}?[ (])([a-z]\w{0,60}(?:\.\w{1,60}){1,12})\/[\w.]/;

/** The app whose component a reason names. It may have several processes. */
export function packageInReason(text: string): string | null {
  return COMPONENT.exec(text)?.[1] ?? null;
}

/** Android's own words go on after these. */
const WORDY = new Set<AnrReasonKind | null>(["foreground-start", "foreground-stop", "app-requested", "service", null]);

/** Whether a text that starts as a reason does is someone's sentence about one. */
export function goesOnAsProse(text: string): boolean {
  return !WORDY.has(anrReasonOf(text)) && /^,?\s+(?!sending |waited )\w/i.test(text.replace(ANR_REASON, ""));
}
