// The listings of dumpsys and of a bugreport. Of each, only the head and the few rows that can bear on a hang are noted.

import type { RemarkType } from "./remark-type.js";

/** Where the threads of a healthy process sleep. */
export const ORDINARY_CHANNEL =
  /binder|poll|select|futex|sigtimedwait|sigsuspend|nanosleep|pause|do_wait|pipe_|skb|unix_|accept|sk_wait|inotify/;

export const LISTING_REMARKS = {
  // A report asks for these three, and leaves them to its reader.
  "memory-listing": { starts: ["Applications Memory Usage"], pattern: /^/ },
  "socket-listing": { starts: ["Netid "], pattern: /^Netid +State +Recv-Q/ },
  "open-file-listing": { starts: ["COMMAND "], pattern: /^COMMAND +PID +USER +FD / },

  /** The largest come first. */
  "memory-ranking": { starts: ["Total PSS by process:"], pattern: /^/, foundIn: /^meminfo$/, headsLines: 2 },
  "memory-holder": {
    below: "memory-ranking",
    pattern: /^(?<kb>[\d,]{1,15})(?:K| kB): (?<name>\S{1,200}) \(pid (?<pid>\d{1,9})/,
  },

  "dispatcher-anr": {
    starts: ["Input Dispatcher State at time of last ANR"],
    pattern: /^/,
    foundIn: /^input$/,
    headsLines: 24,
  },
  "dispatcher-anr-time": { below: "dispatcher-anr", pattern: /^Time: (?<time>\d{4}-\d\d-\d\d [\d:]{8})/ },
  "dispatcher-anr-window": { below: "dispatcher-anr", pattern: /^Window: (?<window>.{1,400})/ },
  /** The last request for focus on a display, and what came of it. */
  "focus-request": {
    below: "dispatcher-anr",
    pattern: /^displayId=\d+, name='(?:[0-9a-f]{5,8} )?(?<window>.{1,300})' result='(?<result>\w+)'/,
  },

  "window-anr": { starts: ["WINDOW MANAGER LAST ANR"], pattern: /^/, foundIn: /^window$/, headsLines: 8 },
  /** In the device's own locale, so only the time of day can be read, and that by a clock of 12 hours. */
  "window-anr-time": {
    below: "window-anr",
    pattern: /^ANR time: .{0,40}?\b(?<hours>\d\d?):(?<minutes>\d\d):(?<seconds>\d\d)/,
  },
  "window-anr-app": { below: "window-anr", pattern: /^Application at fault: (?<activity>.{1,400})/ },
  "window-added": {
    below: "window-anr",
    pattern: /^Windows added (?:in display #\d+ )?since null focus: \[Window\{\w+ u\d+ (?<window>[^}]{1,300})\}/,
  },

  /** The kernel's own threads are named in brackets, or not at all. */
  "wait-channel": {
    foundIn: /^BLOCKED PROCESS WAIT-CHANNELS/,
    pattern: new RegExp(
      String.raw`^(?<tid>\d{1,9}) {1,10}[^\s[].{0,200} (?![\w.]{0,60}(?:${ORDINARY_CHANNEL.source}))(?<symbol>[A-Za-z_][\w.]{2,80})$`,
    ),
  },
  /** dumpstate copies the cgroup of each process that is frozen. The file's path has the pid. */
  "frozen-cgroup": { foundIn: /\/uid_\d+\/pid_\d+\/cgroup\.freeze$/, pattern: /^1$/ },

  // system_server's sampled totals. Only a row whose longest message or call took a second is noted.
  "looper-total": {
    foundIn: /^looper_stats$/,
    pattern:
      /^[^,\s]{1,200},(?<thread>[^,\n]{1,100}),(?<handler>[\w.$]{1,200}),(?<message>[^,\s]{1,200}),\w{4,5},(?:\d+,){3}(?<longestMs>\d{4,9})\d{3},/,
  },
  "call-total": {
    foundIn: /^binder_calls_stats$/,
    pattern:
      /^(?:[^,\s]{1,200},){2}(?<server>[\w.$]{1,200})#(?<method>\w{1,100}),\w{4,5},(?:\d+,){3}(?<longestMs>\d{4,9})\d{3},/,
  },
} satisfies Record<string, RemarkType>;
