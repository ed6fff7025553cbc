// The lines that say when system_server and the kernel lived, when dumps were taken, and which hangs Android recorded.

import type { LineType } from "./line-type.js";
import type { RemarkType } from "./remark-type.js";

/** Any but an ANR's. */
const EXIT_REASON = String.raw`process=(?<process>\S{1,200}) reason=(?!6 )\d+ \((?<exitReason>[A-Z_ ]+(?:\([A-Z]+\))?)\)`;

export const LIFECYCLE_LINES = {
  "dump-file": {
    shapes: [{ starts: ["Dumping to"], pattern: /^Dumping to \/data\/anr\/anr_(?<detail>[\d-]+)/ }],
    retention: "setting",
  },
  "pre-dump": {
    shapes: [{ starts: ["Pre-dump for"], pattern: /^Pre-dump for unresponsive/ }],
    retention: "rare",
    scope: "device",
    says: () => "the window manager dumped system_server, as a lock was held when input timed out",
  },
  "server-start": {
    shapes: [{ starts: ["Entered the"], pattern: /^Entered the Android system server!/ }],
    retention: "setting",
    reach: "aftermath",
    says: () => "system_server restarted",
  },
  /** zygote starts anew only with system_server. An event log has this line, and not those above and below. */
  "zygote-start": {
    shapes: [{ tags: ["boot_progress_start"], pattern: /^\d+$/ }],
    retention: "setting",
    reach: "aftermath",
    says: () => "zygote restarted",
  },
  /** system_server logs each of these once, as it starts. */
  "boot-step": {
    shapes: [
      {
        tags: [
          "system_run",
          "pms_start",
          "pms_system_scan_start",
          "pms_data_scan_start",
          "pms_scan_end",
          "pms_ready",
          "ams_ready",
          "enable_screen",
        ].map((step) => `boot_progress_${step}`),
        pattern: /^\d+$/,
      },
    ],
    retention: "setting",
  },
  "server-exit": {
    shapes: [{ starts: ["Exit zygote"], pattern: /^Exit zygote because system server \((?:pid )?(?<detail>\d+)\)/ }],
    retention: "setting",
  },
  /** The Watchdog's last act, and that of a process that has crashed. */
  "self-kill": {
    shapes: [{ starts: ["Sending signal"], pattern: /^Sending signal\. PID: (?<writer>\d{1,9}) SIG: 9$/ }],
    retention: "setting",
  },
  /** Its detail is the thread. A native crash has a `signal`; the Watchdog's own SIGKILL is never logged so. `oom` is the kernel's kill. */
  "server-crash": {
    shapes: [
      { starts: ["*** FATAL EXCEPTION"], pattern: /^\*\*\* FATAL EXCEPTION IN SYSTEM PROCESS: ?(?<detail>.*)/ },
      {
        starts: ["Fatal signal"],
        pattern:
          /^Fatal signal \d+ \((?<signal>SIG\w+)\).{0,200} in tid \d+ \((?:(?<detail>.{1,32})\), pid (?<pid>\d+) \()?system_server\)$/,
      },
      { kernel: true, pattern: /\b(?<oom>Killed) process (?<pid>\d+) \(system_server\) total-vm/ },
    ],
    retention: "setting",
    says: ({ fields }) =>
      fields?.oom ? "the kernel killed system_server for lack of memory" : "system_server crashed",
  },
  /** What a crashing process threw, and each of its causes. */
  exception: {
    shapes: [
      {
        tags: ["AndroidRuntime"],
        pattern: /^(?<cause>Caused by: )?(?<detail>[a-z]\w*(?:\.\w+){0,20}\.[\w$]*(?:Exception|Error))(?::|$)/,
      },
    ],
    retention: "plentiful",
  },
  "blocked-state": {
    shapes: [{ starts: ["sysrq: ", "SysRq : "], pattern: /^(?:sysrq: |SysRq : ){1,2}Show Blocked State/ }],
    retention: "setting",
  },
  "crash-loop-reset": {
    shapes: [{ starts: ["Fatal reset"], pattern: /^Fatal reset to escape the system_server crashing loop/ }],
    retention: "setting",
    says: () => "the Watchdog panicked the kernel to escape repeated kills of system_server",
  },
  "livelock-panic": {
    shapes: [
      { tags: ["livelock"], pattern: /^[A-Z] \S{1,30} \d+->(?<pid>\d+)->(?<tid>\d+) (?<detail>.{1,80}) \[panic\]/ },
      { starts: ["sysrq: ", "SysRq : "], pattern: /^(?:sysrq: |SysRq : ){1,2}Trigger a crash : 'livelock/ },
    ],
    retention: "setting",
    says: ({ detail }) =>
      `llkd panicked the kernel, as ${detail || "a thread"} made no progress and could not be killed`,
  },
  /** An exit record, as an app logs it. */
  "other-exit": {
    shapes: [{ starts: ["ApplicationExitInfo("], pattern: new RegExp(`^.{0,400}? ${EXIT_REASON}`) }],
    retention: "rare",
  },
  /** The car watchdog's limit is on what an app writes to storage. */
  "resource-overuse": {
    shapes: [
      {
        starts: ["Disabled package '"],
        pattern: /^Disabled package '(?<detail>[\w.]{1,200})' on user \d+ until used due to resource overuse/,
      },
    ],
    retention: "rare",
  },
  /** Any other line that system_server wrote shortly before its Watchdog spoke. */
  activity: { shapes: [], retention: "rare" },
  /** The last line of a system_server whose Watchdog spoke. */
  "last-seen": { shapes: [], retention: "setting" },
} satisfies Record<string, LineType>;

export const LIFECYCLE_REMARKS = {
  "critical-log": { starts: ["--- CriticalEventLog"], pattern: /^--- CriticalEventLog ---/ },
  "critical-event": {
    starts: ["events <", "anr <", "watchdog <", "half_watchdog <"],
    pattern: /^(?<opens>\w+) <$/,
  },
  "critical-field": {
    starts: ["timestamp_ms: ", "window_ms: ", "pid: ", 'process: "', 'subject: "'],
    pattern: /^(?<key>\w+): (?:(?<number>\d{1,15})|"(?<text>.*)")$/,
  },
  // Older releases print each field of an exit record on a line of its own.
  "exit-time": {
    starts: ["timestamp="],
    pattern: /^timestamp=(?<time>\d{4}-\d\d-\d\d [\d:.]{8,12})(?: pid=(?<pid>\d{1,9}) |$)/,
    foundIn: /^activity$/,
  },
  "exit-pid": { starts: ["pid="], pattern: /^pid=(?<pid>\d{1,9})$/, foundIn: /^activity$/ },
  "exit-reason": {
    starts: ["process=", "reason=6 "],
    pattern: /^(?:process=(?<process>[\w.:/-]{1,200})(?: |$))?(?:(?<anr>reason=6 \(ANR\))|$)/,
    foundIn: /^activity$/,
  },
  "other-exit-reason": { starts: ["process="], pattern: new RegExp(`^${EXIT_REASON}`) },
  "exit-description": {
    starts: ["importance=", "description="],
    pattern: /\bdescription=(?<description>.*?)(?: state=.*?(?: trace=(?<trace>\/[\w./-]+))?)?$/,
  },
  "exit-trace": { starts: ["trace=/"], pattern: /^trace=(?<trace>[\w./-]+)$/ },
} satisfies Record<string, RemarkType>;
