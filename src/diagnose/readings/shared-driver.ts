// Threads of several processes that sleep in one place in the kernel have one cause.

import { activityOf } from "../../android/activity.js";
import { groupBy, maxBy, memoize, uniqueBy } from "../../base/collections.js";
import type { Moment } from "../../graph/moment.js";
import { isDeferred } from "../../model/deferred.js";
import type { KernelTask, ProcessDump, Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import type { Facts } from "../facts.js";

/** The scheduler and the kernel's locks and waits, which every driver uses. */
const PRIMITIVE =
  /schedule|^__switch_to|mutex_lock|rwsem|^_*down(?:_|$)|wait_for_co|wait_on_|wait_woken|bit_wait|sleep|^__lock_page|folio_(?:wait|lock)/;
/** Where healthy and frozen threads sleep, and the entries of system calls, which name no driver. */
const ORDINARY = /binder|futex|poll|select|refrigerator|freezer|signal|(?:^|_)sys_|syscall|^el0|vfs_/i;

const KTHREADD_PID = 2;
const FEWEST_IN_DRIVER = 3;
/** The words that start functions all over the kernel. */
const NO_DRIVER = /^(?:do|wait|get|try|run|kthread|worker|process|rcu|synchronize|flush|lock|io)$/;

/** The kernel function that a thread is held in, uninterruptibly. */
export function driverFrameOf(thread: Thread): Frame | undefined {
  const frame = thread.kernelState === "D" ? thread.kernel.find(({ symbol }) => !PRIMITIVE.test(symbol)) : undefined;
  return frame &&
    !ORDINARY.test(frame.symbol) &&
    activityOf(thread).kind !== "reclaim" &&
    activityOf(thread).kind !== "page-fault"
    ? frame
    : undefined;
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

export interface CrowdedDriver {
  /** Its module, or the word that its functions start with. */
  name: string;
  held: { task: KernelTask; frame: Frame }[];
}

function driverOf({ text, symbol }: Frame): string | undefined {
  const name = moduleOf(text) ?? /^_*([a-z\d]+)_/.exec(symbol)?.[1];
  return ORDINARY.test(symbol) || NO_DRIVER.test(name ?? "") ? undefined : name;
}

/** The module that a kernel's frame ends with. */
export function moduleOf(frameText: string): string | undefined {
  return / \[(\w+)(?: \w+)?\]\s*$/.exec(frameText)?.[1];
}

/** The driver in which the kernel's log shows several tasks blocked. Its own threads may idle there, so they do not suffice. */
export function crowdedDriver({ evidence }: Facts): CrowdedDriver | undefined {
  const held = uniqueBy(evidence.kernelTasks(), ({ sysTid }) => sysTid).flatMap((task) => {
    const frame = task.state === "D" ? task.frames.find(({ symbol }) => !PRIMITIVE.test(symbol)) : undefined;
    const name = frame && driverOf(frame);
    return frame && name ? [{ task, frame, name }] : [];
  });
  const crowds = [...groupBy(held, ({ name }) => name)]
    .map(([name, own]) => ({ name, held: own }))
    .filter((crowd) => crowd.held.length >= FEWEST_IN_DRIVER)
    .filter((crowd) => crowd.held.filter(({ task }) => task.ppid !== KTHREADD_PID).length > 1);
  return maxBy(crowds, (crowd) => crowd.held.length);
}
