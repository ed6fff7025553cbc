// Builds hangs whose logs hold leads. Everything made here is constructed.
import { APP, anrFile, anrLog, appMain } from "./apps.mjs";
import { calls, MESSAGE, watched } from "./dumps.mjs";
import { record } from "./logs.mjs";

/** A call to a HAL that no table knows. */
export const CALLS_FAN = calls("vendor.acme.hardware.fanctl.IFanctl", "setSpeed");
export const STUCK_IN_FAN = [
  watched("android.io", [...CALLS_FAN, "com.android.server.CoolingService.apply", ...MESSAGE]),
];

export const logs = (at, level, tag, message, pid = 700, tid = pid) => record(at, tag, message, { pid, tid, level });
export const byMain = (at, level, tag, message) => logs(at, level, tag, message, APP.pid);
export const FAN_STALL = logs(-6, "E", "AcmeFanctlHal", "mailbox 3: no response from the controller");

/** Lines that have nothing to do with any hang, evenly spread over these seconds. */
export const filler = (total, from, to) =>
  Array.from({ length: total }, (_, index) =>
    logs(from + ((to - from) * index) / total, "I", "Weather", `tile ${index} is fresh ${"~".repeat(200)}`, 3300),
  );

export const anrFiles = (records, stack = CALLS_FAN) => ({ anr: anrFile([appMain(stack)]), log: anrLog(records) });
