// Some lines are written when a wait ends, and say how long it was.

import { isPresent, maxBy } from "../../base/collections.js";
import { TimeSpan } from "../../base/time.js";
import type { LogEventKind } from "../../log-lines/table.js";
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

/** The longest line of a kind by a thread that hung, if its wait fills half of the timeout or more. */
export function loggedDelay(facts: Facts, kind: LogEventKind): LoggedDelay | undefined {
  const { episode, evidence } = facts;
  if (episode.pid === null || episode.kind === "snapshot") return undefined;
  const { timedOut, timeoutMs } = evidence.span;
  const delays = evidence.lines(kind, { pid: episode.pid }).flatMap((line) => {
    const [victim, endMs] = [victimOf(line, facts), evidence.offsetOf(line)];
    if (victim === undefined || endMs === null || line.fields.delivery) return [];
    const overlapMs = timedOut.overlapMs(new TimeSpan(endMs - (line.durationMs ?? 0), endMs));
    return overlapMs >= timeoutMs / 2 ? [{ line, victim, overlapMs }] : [];
  });
  return maxBy(delays, ({ overlapMs }) => overlapMs);
}

/** The handler and the callback of a slow message. */
export function classesOf({ fields: { handler, callback } }: LogEvent): string[] {
  return [handler, callback].filter((name) => name !== "null").filter(isPresent);
}
