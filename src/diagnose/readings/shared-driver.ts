// Threads of several processes that sleep in one place in the kernel have one cause.

import { activityOf } from "../../android/activity.js";
import { groupBy, memoize, uniqueBy } from "../../base/collections.js";
import type { Moment } from "../../graph/moment.js";
import { isDeferred } from "../../model/deferred.js";
import type { ProcessDump, Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import type { Facts } from "../facts.js";

/** The scheduler and the kernel's locks and waits, which every driver uses. */
const PRIMITIVE =
  /schedule|^__switch_to|mutex_lock|rwsem|^_*down(?:_|$)|wait_for_co|wait_on_|wait_woken|bit_wait|sleep|^__lock_page|folio_(?:wait|lock)/;
/** Where healthy and frozen threads sleep, and the entries of system calls, which name no driver. */
const ORDINARY = /binder|futex|poll|select|refrigerator|freezer|signal|(?:^|_)sys_|syscall|^el0|vfs_/i;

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
