// A crash is logged over several lines: one names the process, and another says why it died.

import { isTelling } from "../android/reading/origin.js";
import { SECOND } from "../base/time.js";
import type { Warning } from "../model/warning.js";
import type { LoggedLine } from "../parse/stretches/records.js";
import { CHIP_CRASH, CRASH_REASON } from "./gravity.js";
import type { PlacedLine } from "./hang-log.js";
import type { Logs } from "./logs.js";

const JAVA_HEAD = /^Process: ([\w.]+)\S*, PID: /;
const NATIVE_HEAD = /^pid: .{0,200}>>> ([^\s:]+)/;
const JAVA_FRAME = /^at ([\w$.<>-]{1,300}\([^)]{0,100}\))/;
/** The platform's collections, checks and system calls throw on behalf of their caller, as the runtime does. */
const THROWS_FOR_OTHERS = /^(?:android\.(?:os|util)|com\.android\.internal\.util)\./;
const MOST_STACK_LINES = 40;
/** The runtime logs the stacks of all threads between its abort message and the signal. */
const MOST_ABORT_LINES = 5000;
const COMMONEST_CLASS = /\b\d{1,9} of [\w.$[\]]{1,200}/;
/** From the signal to the tombstone. */
const ONE_CRASH_MS = 3 * SECOND;

/** The process that the head of a Java crash or of a tombstone names. */
export function crashedProcessIn({ tag, message }: Pick<LoggedLine, "tag" | "message">): string | undefined {
  return (tag === "AndroidRuntime" ? JAVA_HEAD.exec(message) : tag === "DEBUG" ? NATIVE_HEAD.exec(message) : null)?.[1];
}

export function isFatal({ level }: LoggedLine): boolean {
  return level === "F" || level === "A";
}

export function isFatalSignal({ message }: LoggedLine): boolean {
  return message.trim().startsWith("Fatal signal");
}

/** Of the kernel's lines on one chip's crash, that which gives the reason is the best, and then the first. */
function isBetterOnChip(other: LoggedLine, one: LoggedLine): boolean {
  if (![other, one].every(({ isKernel, message }) => isKernel && CHIP_CRASH.test(message))) return false;
  if (other.file !== one.file || Math.abs(other.line - one.line) > MOST_STACK_LINES) return false;
  const lead = Number(other.message.includes("reason")) - Number(one.message.includes("reason"));
  return (lead || one.line - other.line) > 0;
}

/** Whether `other` tells of the same crash as `one`, and says why. */
export function isBetterAccount(other: PlacedLine, one: PlacedLine): boolean {
  if (isBetterOnChip(other.line, one.line)) return true;
  const isReason = ({ line }: PlacedLine): boolean => line.tag === "DEBUG" && CRASH_REASON.test(line.message);
  const message = one.line.message.trim();
  return (
    isReason(other) &&
    !isReason(one) &&
    Math.abs((other.offsetMs ?? 0) - (one.offsetMs ?? 0)) <= ONE_CRASH_MS &&
    (isFatalSignal(one.line) || (isFatal(one.line) && other.line.message.includes(message)))
  );
}

function frameSentence(lines: readonly LoggedLine[]): string | undefined {
  const frames = lines
    .filter(({ tag, pid, tid }) => tag === lines[0]?.tag && pid === lines[0].pid && tid === lines[0].tid)
    .flatMap(({ message }) => JAVA_FRAME.exec(message.trim())?.[1] ?? []);
  const frame = frames.find(
    (each) =>
      !THROWS_FOR_OTHERS.test(each) && isTelling({ kind: "java", symbol: each.replace(/\(.*/, ""), library: "" }),
  );
  return frame && `The first frame outside the libraries is ${frame}`;
}

/** The runtime aborts for a full reference table with a dump of it, whose summary starts with the commonest class. */
function leakSentence(lines: readonly LoggedLine[], head: number): string | undefined {
  const pid = lines.find(({ line }) => line === head)?.pid;
  // The runtime logs the dump itself, and the tombstone repeats it as part of the abort message.
  const own = lines.filter((line) => isFatal(line) && (line.pid === pid || (line.tag === "DEBUG" && line.line > head)));
  const summary = own.findIndex(({ message }) => message.trimEnd().endsWith("Summary:"));
  const top = summary < 0 ? undefined : COMMONEST_CLASS.exec(own[summary + 1]?.message ?? "")?.[0];
  return top && `The table's summary starts with ${top}: find what makes these and never releases them`;
}

/** The first reading keeps only the head of a crash, so the warning of system_server's gets its telling line here. */
export async function withCrashDetail(warning: Warning, logs: Logs): Promise<Warning> {
  const { kind, file, line: head, message } = warning;
  if (kind !== "server-crash" || head === null) return warning;
  const isLeak = message.includes("reference table overflow");
  const [start, end] = isLeak ? [head - MOST_ABORT_LINES, head + MOST_ABORT_LINES] : [head, head + MOST_STACK_LINES];
  const stretches = logs.stretches.filter((each) => each.file === file && each.first <= end && each.last >= start);
  await logs.fetch(stretches);
  const lines = stretches.flatMap((each) => [...logs.linesOf(each)]).filter(({ line }) => line >= start && line <= end);
  const detail = isLeak ? leakSentence(lines, head) : frameSentence(lines);
  return detail ? { ...warning, message: `${message}. ${detail}` } : warning;
}
