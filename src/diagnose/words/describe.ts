import { callerFrame, shortSymbol, whereIs } from "../../android/frames.js";
import type { KnownWait } from "../../android/known-waits/known-wait.js";
import { CHECKERS } from "../../android/releases.js";
import { type ThreadWait, waitOf } from "../../android/thread-wait.js";
import {
  hasKernelName,
  hasKernelStack,
  KERNEL_NAME_CHARS,
  mainThreadOf,
  processLabelOf,
} from "../../android/threads.js";
import type { ProcessDump, Thread } from "../../model/dump.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { HangChain } from "../hang-chain.js";

/** A thread of a chain, ready for a sentence. */
export interface Described extends ThreadWait {
  thread: Thread;
  dump: ProcessDump;
  /** Its name, with its process if that is not the victim's. */
  name: string;
  /** `Class.method` of the innermost code that the reader owns. */
  caller: string | null;
  /** ` in Class.method`, or empty. */
  where: string;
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

export function describe(thread: Thread, hang: HangChain): Described {
  const dump = hang.graph.moment.dumpOf(thread);
  const wait = waitOf(thread, dump);
  const frame = callerFrame(thread, wait.known?.frame);
  const caller = frame ? shortSymbol(frame.symbol) : null;
  // Where the table names the wait, a library's frame adds nothing.
  const where = caller ? ` in ${caller}` : knownWaitOf(wait) ? "" : whereIs(thread);
  return { ...wait, thread, dump, name: nameOf(thread, dump, hang), caller, where };
}

export function knownWaitOf({ known }: ThreadWait): KnownWait | undefined {
  return known?.wait;
}

/** "main is sleeping in Sync.poll", with no full stop. */
export function isDoing(described: Described): string {
  const { name, activity, where } = described;
  const known = knownWaitOf(described);
  return known ? `${name} is ${known.doing}${where && `,${where}`}` : `${name} is ${activity.what}${where}`;
}

export function activityEvidence(described: Described): Evidence[] {
  const { name, activity, known } = described;
  const top = evidenceAt(activity.proof, `${name} is ${activity.what}`);
  if (!known || !knownWaitOf(described)) return [top];
  const named = evidenceAt(known.frame, `${name} is ${known.wait.doing}`);
  return known.frame === activity.proof || !activity.direct ? [named] : [top, named];
}
