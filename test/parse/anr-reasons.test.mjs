import { expect, test } from "vitest";
import { anrReasonOf } from "../../src/log-lines/anr-reasons.ts";
import { TRIGGER_HINT } from "../../src/log-lines/trigger-words.ts";

test.each([
  ["Input dispatching timed out (a1 a/.B (server) is not responding. Waited 5001ms for FocusEvent)", "input"],
  ["Input dispatching timed out (Waiting because the focused window has not finished)", "input"],
  ["keyDispatchingTimedOut", "input"],
  ["input dispatching timedout", "input"],
  ["Input dispatching timed out (ActivityRecord{a1 u0 a/.B t7} does not have a focused window)", "no-focus"],
  ["Input dispatching timed out (Waiting because no window has focus but there is a focused application)", "no-focus"],
  ["ANR Broadcast of Intent { act=a.PICK }, waited 60001ms", "broadcast"],
  ["executing service com.example.notes/.Sync, waited 20001ms", "service"],
  [
    "Context.startForegroundService() did not then call Service.startForeground(): ServiceRecord{a}",
    "foreground-start",
  ],
  ["A foreground service of type dataSync did not stop within its timeout: a/.B", "foreground-stop"],
  ["ContentProvider not responding", "provider"],
  ["No response to onStopJob", "job"],
  ["Timed out while trying to bind", "job"],
  ["Process ProcessRecord{1a 4100:com.example.notes/u0a7} failed to complete startup", "startup"],
  ["App requested: Input dispatching timed out", "app-requested"],
  ["Blocked in handler on main thread (main)", null],
  ["executing service calls is slow", null],
])("%s is of the kind %s", (reason, kind) => {
  expect(anrReasonOf(reason)).toBe(kind);
  if (kind) expect(reason).toMatch(TRIGGER_HINT);
});
