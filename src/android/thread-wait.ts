import { memoize } from "../base/collections.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import { type Activity, activityAt } from "./activities.js";
import { activityOf } from "./activity.js";
import { type KnownWaitMatch, matchKnownWait } from "./known-waits/match.js";
import { processNameOf } from "./threads.js";

/** A thread's activity in the light of the table of known waits. */
export interface ThreadWait {
  activity: Activity;
  known: KnownWaitMatch | undefined;
}

const waitsIn = memoize((dump: ProcessDump) =>
  memoize((thread: Thread): ThreadWait => {
    const activity = activityOf(thread);
    const known = activity.kind === "idle" ? undefined : matchKnownWait(thread, processNameOf(dump));
    // A read from a pipe says more than the row, which knows only whose pipe it is.
    const corrected =
      activity.kind !== "pipe" &&
      known?.wait.is &&
      activityAt(known.frame, known.wait.is, known.wait.is !== "jni-binder-call");
    return { activity: corrected && corrected.kind !== activity.kind ? corrected : activity, known };
  }),
);

export function waitOf(thread: Thread, dump: ProcessDump): ThreadWait {
  return waitsIn(dump)(thread);
}
