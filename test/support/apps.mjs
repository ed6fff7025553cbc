// Builds an app's ANR. Everything made here is constructed.
import { IDLE, javaDump, MESSAGE, thread } from "./dumps.mjs";
import { anrRecords, logText, record } from "./logs.mjs";

export const APP = { pid: 5200, name: "org.demo.atlas" };
export const INPUT = "Input dispatching timed out (Waited 5001ms for MotionEvent)";

export const appMain = (stack, more) => thread("main", 1, [...stack, "org.demo.atlas.Screen.onTap", ...MESSAGE], more);
export const IDLE_MAIN = thread("main", 1, IDLE);
export const worker = (name, tid, stack, more) => thread(name, tid, [...stack, "java.lang.Thread.run"], more);

/** A line that the app's main thread wrote, `at` seconds from the ANR. */
export const mainLogs = (at, tag, message) => record(at, tag, message, { pid: APP.pid, tid: APP.pid });

/** The ANR is at second 0. `head` goes above the threads, where the runtime prints its figures. */
export function anrFile(threads, { reason = INPUT, head = "", at = 0.5, app = APP } = {}) {
  const dump = javaDump({ ...app, at }, threads).replace("DALVIK THREADS", `${head}DALVIK THREADS`);
  return `Subject: ${reason}\n${dump}`.replace(":userdebug/test-keys", ":user/release-keys");
}

export function anrLog(records = [], { reason = INPUT, load } = {}) {
  return logText([...anrRecords(0, { ...APP, reason, load }), ...records].sort((a, b) => a.at - b.at));
}
