// The lines that say what is wrong elsewhere on the device.

import type { LineType } from "./line-type.js";

export const FAULT_LINES = {
  "service-fault": {
    shapes: [
      {
        starts: [
          "CANNOT LINK",
          "Fatal signal",
          "Abort message",
          "Could not register",
          "Could not get pass",
          "Failed to register",
        ],
        pattern: /(?<detail>.*)/,
      },
      {
        tags: ["init"],
        pattern:
          /^(?:Service .{1,200}(?:exited with status [1-9]|received signal|killed by signal)|Control message: Could not|Could not (?:ctl\.|start)|[Cc]annot (?:find|execv)|process with updatable)/,
      },
      {
        tags: [
          "hwservicemanager",
          "servicemanager",
          "vndksupport",
          "HidlServiceManagement",
          "ServiceManagement",
          "LegacySupport",
        ],
        pattern:
          /Cannot find entry|[Cc]ould not (?:be found|find|load|register|get)|was unable to|dlopen|must be in VINTF|is not registered/,
      },
      { tags: ["SELinux"], pattern: /^avc: +denied +\{ add \}/ },
    ],
    retention: "plentiful",
    reach: "lingering",
  },
  "low-memory": {
    shapes: [{ tags: ["lowmemorykiller", "lmkd"], pattern: /^Kill/ }],
    retention: "plentiful",
    scope: "device",
    says: () => "low memory kill",
  },
  /** lmkd's record of a kill, with /proc/meminfo at that moment, in kB. */
  "kill-info": {
    shapes: [{ tags: ["killinfo"], pattern: /^\[(?:-?\d+,){12}(?<swapTotal>\d+),(?<swapFree>\d+),/ }],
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
