// The logs are constructed.
import { expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { logText, record } from "../support/logs.mjs";

const SUBJECT = "Blocked in monitor com.android.server.am.ActivityManagerService on foreground thread (android.fg)";
const logWith = (pid, format) =>
  logText(
    [
      record(0, "ActivityManager", "Hanging system process at request of pid 6100", { pid }),
      record(70, "Watchdog", `*** WATCHDOG KILLING SYSTEM PROCESS: ${SUBJECT}`, { level: "W" }),
    ],
    format,
  );

test.each(["threadtime", "tag"])("with no stack, a request to hang is told in %s", async (format) => {
  const { summary, evidence } = await incidentOf({ log: logWith(1200, format) });
  expect(summary).toContain("`am hang`");
  expect(evidence.filter(({ text }) => text.includes("Hanging system"))).toHaveLength(1);
});

test("a request to another system_server is not", async () => {
  expect((await incidentOf({ log: logWith(900) })).summary).not.toContain("am hang");
});
