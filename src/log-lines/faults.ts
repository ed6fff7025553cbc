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
  },
  "low-memory": {
    shapes: [{ tags: ["lowmemorykiller", "lmkd"], pattern: /^Kill/ }],
    retention: "plentiful",
    scope: "device",
    says: () => "low memory kill",
  },
} satisfies Record<string, LineType>;
