// The lines that say when a process could run, and when it could take input.

import type { LineType } from "./line-type.js";

/** Skimming goes by a message's first six characters. */
const STARTS_WITH_PID = Array.from({ length: 90 }, (_, index) => `pid ${index + 10}`);

export const PROCESS_LINES = {
  "process-start": {
    shapes: [
      { tags: ["am_proc_start"], pattern: /^\[\d+,(?<pid>\d+),\d+,(?<detail>[^,\]]+)/ },
      { starts: ["Start proc "], pattern: /^Start proc (?<pid>\d+):(?<detail>[^/\s]+)/ },
      // Up to Android 5.0.
      { starts: ["Start proc "], pattern: /^Start proc (?<detail>\S+) for .{0,300}? pid=(?<pid>\d+)/ },
    ],
    retention: "plentiful",
    reach: "lifetime",
  },
  /** The dialog of a crash leads to it too, so it shows no ANR by itself. */
  "closed-by-user": {
    shapes: [
      {
        starts: ["Killing "],
        pattern: /^Killing (?<pid>\d+):(?<detail>[^/\s]+)\/.{0,40}?: (?<ending>user request after error)$/,
      },
    ],
    retention: "rare",
    reach: "aftermath",
  },
  /** The input dispatcher's record. Its detail is the window. */
  "input-focus": {
    shapes: [
      {
        tags: ["input_focus"],
        pattern:
          /^\[Focus (?<step>request|entering|leaving) (?:[0-9a-f]{5,8} )?(?<detail>.{1,300}?)(?: \(server\))?(?:,reason=(?<reason>[^\]]*))?\]?$/,
      },
    ],
    retention: "plentiful",
  },
  /** The window manager's record. A window that is left out was null. */
  "window-focus": {
    shapes: [
      {
        starts: ["Changing focus"],
        pattern:
          /^Changing focus from (?:null|Window\{\w+ u\d+ (?<from>[^}]{1,300}?)(?: EXITING)?\}) to (?:null|Window\{\w+ u\d+ (?<to>[^}]{1,300})\})/,
      },
    ],
    retention: "plentiful",
  },
  /** Its detail is the activity that input waits for, or with `blamed` the window that asked for focus. */
  "focus-wait": {
    shapes: [
      {
        starts: ["Waiting because no"],
        pattern: /^Waiting because no window has focus but .{0,80}?(?<detail>[\w.]+\/[\w.$]+)/,
      },
      { starts: ["Blamed "], pattern: /^(?<blamed>Blamed) (?:[0-9a-f]{5,8} )?(?<detail>.{1,300}) using pending focus/ },
    ],
    retention: "plentiful",
    reach: "during",
  },
  "activity-start": {
    shapes: [
      { tags: ["wm_create_activity", "am_create_activity"], pattern: /^\[(?:\d+,){2,3}(?<detail>[\w.]+\/[\w.$]+)/ },
      { starts: ["START u"], pattern: /^START u\d+ \{.{0,600}?cmp=(?<detail>[\w.]+\/[\w.$]+)/ },
    ],
    retention: "plentiful",
  },
  /** The app's own word that onResume() has returned. */
  "activity-resumed": {
    shapes: [{ tags: ["wm_on_resume_called", "am_on_resume_called"], pattern: /^\[\d+,(?<detail>[\w.$]+)/ }],
    retention: "plentiful",
  },
  /** Logged when its first frame is drawn, which may be well after the ANR. */
  "activity-displayed": {
    shapes: [
      {
        starts: ["Displayed "],
        pattern:
          /^Displayed (?<detail>[\w.]+\/[\w.$]+)(?: for user \d+)?: \+(?:(?<minutes>\d+)m(?!s))?(?:(?<wholeSeconds>\d+)s|\d+ms)/,
      },
    ],
    retention: "plentiful",
    reach: "aftermath",
  },
  /** The last line of a log in which something waits for a service. */
  "log-end": { shapes: [], retention: "rare" },
  activity: { shapes: [], retention: "rare", reach: "during" },
  /** Both lines are written when the process is to be thawed, which may be long after the call. */
  "called-while-frozen": {
    shapes: [
      {
        starts: STARTS_WITH_PID,
        pattern: /^pid (?<pid>\d+) (?<detail>\S+) received sync transactions while frozen/,
      },
      {
        starts: ["Killing "],
        pattern: /^Killing (?<pid>\d+):(?<detail>[^/\s]+)\/.{0,40}?: Sync transaction while in frozen state/,
      },
    ],
    retention: "plentiful",
    reach: "aftermath",
  },
  /** One kind for both directions, so that a freeze is never kept without the thaw that followed it. */
  freezer: {
    shapes: [
      { tags: ["am_freeze"], pattern: /^\[(?<pid>\d+),(?<detail>[^,\]]+)/ },
      { tags: ["am_unfreeze"], pattern: /^(?<thaw>\[)(?<pid>\d+),(?<detail>[^,\]]+)/ },
      {
        starts: ["freezing ", "sync unfroze", "quick sync unfreeze", "Reschedule freeze", "Unable to freeze"],
        // The last two say that an attempt failed, and no thaw follows them.
        pattern:
          /^(?:freezing|(?<thaw>sync unfroze|quick sync unfreeze|Reschedule freeze for process|Unable to freeze binder for)) (?<pid>\d+)(?: (?!for )(?<detail>[\w.:]+))?/,
      },
      {
        starts: ["Kill app due to"],
        pattern: /^Kill app due to repeated (?<thaw>failure) to freeze binder: (?<pid>\d+) (?<detail>[\w.:]+)/,
      },
      { starts: ["froze "], pattern: /^froze (?<pid>\d+) (?<detail>[\w.:]+)/ },
      // Vendors' freezers go by package.
      {
        starts: ["freeze uid", "unfreeze uid"],
        pattern: /^(?<thaw>un)?freeze uid:? ?\d+,? (?:package: ?|pkg: ?)?(?<detail>\w+\.[\w.]+)/,
      },
    ],
    retention: "plentiful",
    reach: "lifetime",
  },
} satisfies Record<string, LineType>;
