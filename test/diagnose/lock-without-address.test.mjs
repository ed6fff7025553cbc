// The input is constructed.
import { expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";

test("a lock that has a name and no address is called by its name", async () => {
  const text = `*** WATCHDOG KILLING SYSTEM PROCESS: Blocked in handler on ui thread (android.ui)
    at OvenService.preheat(...)  - waiting to lock DoorLock\n`;
  const { summary } = await incidentOf({ text });
  expect(summary).toContain("for DoorLock");
  expect(summary).not.toContain("neither");
});
