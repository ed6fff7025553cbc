// The lines that change what the Watchdog does.

import type { LineType } from "./line-type.js";
import type { RemarkType } from "./remark-type.js";

export const WATCHDOG_SETTING_LINES = {
  pause: {
    shapes: [{ tags: ["Watchdog"], pattern: /^Pausing HandlerChecker: (?<detail>.{1,80}?) for reason/ }],
    retention: "setting",
  },
  resume: {
    shapes: [{ tags: ["Watchdog"], pattern: /^Resuming HandlerChecker: (?<detail>.{1,80}?) for reason.*count: 0$/ }],
    retention: "setting",
  },
  /** From Android 15 on. It ends by itself, at an uptime. */
  "timed-pause": {
    shapes: [
      {
        tags: ["Watchdog"],
        pattern: /^Pausing of HandlerChecker: (?<detail>.{1,80}?) for reason(?:.*end time: (?<endMs>\d{1,15})$)?/,
      },
    ],
    retention: "setting",
  },
  "timeout-setting": {
    shapes: [{ tags: ["Watchdog"], pattern: /^Watchdog timeout updated to (?<ms>\d{1,9}) millis/ }],
    retention: "setting",
  },
} satisfies Record<string, LineType>;

export const WATCHDOG_SETTING_REMARKS = {
  "watchdog-timeout": {
    starts: ["WatchdogTimeoutMillis="],
    pattern: /^WatchdogTimeoutMillis=(?<value>\d{1,9})$/,
    foundIn: /system_server_dumper/,
  },
  /** As `getprop` prints it, or as a build.prop sets it. */
  "timeout-multiplier": {
    starts: ["[ro.hw_timeout_multiplier]", "ro.hw_timeout_multiplier="],
    pattern: /^\[?ro\.hw_timeout_multiplier(?:\]: \[|=)(?<value>\d{1,4})\]?$/,
  },
  "android-release": {
    starts: ["[ro.build.version.release]", "ro.build.version.release="],
    pattern: /^\[?ro\.build\.version\.release(?:\]: \[|=)(?<value>\d{1,2}(?:\.\d)?)(?:\.\d)?\]?$/,
  },
} satisfies Record<string, RemarkType>;
