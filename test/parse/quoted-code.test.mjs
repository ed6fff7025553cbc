// Source code holds the words of a hang, and is none. All inputs are constructed.
import { expect, test } from "vitest";
import { captureOf } from "../support/analysis.mjs";
import { logText, record } from "../support/logs.mjs";

const log = logText([record(0, "Wifi", "scan done")]);
const unreadIn = async (notes) =>
  (await captureOf({ log, notes })).warnings.filter(({ kind }) => kind === "unread-hang");

test.each([
  '31\t    String text = "Blocked in handler on " + label + " (" + thread + ")";',
  'Probe.java:40:    Log.e(TAG, "*** WATCHDOG KILLING SYSTEM PROCESS: " + why);',
  '+    Slog.e(TAG, "*** GOODBYE!");',
  '  report.append("ANR in ").append(name);',
  '  ALOGW("Input dispatching timed out (%s)", why.c_str());',
  '  val text = String.format("ANR in %s", name)',
])("%j is no possible hang", async (line) => {
  expect(await unreadIn(line)).toEqual([]);
});

test.each([
  'the console showed "WATCHDOG KILLING" and then the logo',
  'it prints ("WATCHDOG KILLING") + a logo',
  'I added Log.e(TAG, "ANR in " + name); and now I see WATCHDOG KILLING',
])("%j still is one", async (line) => {
  expect(await unreadIn(line)).toHaveLength(1);
});
