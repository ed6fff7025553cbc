// The lines that say what is wrong elsewhere on the device.

import type { LineType } from "./line-type.js";
import { CRASHED_PROCESS } from "./process-remarks.js";

const SERVICE_TAGS = [
  "hwservicemanager",
  "servicemanager",
  "vndksupport",
  "HidlServiceManagement",
  "ServiceManagement",
  "LegacySupport",
];

export const FAULT_LINES = {
  /** The group that matches says what went wrong. `pid` and `program` are of the process that it went wrong in. */
  "service-fault": {
    shapes: [
      { starts: ["CANNOT LINK"], pattern: /^CANNOT LINK EXECUTABLE(?: "(?<program>[^"]+)")?:? ?(?<link>.*)/ },
      {
        starts: ["Fatal signal"],
        pattern: /^Fatal signal \d+ \((?<signal>\w+)\)(?:.{0,200}\bpid (?<pid>\d+) \((?<thread>[^)]+)\))?/,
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
        pattern: /^Could not (?:ctl\.)?start.{0,400}(?<label>incorrect label or no domain transition)/,
      },
      {
        tags: ["init"],
        pattern: /^(?:Could not (?:ctl\.)?start.{0,200}: )?[Cc]annot (?:find |execve?\()'(?<noFile>[^']+)'/,
      },
      { tags: ["init"], pattern: /^(?:Control message: )?Could not (?<noStart>find|ctl\.|start)/ },
      { tags: ["init"], pattern: /^process with updatable components '(?<program>[^']+)' (?<exit>exited \d+ times)/ },
      { tags: SERVICE_TAGS, pattern: /(?<link>dlopen failed.*|[Cc]ould not load.*)/ },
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
      { tags: ["servicemanager"], pattern: /Found (?<declared>\S+) in \w+ VINTF manifest/ },
    ],
    retention: "plentiful",
    reach: "lingering",
  },
  /** With `distress`, lmkd says that it killed for more than a low watermark. */
  "low-memory": {
    shapes: [
      {
        tags: ["lowmemorykiller", "lmkd"],
        pattern: /^Kill(?:.{0,300}?reason: (?<distress>.{0,160}?(?:thrashing|not responding|swap).{0,80}))?/,
      },
    ],
    retention: "plentiful",
    scope: "device",
    says: () => "low memory kill",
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
          /I\/O error,? (?:on )?dev|ufshcd_(?:abort|err_handler|eh_\w+reset_handler)|mmc\d: .{0,40}(?:[Tt]imeout|timed out|error -\d)|mmcblk\d\w{0,6}: (?:error|timed out)|EXT4-fs error|F2FS-fs .{0,60}(?:[Cc]orrupt|[Ii]nconsistent|stop_checkpoint)|nvme.{0,40} timeout/,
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
