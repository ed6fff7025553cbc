// The lines that say what is wrong elsewhere on the device.

import type { LineType } from "./line-type.js";
import { CRASH_FRAME, CRASH_SIGNAL, CRASHED_PROCESS } from "./process-remarks.js";

const SERVICE_TAGS = [
  "hwservicemanager",
  "servicemanager",
  "vndservicemanager",
  "vndksupport",
  "HidlServiceManagement",
  "ServiceManagement",
  "LegacySupport",
];

/** How init says that it did not start a service: for a class, a control message or a command of an .rc file. */
const NOT_STARTED = String.raw`^(?:(?:Control message: )?Could not (?:ctl\.\w*)?start|Command '\w*start .{0,400} failed: )`;

export const FAULT_LINES = {
  /** The group that matches says what went wrong. `pid` and `program` are of the process that it went wrong in. */
  "service-fault": {
    shapes: [
      { starts: ["CANNOT LINK"], pattern: /^CANNOT LINK EXECUTABLE(?: "(?<program>[^"]+)")?:? ?(?<link>.*)/ },
      {
        starts: ["Fatal signal"],
        pattern:
          /^Fatal signal \d+ \((?<signal>\w+)\)(?!.*\(system_server\)$)(?:.{0,200}\bpid (?<pid>\d+) \((?<thread>[^)]+)\))?/,
      },
      { starts: ["Abort message"], pattern: /^Abort message: '?(?<abort>.*?)'?$/ },
      { tags: ["DEBUG"], pattern: CRASHED_PROCESS },
      { starts: ["Could not register", "Could not get pass", "Failed to register"], pattern: /(?<error>.*)/ },
      // init itself sends signals 9 and 15, as when it restarts the daemons with system_server.
      {
        tags: ["init"],
        pattern:
          /^Service '(?<program>[^']+)' \(pid (?<pid>\d+)\) (?<exit>exited with status [1-9]\d*|(?:received|killed by) signal (?!9\b|15\b)\d+)/,
      },
      {
        tags: ["init"],
        pattern: new RegExp(`${NOT_STARTED}.{0,700}(?<label>incorrect label or no domain transition)`),
      },
      {
        tags: ["init"],
        pattern: new RegExp(String.raw`(?:${NOT_STARTED}.{0,400}|^)[Cc]annot (?:find |execve?\()'(?<noFile>[^']+)'`),
      },
      { tags: ["init"], pattern: /^(?:Control message: )?Could not (?<noStart>find|ctl\.\w*start|start)/ },
      // The requester's side of the same, which is in logcat where init's is only in the kernel's log.
      { starts: ['Unable to set property "ctl.'], pattern: /^Unable to set property "ctl\.(?<noStart>\w*start)"/ },
      { tags: ["init"], pattern: /^Service '(?<program>[^']+)' (?<error>(?:failed to|could not) (?:set up|enter).*)/ },
      {
        tags: ["init"],
        pattern: /^(?:critical process|(?:process with )?updatable \w+) '(?<program>[^']+)' (?<exit>exited \d+ times)/,
      },
      { tags: SERVICE_TAGS, pattern: /(?<link>dlopen failed.*|[Cc]ould not load.*|could not find symbol.*)/ },
      { tags: SERVICE_TAGS, pattern: /(?<refused>must be in VINTF)/ },
      { tags: SERVICE_TAGS, pattern: /(?<undeclared>Cannot find entry|Could not find .{1,200} in the VINTF manifest)/ },
      { tags: SERVICE_TAGS, pattern: /(?<noStart>was unable to)/ },
      { tags: SERVICE_TAGS, pattern: /(?<asked>could not be found|is not registered)/ },
      { tags: SERVICE_TAGS, pattern: /(?<error>[Cc]ould not (?:find|register|get).*)/ },
      { tags: ["SELinux"], pattern: /^avc: +denied +\{ (?<denied>add|find) \}(?!.*permissive=1)/ },
    ],
    retention: "plentiful",
    reach: "lingering",
  },
  /** How far a service got, where nothing went wrong. */
  "service-step": {
    shapes: [
      { tags: ["init"], pattern: /^(?<started>[Ss]tarting) service '(?<program>[^']+)'/ },
      // From Android 14.
      { tags: ["init"], pattern: /^\.\.\. started service '(?<program>[^']+)' has pid (?<pid>\d+)/ },
      { tags: ["servicemanager"], pattern: /Found (?<declared>\S+) in \w+ VINTF manifest/ },
    ],
    retention: "plentiful",
    reach: "lingering",
  },
  /** The further lines of a crash report, which mean something only under its head. */
  "crash-detail": {
    shapes: [
      { tags: ["DEBUG"], pattern: CRASH_SIGNAL },
      { tags: ["DEBUG"], pattern: CRASH_FRAME },
    ],
    retention: "plentiful",
    reach: "lingering",
  },
  /** With `distress`, lmkd says that it killed for more than a low watermark. */
  "low-memory": {
    shapes: [
      {
        tags: ["lowmemorykiller", "lmkd"],
        pattern:
          /^Kill(?:\w* '(?<name>[^']{1,200})' \(\d+\).{0,80}?to free (?<kb>\d+)kB(?:.{0,60}? (?<swapKb>\d+)kB swap)?)?(?:.{0,300}?reason: (?<distress>.{0,160}?(?:thrashing|not responding|swap).{0,80}))?/,
      },
    ],
    retention: "plentiful",
    scope: "device",
    says: () => "low memory kill",
  },
  /** What a process holds, by the activity manager's sampling or the kernel's OOM killer. */
  "memory-size": {
    shapes: [
      { tags: ["am_pss"], pattern: /^\[\d+,\d+,(?<name>[^,]{1,200}),(?<bytes>\d+)/ },
      {
        kernel: true,
        pattern: /\bKilled process \d+ \((?<name>(?!system_server).{1,32})\) total-vm:\d+kB, anon-rss:(?<kb>\d+)kB/,
      },
      // A row of the OOM killer's table, if it is large. The pid in brackets may have been taken for a prefix.
      {
        kernel: true,
        pattern: /^(?:\[ *\d+\] +)?\d+ +\d+ +\d+ +(?<pages>\d{5,9})(?: +\d+){2,6} +-?\d{1,4} (?<name>\S.{0,15})$/,
      },
    ],
    retention: "plentiful",
    reach: "lingering",
  },
  "lmkd-stuck": {
    shapes: [{ tags: ["lowmemorykiller", "lmkd"], pattern: /^lmkd watchdog timed out/ }],
    retention: "plentiful",
    scope: "device",
    says: () => "lmkd itself was stuck",
  },
  /** lmkd's record of a kill, with /proc/meminfo at that moment, in kB. From Android 13 it ends with PSI. */
  "kill-info": {
    shapes: [
      {
        tags: ["killinfo"],
        pattern:
          /^\[(?:-?\d+,){12}(?<swapTotal>\d+),(?<swapFree>\d+),(?:.{0,400},(?<memorySome>\d+\.\d+),(?<memoryFull>\d+\.\d+)(?:,\d+\.\d+){3}\]$)?/,
      },
    ],
    retention: "plentiful",
    reach: "lingering",
  },
  paging: {
    shapes: [{ kernel: true, pattern: /\b(?:filemap_fault|do_swap_page|try_to_free_pages)\+0x/ }],
    retention: "plentiful",
    reach: "aftermath",
  },
  "storage-error": {
    shapes: [
      {
        kernel: true,
        pattern:
          /I\/O error,? (?:on )?dev|ufshcd_(?:abort|err_handler|check_errors|eh_\w+reset_handler)\b(?!\+)|\bufs\w{0,3}: (?!ufshcd_(?:read|query)|__ufshcd_query).{0,100}(?:[Tt]imeout|timed.?out|(?:link|hibern8|reset|OCS|UIC|uic|pwr).{0,60}(?:fail|err)|[Ff]atal)|mmc\d: .{0,40}(?:[Tt]imeout|timed out|error -\d)|mmcblk\d\w{0,6}: (?:error|timed out)|EXT4-fs error|F2FS-fs .{0,60}(?:[Cc]orrupt|[Ii]nconsistent|stop_checkpoint)|nvme.{0,40} timeout/,
      },
    ],
    retention: "plentiful",
    scope: "device",
    says: () => "storage error",
  },
  /** audioserver's TimeCheck abort: each thread waits for the next. */
  "mutex-chain": {
    shapes: [{ starts: ["analysis "], pattern: /mutex wait chain \[ (?<detail>[^\]]{1,400}) \]/ }],
    retention: "plentiful",
    reach: "aftermath",
  },
  /** The same abort names the audio HAL's processes, whose tombstones it has asked for. */
  "audio-hal-pids": {
    shapes: [{ starts: ["HAL pids"], pattern: /^HAL pids \[ (?<detail>\d[\d ]{0,60}) \]/ }],
    retention: "plentiful",
    reach: "during",
  },
  /** llkd's findings short of a panic. It names a process and the `symbol` that it stayed in, or kills that of a `tid`. */
  livelock: {
    shapes: [
      { tags: ["livelock"], pattern: /^Found (?<symbol>\S{1,100}) in stack for pid (?<pid>\d+)/ },
      {
        tags: ["livelock"],
        pattern: /^[A-Y] (?<seconds>[\d.]{1,12})s (?<pid>\d+)->(?<tid>\d+) .{1,80} \[kill\]/,
      },
    ],
    retention: "plentiful",
    reach: "aftermath",
  },
  /** A semaphore has no owner, so this makes no link of a chain. */
  "semaphore-holder": {
    shapes: [
      {
        kernel: true,
        pattern: /task .{1,32}:(?<waiter>\d+) blocked on a semaphore likely last held by task (?<detail>.{1,32}:\d+)/,
      },
    ],
    retention: "plentiful",
  },
  "kernel-lock-owner": {
    shapes: [
      {
        kernel: true,
        pattern:
          /task (?<waiterName>.{1,32}):(?<waiter>\d+) (?:is |<\w+> )?blocked on an? (?<lock>mutex|rw-semaphore) likely owned by task .{1,32}:(?<owner>\d+)/,
      },
    ],
    retention: "plentiful",
  },
} satisfies Record<string, LineType>;
