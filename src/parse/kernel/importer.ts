import { hangMarkIn } from "../../log-lines/hang-marks.js";
import type { LogRecord } from "../../model/log.js";
import type { Line } from "../../model/source.js";
import type { ImportScope, LineImporter } from "../importer.js";
import { bareRecord } from "../logcat/formats.js";
import { splitKernelLine, withoutWriter } from "./prefix.js";

/** A log that was sent to the console has the kernel's time before each of its lines. */
const FROM_LOGCAT = /^(?:[VDIWEF][ /] ?)?(?:Watchdog|ActivityManager|am_anr) *[:(]/;

/** Drivers share other words with a hang's lines, such as "not responding". */
const NAMES_HANG = /watchdog|anr|blocked in/i;

/** Takes the text of a kernel line, which may be part of a task dump and a known message at once. */
function addKernelText(line: Line, record: LogRecord, { context, evidence, log, offerWords }: ImportScope): void {
  context.keeper.note(record.time);
  evidence.kernel.add(line, record.time, record.message);
  // A kernel log is long and is never skimmed, so only a block or the mark of a hang is read further.
  const { message } = record;
  if (log.addKernel(record) || !(log.isInBlock || NAMES_HANG.test(message) || hangMarkIn(message))) return;
  if (!offerWords({ ...record, time: null, tag: "kernel" })) context.unread.check(record, message);
}

/** MediaTek's logd gives a kernel line the pid of the task that was running. */
export function isKernelRecord({ pid, tag }: LogRecord, isInKernelLog: boolean): boolean {
  return pid === 0 || (isInKernelLog && !FROM_LOGCAT.test(`${tag}:`));
}

/** A record of `logcat -b kernel`. logd takes whatever stands before the message's first colon for its tag. */
export function asKernelRecord(record: LogRecord): LogRecord {
  const tag = withoutWriter(record.tag ?? "");
  const text = tag ? `${tag}:${tag === "task" ? "" : " "}${record.message}` : record.message;
  return { ...record, tag: null, message: withoutWriter(text.trim()) };
}

export function addLoggedKernelText(line: Line, record: LogRecord, scope: ImportScope): void {
  addKernelText(line, asKernelRecord(record), scope);
}

export const kernelLogImporter: LineImporter = {
  open: (scope) => ({
    add(line) {
      const split = splitKernelLine(line.content);
      if (!split || FROM_LOGCAT.test(split.text)) return false;
      scope.context.kinds.add("kernel");
      addKernelText(line, { ...bareRecord(line, null), time: split.time, message: split.text }, scope);
      return true;
    },
  }),
};

/** Task dumps whose prefix was trimmed off. */
export const bareKernelTaskImporter: LineImporter = {
  open: ({ evidence }) => ({ add: (line) => line.content !== "" && evidence.kernel.add(line, null, line.content) }),
};
