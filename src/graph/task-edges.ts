// Who ends a join, a future or a latch: the thread that runs a task of the class that waits.

import type { ActivityName } from "../android/activities.js";
import { activityOf } from "../android/activity.js";
import { methodOf, outerClassOf, ownJavaFrames } from "../android/frames.js";
import { RUNS_COROUTINE, RUNS_FUTURE, STARTS_TASK } from "../android/task-frames.js";
import { append, memoize } from "../base/collections.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import { evidenceAt } from "../report/evidence.js";
import { type Inference, resolveAmong } from "./candidates.js";
import { type Candidate, type Edge, MOST_CANDIDATES, type WaitEnd } from "./edge.js";
import { monitorEdge, threadsByTid } from "./monitor-edges.js";

export const TASK_WAITS: Partial<Record<ActivityName, Pick<Inference, "kind" | "what">>> = {
  join: { kind: "join", what: "Thread.join" },
  future: { kind: "future", what: "a future" },
  latch: { kind: "latch", what: "a latch" },
  semaphore: { kind: "latch", what: "a semaphore" },
};
const COROUTINE = /^([^$]+(?:\$[A-Z]\w*)*)\$([a-z]\w*)\$/;
const TASK_ENTRY = /\.lambda\$|\$\w+\.(?:call|get|doInBackground)$|\.run$/;

/** Threads by the class that wrote the task they run: its lambda, its anonymous Runnable or its own run method. */
const tasksByClass = memoize((dump: ProcessDump) => {
  const tasks = new Map<string, { thread: Thread; frame: Frame }[]>();
  for (const thread of dump.threads) {
    const starter = thread.java.findIndex(({ symbol }) => STARTS_TASK.test(symbol));
    const inTask = new Set(starter < 0 ? thread.java : thread.java.slice(0, starter));
    const entry = ownJavaFrames(thread)
      .filter((frame) => inTask.has(frame))
      .slice(-3);
    const written = entry.filter(({ symbol }) => TASK_ENTRY.test(symbol));
    for (const [name, frame] of new Map(written.map((each) => [outerClassOf(each.symbol), each])))
      append(tasks, name, { thread, frame });
  }
  return tasks;
});

/** Dalvik names the thread that is joined. */
function namedJoin(thread: Thread, dump: ProcessDump): Edge | undefined {
  const note = thread.locks.find(
    ({ action, ownerTid }) => action === "waiting-on" && ownerTid !== null && ownerTid !== thread.tid,
  );
  const to = note && threadsByTid(dump).get(note.ownerTid)?.[0];
  return (
    note &&
    to && {
      kind: "join",
      to,
      inferred: false,
      what: "Thread.join",
      proof: [evidenceAt(note, `${thread.name} waits for ${to.name} to end`)],
    }
  );
}

/** Kotlin names a coroutine's class after the method that starts it: `Sync$refresh$1` for `Sync.refresh`. */
const coroutinesByStarter = memoize((dump: ProcessDump) => {
  const coroutines = new Map<string, Candidate[]>();
  for (const thread of dump.threads) {
    const frame = thread.java.findLast(({ symbol }) => RUNS_COROUTINE.test(symbol));
    const [, owner, method] = COROUTINE.exec(frame?.symbol ?? "") ?? [];
    if (frame && owner) append(coroutines, `${owner}.${method}`, { thread, frame });
  }
  return coroutines;
});

function coroutineEnd(thread: Thread, dump: ProcessDump): WaitEnd | undefined {
  const starter = activityOf(thread).name === "signal" && ownJavaFrames(thread)[0];
  const coroutines = starter && coroutinesByStarter(dump).get(starter.symbol);
  if (!coroutines) return undefined;
  return resolveAmong(thread, coroutines, {
    kind: "future",
    what: "its coroutine",
    why: "runs the coroutine that the waiting method started",
  });
}

export function taskEnd(thread: Thread, dump: ProcessDump): WaitEnd | undefined {
  const wait = TASK_WAITS[activityOf(thread).name];
  const edge = wait?.kind === "join" && namedJoin(thread, dump);
  if (edge) return { edge };
  const own = ownJavaFrames(thread);
  if (!wait || !own[0]) return coroutineEnd(thread, dump);
  const methods = new Set(own.map(({ symbol }) => methodOf(symbol)));
  const canSignal = ({ thread: other, frame }: { thread: Thread; frame: Frame }): boolean => {
    const hasLooper = other.java.some(({ symbol }) => symbol === "android.os.Looper.loop");
    if (wait.kind === "join")
      return !hasLooper && !other.java.some(({ symbol }) => symbol.includes("ThreadPoolExecutor"));
    if (wait.kind === "future" && other.java.some(({ symbol }) => RUNS_FUTURE.test(symbol))) return true;
    // Any task of a large service could hold the latch; a lambda at least says which method wrote it.
    const writtenIn = /lambda\$(\w+)\$/.exec(frame.symbol)?.[1];
    if (writtenIn) return methods.has(writtenIn);
    return !hasLooper && (activityOf(other).kind !== "monitor" || monitorEdge(other, dump)?.to === thread);
  };
  const tasks = tasksByClass(dump).get(outerClassOf(own[0].symbol)) ?? [];
  const candidates = tasks.length > MOST_CANDIDATES ? [] : tasks.filter(canSignal);
  return resolveAmong(thread, candidates, { ...wait, why: "runs the only task that the same class started" });
}
