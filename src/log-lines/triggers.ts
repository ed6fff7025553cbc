// The lines that declare a hang, or end the declaration.

import { startsWithAnrReason } from "./anr-reasons.js";
import type { LineType } from "./line-type.js";

/** A window or an activity as the window manager names it, with the package of its component if it has one. */
export const WINDOW = String.raw`(?=(?:[^/]{0,200}?(?<![\w.])(?<package>[A-Za-z]\w*(?:\.\w+){1,12})/)?)(?<detail>.{1,600}?)`;

export const TRIGGER_LINES = {
  kill: {
    shapes: [
      {
        starts: ["*** WATCHDOG"],
        // A manual has a placeholder for the subject, and a web page may run the next line on.
        pattern:
          /^\*\*\* WATCHDOG KILLING (?:SYSTEM PROCESS|THE SYSTEM)(?:: ?|$)(?! ?[<%${"[]| ?xx)(?<detail>.*?)(?=[VDIWEF]\/[\w.-]{1,40} {0,8}\( {0,6}\d+\): |$)/,
      },
    ],
    retention: "trigger",
    says: () => "system_server killed",
  },
  /** It heads a stack in a kill's block, and so stands in for a kill line that is lost. */
  "stack-heading": { shapes: [], retention: "rare" },
  goodbye: { shapes: [{ starts: ["*** GOODBYE"], pattern: /^\*\*\* GOODBYE!/ }], retention: "setting" },
  "early-dump": {
    shapes: [
      { starts: ["WAITED_"], pattern: /^WAITED_(?:HALF|UNTIL_PRE_WATCHDOG)$/ },
      { tags: ["Watchdog"], pattern: /^WAITED_(?:HALF|UNTIL_PRE_WATCHDOG)/ },
      { tags: ["Watchdog"], pattern: /^\*\*pre_watchdog happen \*\*(?<detail>.*)/ },
    ],
    retention: "trigger",
    says: () => "early dump",
  },
  overdue: {
    shapes: [
      { tags: ["Watchdog"], pattern: /^\*\*SWT happen \*\*(?<detail>.*)/ },
      {
        tags: ["watchdog"],
        pattern:
          /^\[?(?:Service=)?(?<detail>Blocked in .*?|Open FD high water.*?|com\.android\.server\.[\w.$]+|null|surfaceflinger +hang\.?)\]?$/,
      },
    ],
    retention: "trigger",
    says: () => "OVERDUE",
  },
  /** The Watchdog asks for kernel stacks only once a checker is OVERDUE. */
  "sysrq-failure": {
    shapes: [{ tags: ["Watchdog"], pattern: /^Failed to write to \/proc\/sysrq-trigger/ }],
    retention: "trigger",
    says: () => "the Watchdog could not ask the kernel for its stacks",
  },
  spared: {
    shapes: [
      { tags: ["Watchdog"], pattern: /^(?<detail>Debugger (?:was )?connected|Restart not allowed): Watchdog is/ },
      { tags: ["Watchdog"], pattern: /^(?<detail>Activity controller) requested to cont?inue to wait/ },
    ],
    retention: "rare",
    says: ({ detail }) => `not killed: ${detail.toLowerCase()}`,
  },
  "anr-event": {
    shapes: [{ tags: ["am_anr"], pattern: /^\[(?<detail>.{0,16}\d,.*?)\]?$/ }],
    retention: "trigger",
    scope: "device",
    says: ({ anr }) => `ANR in ${anr?.process}`,
  },
  "anr-report": {
    shapes: [
      {
        starts: ["ANR in"],
        // WindowManager prints its own "ANR in" line for an ANR that ActivityManager reports too.
        writers: /ActivityManager|anr/i,
        // Android Studio adds a link in brackets.
        pattern: /^ANR in (?:process: )?(?<detail>[\w.:$/-]+)(?: +\([^)]*\)){0,2}(?:, time=\d+)?$/,
      },
    ],
    retention: "trigger",
    scope: "device",
    says: ({ anr }) => `ANR in ${anr?.process || "a process"} reported`,
  },
  /** What an ANR leaves behind: its dialog's window, the kill of its process, a note that it was handled. */
  "anr-sign": { shapes: [], retention: "rare", reach: "aftermath", says: () => "a sign of the ANR" },
  /** The dialog's text, typed out. Its detail is the app's label, which no log line has. */
  "anr-dialog": { shapes: [], retention: "rare", says: () => "the ANR dialog" },
  /** Under instrumentation these are the only lines of an ANR. */
  "input-timeout": {
    shapes: [
      {
        starts: ["Application is not"],
        pattern: new RegExp(
          String.raw`^Application is not responding: ${WINDOW}\. +It has been .{0,100}?(?:Reason: (?<reason>.*))?$`,
        ),
      },
      {
        starts: ["Input event dispatching"],
        pattern: new RegExp(
          String.raw`^Input event dispatching timed out(?: sending to ${WINDOW})?(?:\. +Reason: (?<reason>.*)|\.)?$`,
        ),
      },
      {
        tags: ["InputDispatcher"],
        pattern: new RegExp(`^(?:Window|Monitor) ${WINDOW} is unresponsive: (?<reason>.*)`),
      },
      {
        starts: ["ANR in"],
        writers: /^(?:WindowManager)?$/,
        pattern: new RegExp(String.raw`^ANR in ${WINDOW}\. Reason: ?(?<reason>.*)`),
      },
    ],
    retention: "trigger",
    says: () => "input dispatching timed out",
  },
} satisfies Record<string, LineType>;

/** Mail and other forms have a Subject line too. */
export function isHangSubject(subject: string): boolean {
  return /^(?:Blocked in|Open FD|ANR\b)/.test(subject) || startsWithAnrReason(subject);
}
