import { callMadeBy, callName, likelyPeer } from "../../android/binder-calls.js";
import type { KnownWait } from "../../android/known-waits/known-wait.js";
import { kindOfWork } from "../../android/reading/computing.js";
import { readingOf, type StackReading } from "../../android/reading/reading.js";
import { CHECKERS } from "../../android/releases.js";
import {
  hasKernelName,
  hasKernelStack,
  isSystemServer,
  KERNEL_NAME_CHARS,
  mainThreadOf,
  processLabelOf,
} from "../../android/threads.js";
import type { ProcessDump, Thread } from "../../model/dump.js";
import { UNNAMED } from "../../parse/traces/threads.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { followedEdges, type HangChain } from "../hang-chain.js";
import { duringOf } from "./occasion.js";
import { frameName, whereOf } from "./place.js";

/** A thread of a chain, ready for a sentence. */
export interface Described extends Pick<StackReading, "activity" | "known"> {
  reading: StackReading;
  thread: Thread;
  dump: ProcessDump;
  /** Its name, with its process if that is not the victim's. */
  name: string;
  /** For its first mention: the same, saying so if it is the main thread under another name, or holds that one up. */
  subject: string;
  /** What advice calls it: "main", whatever its name, or else its name. */
  home: string;
  /** `Class.method` of the innermost code that the reader owns. */
  caller: string | null;
  /** ` in Class.method`, or empty. */
  where: string;
  /** ", while an activity is created", or empty. */
  during: string;
}

function nameOf(thread: Thread, dump: ProcessDump, { graph, chain, start }: HangChain): string {
  const isMain = thread === mainThreadOf(dump);
  const label = processLabelOf(dump);
  // A native dump names the main thread after its process, and a wait channel names none.
  const isUnnamed =
    dump.kind === "channels"
      ? !hasKernelStack(thread)
      : dump.kind === "native" && isMain && hasKernelName({ ...thread, name: label }, thread.name);
  const name = isUnnamed
    ? isMain
      ? "main"
      : `thread ${thread.sysTid}`
    : (CHECKERS.find((spec) => spec.thread.slice(-KERNEL_NAME_CHARS) === thread.name)?.thread ?? thread.name);
  const isElsewhere = start === "pre-dump" || dump !== graph.moment.dumpOf(chain.nodes[0] as Thread);
  // A kernel thread, or a daemon known only from the kernel log, is its own process.
  return isElsewhere && !(isMain && dump.name === null && dump.kind === "channels") ? `${name} of ${label}` : name;
}

/** An app's reader knows the hang by its main thread, so a root on another is introduced from there. */
function asHolder(name: string, thread: Thread, hang: HangChain): string {
  const { nodes, cycleStart } = hang.chain;
  const head = nodes[0] as Thread;
  if (thread !== hang.end || thread === head || cycleStart !== null || hang.start !== "victim") return name;
  const dump = hang.graph.moment.dumpOf(head);
  if (head !== mainThreadOf(dump) || head.java.length === 0 || isSystemServer(dump)) return name;
  return `main is ${followedEdges(hang).some(({ inferred }) => inferred) ? "likely " : ""}held up by ${name}, which`;
}

export function describe(thread: Thread, hang: HangChain): Described {
  const dump = hang.graph.moment.dumpOf(thread);
  const reading = readingOf(thread, dump);
  const { activity, known, isMain } = reading;
  const name = nameOf(thread, dump, hang);
  const isRenamed = isMain && thread.java.length > 0 && name === thread.name && !/^main\b/.test(name);
  const where = whereOf(reading, thread, known?.wait.doing);
  return {
    reading,
    activity,
    known,
    thread,
    dump,
    name,
    subject: isRenamed
      ? `${name}, the main thread,`
      : name === UNNAMED
        ? "A thread with no name"
        : asHolder(name, thread, hang),
    home: isRenamed ? "main" : name,
    caller: (reading.caller && frameName(reading.caller.frame)) || null,
    where,
    during: duringOf(reading, thread, where),
  };
}

export function knownWaitOf({ known }: Pick<StackReading, "known">): KnownWait | undefined {
  return known?.wait;
}

/** "sleeping in Sync.poll" */
export function doingOf({ activity, known, where }: Described): string {
  return known ? `${known.wait.doing}${where && `,${where}`}` : `${activity.what}${where}`;
}

/** The same for a thread beside the chain, whose binder call or work no other sentence will name. */
export function doingBeside(described: Described): string {
  const { activity, thread, dump, where } = described;
  const call = activity.kind === "binder-call" && callMadeBy(thread);
  const work = activity.kind === "running" && !described.known && kindOfWork(thread);
  if (work) return `${work.what}${where && `,${where}`}`;
  if (!call) return doingOf(described);
  const peer = likelyPeer(thread, dump)?.called;
  return `waiting${where} for a reply to ${callName(call)}${peer ? `, likely from ${peer}` : ""}`;
}

/** "main is sleeping in Sync.poll, while it handles a click", with no full stop. */
export function isDoing(described: Described): string {
  return `${described.subject} is ${doingOf(described)}${described.during}`;
}

export function activityEvidence(described: Described): Evidence[] {
  const { name, activity, known } = described;
  const top = evidenceAt(activity.proof, `${name} is ${activity.what}`);
  if (!known) return [top];
  const named = evidenceAt(known.frame, `${name} is ${known.wait.doing}`);
  return known.frame === activity.proof || !activity.direct || activity.what === known.wait.doing
    ? [named]
    : [top, named];
}
