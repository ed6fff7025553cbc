// Owners of native and kernel locks, which no stack shows but two kinds of log line state.

import type { ActivityKind } from "../android/activities.js";
import { activityOf, isIdle } from "../android/activity.js";
import type { Thread } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";
import { evidenceAt } from "../report/evidence.js";
import type { Edge } from "./edge.js";
import type { Moment, StatedWait } from "./moment.js";

const CHAIN_MEMBER = /(\d+)(?: \(by ([^)]+)\))?/g;
const MAY_WAIT_FOR_OWNER = new Set<ActivityKind>(["native-wait", "blocking-wait", "disk", "page-fault", "unknown"]);

export function statedWaitsIn(event: LogEvent): StatedWait[] {
  const { waiterName, waiter, owner, lock } = event.fields;
  if (event.kind === "kernel-lock-owner") {
    const waiting = { sysTid: Number(waiter), name: waiterName };
    return [
      { kind: "kernel-lock", waiter: waiting, ownerSysTid: Number(owner), what: `a kernel ${lock}`, quote: event },
    ];
  }
  const members = [...event.detail.matchAll(CHAIN_MEMBER)];
  return members.slice(1).map(([, sysTid, held], index) => ({
    kind: "native-mutex",
    waiter: { sysTid: Number(members[index]?.[1]) },
    ownerSysTid: Number(sysTid),
    what: !held || held === "join" ? "a thread" : held,
    quote: event,
  }));
}

/** The line is from another moment than the dump, so the thread must still be in such a wait. */
export function statedEdge(thread: Thread, moment: Moment): Edge | undefined {
  const stated = moment.statedWaitOf(thread);
  if (!stated || !MAY_WAIT_FOR_OWNER.has(activityOf(thread).kind)) return undefined;
  const { kind, what, ownerSysTid, quote } = stated;
  const to = moment.threadAt(kind === "native-mutex" ? moment.dumpOf(thread).pid : null, ownerSysTid);
  if (!to || isIdle(to)) return undefined;
  const says =
    kind === "kernel-lock"
      ? `the kernel names ${to.name} as the likely owner of the lock that ${thread.name} waits for`
      : "the abort message names the thread that each waits for";
  return { kind, to, inferred: true, what, proof: [evidenceAt(quote, says)] };
}
