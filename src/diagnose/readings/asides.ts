// What the device says elsewhere of the threads and processes on a hang's chain. Each is a lead, and names no cause.

import { callMadeBy } from "../../android/binder-calls.js";
import { isSystemServer } from "../../android/threads.js";
import { isPresent, maxBy } from "../../base/collections.js";
import type { Thread } from "../../model/dump.js";
import type { LogEvent, Remark } from "../../model/log.js";
import type { Facts } from "../facts.js";
import { bugreportDuring, hangAge } from "./age.js";

function threadsOnChain({ hang }: Facts): Thread[] {
  return hang ? [...hang.chain.nodes, ...hang.onward] : [];
}

/** The process that hung, those on its chain, and those that the chain's calls went to. */
function pidsOnChain(facts: Facts): Set<number> {
  const { episode, hang } = facts;
  const others = threadsOnChain(facts).flatMap((thread) => [
    hang?.graph.moment.dumpOf(thread).pid,
    hang?.graph.edgeOf(thread)?.peerPid,
  ]);
  return new Set([episode.pid, ...others].filter(isPresent));
}

/** The lines of a kind that name a process on the chain by its `pid`. */
export function linesAboutChain(kind: "called-while-frozen" | "livelock", facts: Facts): LogEvent[] {
  const lines = facts.evidence.lines(kind);
  const pids = lines.length > 0 ? pidsOnChain(facts) : new Set();
  return lines.filter(
    (line) => pids.has(Number(line.fields.pid)) && facts.evidence.isInLifeOf(Number(line.fields.pid), line),
  );
}

/** The kernel's word that oneway calls piled up at a process on the chain. */
export function onewayBacklog(facts: Facts): LogEvent | undefined {
  return facts.evidence.lines("oneway-backlog").findLast(({ detail }) => pidsOnChain(facts).has(Number(detail)));
}

export function semaphoreHolder({ evidence, end }: Facts): LogEvent | undefined {
  return evidence.lines("semaphore-holder").findLast(({ fields }) => Number(fields.waiter) === end?.thread.sysTid);
}

/** Where a bugreport that was begun during the hang found the chain's last thread asleep, unless that is known or ordinary. */
export function channelAtBugreport({ evidence, episode, hang }: Facts): Remark | undefined {
  const report = bugreportDuring(evidence);
  if (!report || hang?.cleared || hang?.end.kernel.length) return undefined;
  const tid = hang ? hang.end.sysTid : episode.kind === "anr" ? episode.pid : null;
  return evidence.whole.remarks
    .all("wait-channel")
    .find(({ file, fields }) => file === report.file && Number(fields.tid) === tid);
}

/** A process on the chain that such a bugreport found frozen. */
export function frozenAtBugreport(facts: Facts): { at: Remark; pid: number } | undefined {
  const cgroups = bugreportDuring(facts.evidence) ? facts.evidence.whole.remarks.all("frozen-cgroup") : [];
  const pids = cgroups.length > 0 ? pidsOnChain(facts) : new Set();
  return cgroups
    .map((at) => ({ at, pid: Number(/\/pid_(\d+)\//.exec(at.file)?.[1]) }))
    .find(({ pid }) => pids.has(pid));
}

function isOfMessage({ fields: { thread, handler, message } }: Remark, { name, java }: Thread): boolean {
  // A posted task is counted under its own class, and any other message under its number.
  const entry = message?.startsWith("0x") ? `${handler}.handleMessage` : `${message}.run`;
  return thread === name && java.some(({ symbol }) => symbol === entry);
}

function isOfCall({ fields: { server = "", method = "" } }: Remark, thread: Thread): boolean {
  const call = callMadeBy(thread);
  return (
    thread.java.some(({ symbol }) => symbol === `${server}.${method}`) ||
    Boolean(call?.methods.includes(method) && server.includes(call.service))
  );
}

/** system_server's totals for a message or a call on the chain, if the longest would have filled half of the timeout. */
export function slowTotal(facts: Facts): Remark | undefined {
  const { evidence, episode, hang } = facts;
  const { remarks } = evidence.whole;
  const isLong = ({ fields }: Remark): boolean => Number(fields.longestMs) >= evidence.span.timeoutMs / 2;
  const [messages, calls] = [remarks.all("looper-total").filter(isLong), remarks.all("call-total").filter(isLong)];
  // The totals begin anew with each system_server.
  if (!hang || messages.length + calls.length === 0 || episode.outcome === "killed" || hangAge(evidence).earlierBoot)
    return undefined;
  const rows = threadsOnChain(facts).flatMap((thread) => [
    ...messages.filter((row) => isSystemServer(hang.graph.moment.dumpOf(thread)) && isOfMessage(row, thread)),
    ...calls.filter((row) => isOfCall(row, thread)),
  ]);
  return maxBy(rows, ({ fields }) => Number(fields.longestMs));
}
