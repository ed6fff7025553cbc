// Threads of several processes that sleep in one place in the kernel have one cause.

import { activityOf } from "../../android/activity.js";
import { kernelCaller } from "../../android/frames.js";
import { KERNEL_NAME_CHARS } from "../../android/threads.js";
import { groupBy, maxBy, memoize, uniqueBy } from "../../base/collections.js";
import type { HangEvidence } from "../../episodes/hang-evidence.js";
import type { Moment } from "../../graph/moment.js";
import { isDeferred } from "../../model/deferred.js";
import type { KernelTask, ProcessDump, Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import type { Cause } from "../../report/incident.js";
import type { Facts } from "../facts.js";

/** Where healthy and frozen threads sleep, and the entries of system calls, which name no driver. */
const ORDINARY = /binder|futex|poll|select|refrigerator|freezer|signal|(?:^|_)sys_|syscall|^el0|vfs_/i;

const KTHREADD_PID = 2;
const FEWEST_IN_DRIVER = 3;
/** The words that start functions all over the kernel. */
const NO_DRIVER = /^(?:do|wait|get|try|run|kthread|worker|process|rcu|synchronize|flush|lock|io)$/;

/** The kernel function that a stack is held in, uninterruptibly. */
function heldFrameOf(state: string | null, frames: readonly Frame[]): Frame | undefined {
  const frame = state === "D" ? kernelCaller({ kernel: frames }) : undefined;
  return frame && !ORDINARY.test(frame.symbol) ? frame : undefined;
}

/** The same for a thread, unless it only waits for memory. */
export function driverFrameOf(thread: Thread): Frame | undefined {
  const frame = heldFrameOf(thread.kernelState, thread.kernel);
  return frame && activityOf(thread).kind !== "reclaim" && activityOf(thread).kind !== "page-fault" ? frame : undefined;
}

const heldIn = memoize((moment: Moment) =>
  groupBy(
    moment.dumps
      .filter((dump) => !isDeferred(dump))
      .flatMap((dump) =>
        dump.threads.flatMap((thread) => {
          const frame = driverFrameOf(thread);
          return frame ? [{ dump, frame }] : [];
        }),
      ),
    ({ frame }) => frame.symbol,
  ),
);

/** One thread of each other process that was in the root's kernel function at the same moment. */
export function fellowsInDriver({ hang, end }: Facts): { dump: ProcessDump; frame: Frame }[] {
  const frame = end && driverFrameOf(end.thread);
  const held = (hang && frame && heldIn(hang.graph.moment).get(frame.symbol)) || [];
  return uniqueBy(
    held.filter(({ dump }) => dump.pid !== null && dump.pid !== end?.dump.pid),
    ({ dump }) => dump.pid,
  );
}

export interface HeldTask {
  task: KernelTask;
  /** The function that chose to wait. */
  frame: Frame;
}

/** The tasks that the kernel's log shows in an uninterruptible wait during this hang. */
const heldTasks = memoize((evidence: HangEvidence): HeldTask[] =>
  uniqueBy(evidence.kernelTasks(), ({ sysTid }) => sysTid).flatMap((task) => {
    // A saved stack comes with no state, so its frames alone must tell.
    const frame = heldFrameOf(task.state ?? (task.isSaved ? "D" : null), task.frames);
    return frame ? [{ task, frame }] : [];
  }),
);

/** Each function that tasks are held in, with their names. */
export function placesOfTasks(held: readonly HeldTask[]): { frame: Frame; names: string[] }[] {
  return [...groupBy(held, ({ frame }) => frame.symbol).values()].map((own) => ({
    frame: (own[0] as HeldTask).frame,
    names: [...new Set(own.map(({ task }) => task.name ?? `task ${task.sysTid}`))],
  }));
}

/** The task of a thread that hung. A main thread has its process's id, and the watched threads' names are unique. */
export function heldVictim(facts: Facts): HeldTask | undefined {
  const { episode, heads } = facts;
  const isMainLate = episode.kind === "anr" || heads.includes("main");
  return heldTasks(facts.evidence).find(({ task: { sysTid, name } }) =>
    sysTid === episode.pid
      ? isMainLate
      : heads.some((head) => head !== "main" && head.slice(-KERNEL_NAME_CHARS) === name),
  );
}

export function heldTaskNamed(name: RegExp, { evidence }: Facts): HeldTask | undefined {
  return heldTasks(evidence).find(({ task }) => name.test(task.name ?? ""));
}

/** Whether what holds the root up may show only among the kernel's tasks: an unseen process, or the owner of a kernel lock. */
function endsOutOfSight(cause: Cause, { end }: Facts): boolean {
  const isHeldElsewhere = end && (end.thread.kernelState === "D" || end.known?.wait.otherEnd?.in === "other-process");
  return cause === "binder-stall" || (cause === "native-wait" && Boolean(isHeldElsewhere));
}

function waitsForLock({ task }: HeldTask): boolean {
  return task.frames.some(({ symbol }) => /mutex_(?:slow)?lock|rwsem_down/.test(symbol));
}

/**
 * Held tasks that are not on the chain, and may hold it up; those that wait for no lock first. The kernel's own threads
 * idle in that state, so they count only in the root's driver.
 */
export function heldBystanders(cause: Cause, facts: Facts): HeldTask[] {
  const { hang, end } = facts;
  if (!endsOutOfSight(cause, facts)) return [];
  const onChain = new Set([...(hang?.chain.nodes ?? []), ...(hang?.onward ?? [])].map(({ sysTid }) => sysTid));
  const own = end && driverFrameOf(end.thread);
  const driver = own && driverOf(own);
  const isInDriver = ({ name, frames }: KernelTask): boolean =>
    driver !== undefined &&
    [name ?? "", ...frames.map(({ symbol }) => symbol)].some((each) => each.split("_").includes(driver));
  // One that waits in the same place is queued beside the root.
  return heldTasks(facts.evidence)
    .filter(({ task, frame }) => !onChain.has(task.sysTid) && frame.symbol !== own?.symbol)
    .filter(({ task }) => task.ppid !== KTHREADD_PID || isInDriver(task))
    .sort((a, b) => Number(waitsForLock(a)) - Number(waitsForLock(b)));
}

/** The held tasks of the processes that the root's process has started. */
export function heldChildren({ evidence, end }: Facts): HeldTask[] {
  return end?.dump.pid ? heldTasks(evidence).filter(({ task }) => task.ppid === end.dump.pid) : [];
}

export interface CrowdedDriver {
  name: string;
  held: HeldTask[];
}

/** Its module, or the word that its functions start with. */
export function driverOf({ text, symbol }: Frame): string | undefined {
  const name = moduleOf(text) ?? /^_*([a-z\d]+)_/.exec(symbol)?.[1];
  return NO_DRIVER.test(name ?? "") ? undefined : name;
}

/** The module that a kernel's frame ends with. */
export function moduleOf(frameText: string): string | undefined {
  return / \[(\w+)(?: \w+)?\]\s*$/.exec(frameText)?.[1];
}

/** The driver in which the kernel's log shows several tasks blocked. Its own threads may idle there, so they do not suffice. */
export function crowdedDriver(facts: Facts): CrowdedDriver | undefined {
  const crowds = [...groupBy(heldTasks(facts.evidence), ({ frame }) => driverOf(frame))]
    .flatMap(([name, held]) => (name ? [{ name, held }] : []))
    .filter((crowd) => crowd.held.length >= FEWEST_IN_DRIVER)
    .filter((crowd) => crowd.held.filter(({ task }) => task.ppid !== KTHREADD_PID).length > 1);
  return maxBy(crowds, (crowd) => crowd.held.length);
}
