// Some lines are written when a wait ends, and say how long it was.

import { classOf } from "../../android/frames.js";
import { checkerOf, MONITOR_THREADS } from "../../android/releases.js";
import { isPresent, maxBy } from "../../base/collections.js";
import { elapsed, TimeSpan } from "../../base/time.js";
import { isWatchdogKind } from "../../episodes/episode.js";
import type { LogEventKind } from "../../log-lines/table.js";
import { hasStack } from "../../model/dump.js";
import type { LogEvent } from "../../model/log.js";
import type { Facts } from "../facts.js";

export interface LoggedDelay {
  line: LogEvent;
  /** The name of the thread that waited. */
  victim: string;
}

/** Which victim a line is about. A kill block has no thread ids, so there the method that waited ties them. */
function victimOf({ kind, detail, tid, fields }: LogEvent, { episode, heads, hang }: Facts): string | undefined {
  const head = hang?.start === "victim" ? hang.chain.nodes[0] : undefined;
  const names = episode.kind === "anr" ? ["main"] : heads;
  if (kind === "slow-message") return names.find((name) => name === detail);
  if (tid === episode.pid) return names.find((name) => name === "main");
  const isHead = head?.sysTid
    ? head.sysTid === tid
    : fields.waits !== undefined && fields.waits === head?.java[0]?.symbol;
  return isHead ? head?.name : undefined;
}

/** With no stack to go by, a checker is known by the monitor that it waited in, or by its thread. */
function checkerWaitingIn(line: LogEvent, { episode, evidence, heads, monitors }: Facts): string | undefined {
  const { waits = "" } = line.fields;
  if (waits.endsWith(".monitor")) {
    // With no subject the heads are only inferred, and may leave this checker out.
    if (!episode.subject && !heads.some((name) => MONITOR_THREADS.has(name))) return "The Watchdog's monitor thread";
    const isNamed = monitors.length === 0 || monitors.includes(classOf(waits));
    return isNamed ? heads.find((name) => MONITOR_THREADS.has(name)) : undefined;
  }
  if (line.tid === null) return undefined;
  const writer = { pid: episode.pid, tid: line.tid };
  const naming = [...evidence.lines("lock-sample", writer), ...evidence.lines("slow-message", writer)];
  const name = line.tid === episode.pid ? "main" : naming.find(({ tid }) => tid === line.tid)?.detail;
  return name && (heads.length > 0 ? heads.includes(name) : checkerOf(name)) ? name : undefined;
}

/** The checker whose wait for a lock went on through the early dump or OVERDUE. */
function unseenCheckerOf(line: LogEvent, wait: TimeSpan, facts: Facts): string | undefined {
  const { episode, hang } = facts;
  if (line.kind !== "contention" || !isWatchdogKind(episode.kind) || (hang && hasStack(hang.end))) return undefined;
  const spansRound = wait.contains(0) || wait.contains(elapsed(episode.time, episode.earlyAt));
  return spansRound ? checkerWaitingIn(line, facts) : undefined;
}

/** The longest line of a kind by a thread that hung, if its wait fills half of the timeout or more. */
export function loggedDelay(facts: Facts, kind: LogEventKind): LoggedDelay | undefined {
  const { episode, evidence } = facts;
  if (episode.pid === null || episode.kind === "snapshot") return undefined;
  const { timedOut, timeoutMs } = evidence.span;
  const delays = evidence.lines(kind, { pid: episode.pid }).flatMap((line) => {
    const endMs = evidence.offsetOf(line);
    if (endMs === null || line.fields.delivery) return [];
    const wait = new TimeSpan(endMs - (line.durationMs ?? 0), endMs);
    const overlapMs = timedOut.overlapMs(wait);
    if (overlapMs < timeoutMs / 2) return [];
    const victim = victimOf(line, facts) ?? unseenCheckerOf(line, wait, facts);
    return victim === undefined ? [] : [{ line, victim, overlapMs }];
  });
  return maxBy(delays, ({ overlapMs }) => overlapMs);
}

/** The handler and the callback of a slow message. */
export function classesOf({ fields: { handler, callback } }: LogEvent): string[] {
  return [handler, callback].filter((name) => name !== "null").filter(isPresent);
}
