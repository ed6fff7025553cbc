// What dumps and their headers say of a process, beside its stacks.

import type { RemarkType } from "./remark-type.js";

/** The line that names the process of a crash report, in the log and in a tombstone. */
export const CRASHED_PROCESS = /^pid: (?<pid>\d+), .{1,100}>>> (?<program>.{1,200}) <<</;

/** The signal that only asks for a dump has no such name, and is no crash. */
export const CRASH_SIGNAL = /^signal \d+ \((?<signal>SIG[A-Z]+)\)/;

/** One of the top frames of a crash's backtrace. */
export const CRASH_FRAME =
  /^#(?<depth>0\d|1[0-5]) pc [0-9a-f]{4,16} +(?<library>\S{1,300})(?: \(offset \w+\))?(?: \((?!BuildId)(?<symbol>.{1,600}?)(?:\+\d+)?\)(?: \(BuildId.*)?$)?/;

export const PROCESS_REMARKS = {
  "tombstone-time": { starts: ["Timestamp: "], pattern: /^Timestamp: (?<time>\d{4}-.{14,40})/ },
  tombstone: { starts: ["pid: "], pattern: CRASHED_PROCESS },
  "tombstone-signal": { starts: ["signal "], pattern: CRASH_SIGNAL, headsLines: 60 },
  "tombstone-frame": { below: "tombstone-signal", pattern: CRASH_FRAME },
  "tombstone-abort": { starts: ["Abort message: "], pattern: /^Abort message: '?(?<abort>.*?)'?$/ },
  "device-uptime": {
    starts: ["Uptime: up "],
    pattern: /^Uptime: up (?<weeks>\d+) weeks?, (?<days>\d+) days?, (?<hours>\d+) hours?, (?<minutes>\d+) min/,
    foundIn: /^dumpstate$/,
  },
  "dump-timeout": {
    starts: ["*** SERVICE '"],
    pattern: /^\*\*\* SERVICE '(?<service>[^']{1,100})' DUMP TIMEOUT/,
    foundIn: /^DUMPSYS/,
  },
  heap: {
    starts: ["Heap: "],
    pattern: /^Heap: \d+% free, (?<used>\d+[KMG]?B)\/(?<size>\d+[KMG]?B)/,
  },
  "heap-room": { starts: ["Free memory until OOME"], pattern: /OOME (?<amount>\d{1,12})(?<unit>[KMG]?)B/ },
  "heap-limit": { starts: ["Max memory "], pattern: /^Max memory (?<amount>\d{1,12})(?<unit>[KMG]?)B/ },
  frozen: { starts: ["Frozen: "], pattern: /true/ },
  "dump-failure": { starts: ["libdebuggerd_client: "], pattern: /^libdebuggerd_client: (?!started|done)/ },
  /** Its tenth and twelfth figures are how long reporting the ANR waited for two of system_server's locks, in ms. */
  "anr-durations": {
    starts: ["DurationsV"],
    pattern: /^DurationsV\d: (?<triggerUptime>\d{1,15}),(?:(?:-?\d+,){8}(?<windowLock>\d+),\d+,(?<activityLock>\d+),)?/,
  },
  /** In a bugreport, the title of its section names the resource. */
  pressure: {
    starts: ["some avg10=", "full avg10="],
    pattern: /^(?<scope>some|full) avg10=(?<avg10>[\d.]{1,8}) /,
    foundIn: /^PSI /,
  },
  "process-age": { starts: ["Process-Runtime: "], pattern: /: (?<ms>\d{1,15})$/ },
  "error-id": { starts: ["ErrorId: "], pattern: /: (?<id>[0-9a-f-]{36})/ },
  "dumped-activity": {
    starts: ["ACTIVITY "],
    pattern: /^ACTIVITY (?<package>[\w.]+)\/\S+ \w+ pid=(?<pid>\d+)/,
    foundIn: /^APP ACTIVITIES/,
  },
  "message-queue": { starts: ["Looper ("], pattern: /^Looper \((?<thread>.{1,80}), tid /, foundIn: /^APP ACTIVITIES/ },
  "head-barrier": {
    starts: ["Message 0: "],
    pattern:
      /when=-(?:(?<days>\d+)d)?(?:(?<hours>\d+)h)?(?:(?<minutes>\d+)m(?!s))?(?:(?<seconds>\d+)s)?\d*(?:ms)? barrier=/,
    foundIn: /^APP ACTIVITIES/,
  },
} satisfies Record<string, RemarkType>;
