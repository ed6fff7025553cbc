// Waits whose other end no dump names. Each edge is drawn only if exactly one thread can be that end.

import type { ActivityName } from "../android/activities.js";
import { activityOf, isIdle } from "../android/activity.js";
import { COLLECTS_GARBAGE, COUNTERPARTS, RUNS_FUTURE, STARTS_TASK, WAITS_FOR_TASK } from "../android/counterparts.js";
import { classOf, methodOf, namedNativeFrames, ownJavaFrames } from "../android/frames.js";
import { mainThreadOf } from "../android/threads.js";
import { append, memoize, only } from "../base/collections.js";
import { type ProcessDump, type Thread, userFrames } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import type { Quote } from "../model/source.js";
import { evidenceAt } from "../report/evidence.js";
import type { WaitKind } from "../report/incident.js";
import type { Edge } from "./edge.js";
import { threadsByTid } from "./monitor-edges.js";

interface Match<Proof = Quote> {
  thread: Thread;
  frame: Proof;
}

const WAIT_KINDS: Partial<Record<ActivityName, [kind: WaitKind, what: string]>> = {
  join: ["join", "Thread.join"],
  future: ["future", "a future"],
  latch: ["latch", "a latch"],
};
/** With more threads than this in one class, none is the only one. */
const MOST_MATCHES = 64;

function edgeTo(waiter: Thread, match: Match | undefined, kind: WaitKind, what: string, why: string): Edge | undefined {
  if (!match) return undefined;
  const proof = [
    evidenceAt(activityOf(waiter).proof, `${waiter.name} waits for ${what}`),
    evidenceAt(match.frame, `${match.thread.name} ${why}`),
  ];
  return { kind, to: match.thread, inferred: true, what, proof };
}

const matchesOf = memoize((dump: ProcessDump) =>
  memoize((pattern: RegExp): Match[] =>
    dump.threads.flatMap((thread) => {
      const frame = userFrames(thread).find(({ symbol }) => pattern.test(symbol));
      return frame ? [{ thread, frame }] : [];
    }),
  ),
);

function onlyOther<Proof>(
  matches: readonly Match<Proof>[],
  waiter: Thread,
  accept: (match: Match<Proof>) => boolean = () => true,
): Match<Proof> | undefined {
  if (matches.length > MOST_MATCHES) return undefined;
  return only(matches.filter((match) => match.thread !== waiter && !isIdle(match.thread) && accept(match)));
}

const collectorsOf = memoize((dump: ProcessDump): Match[] => {
  const byFrames = matchesOf(dump)(COLLECTS_GARBAGE).filter(
    ({ thread }) => !thread.native.some(({ symbol }) => symbol.includes("WaitForGcToComplete")),
  );
  const byState = dump.threads
    .filter(({ state }) => state === "WaitingPerformingGc")
    .map((thread) => ({ thread, frame: thread.header }));
  return byFrames.length > 0 ? byFrames : byState;
});

function gcEdge(thread: Thread, dump: ProcessDump): Edge | undefined {
  const collector = only(collectorsOf(dump));
  return collector?.thread === thread
    ? undefined
    : edgeTo(thread, collector, "gc", "the garbage collection", "is the collector");
}

function platformEdge(thread: Thread, dump: ProcessDump): Edge | undefined {
  const frames = userFrames(thread);
  const known = COUNTERPARTS.find(
    ({ waiter, process }) =>
      (!process || process.test(dump.name ?? "")) && frames.some(({ symbol }) => waiter.test(symbol)),
  );
  if (!known) return undefined;
  const main = mainThreadOf(dump);
  const workers =
    known.worker === "main" ? (main ? [{ thread: main, frame: main.header }] : []) : matchesOf(dump)(known.worker);
  const isWorking = (match: Match): boolean => !match.thread.native.some(({ symbol }) => WAITS_FOR_TASK.test(symbol));
  return edgeTo(
    thread,
    onlyOther(workers, thread, isWorking),
    known.kind,
    known.what,
    "is the only thread that does that work",
  );
}

function outerClass({ symbol }: Frame): string {
  return classOf(symbol).split("$", 1)[0] ?? "";
}

/** Threads by the class that wrote the task they run: its lambda or anonymous Runnable. */
const tasksByClass = memoize((dump: ProcessDump) => {
  const tasks = new Map<string, Match<Frame>[]>();
  for (const thread of dump.threads) {
    const starter = thread.java.find(({ symbol }) => STARTS_TASK.test(symbol));
    const entry = ownJavaFrames(thread)
      .filter(({ line }) => !starter || line < starter.line)
      .slice(-3);
    const written = entry.filter(({ symbol }) => /\.lambda\$|\$\w+\.(?:run|call|get|doInBackground)$/.test(symbol));
    for (const [name, frame] of new Map(written.map((each) => [outerClass(each), each])))
      append(tasks, name, { thread, frame });
  }
  return tasks;
});

function taskEdge(thread: Thread, dump: ProcessDump, [kind, what]: [WaitKind, string]): Edge | undefined {
  const joined = thread.locks.find(
    (note) => note.action === "waiting-on" && note.ownerTid !== null && note.ownerTid !== thread.tid,
  );
  const named = kind === "join" && joined ? threadsByTid(dump).get(joined.ownerTid)?.[0] : undefined;
  if (joined && named)
    return {
      kind,
      to: named,
      inferred: false,
      what,
      proof: [evidenceAt(joined, `${thread.name} waits for ${named.name} to end`)],
    };
  const own = ownJavaFrames(thread);
  if (!own[0]) return undefined;
  const methods = new Set(own.map(({ symbol }) => methodOf(symbol)));
  const canSignal = ({ thread: other, frame }: Match<Frame>): boolean => {
    const hasLooper = other.java.some(({ symbol }) => symbol === "android.os.Looper.loop");
    if (kind === "join") return !hasLooper && !other.java.some(({ symbol }) => symbol.includes("ThreadPoolExecutor"));
    if (kind === "future" && other.java.some(({ symbol }) => RUNS_FUTURE.test(symbol))) return true;
    // Any task of a large service could hold the latch; a lambda at least says which method wrote it.
    const writtenIn = /lambda\$(\w+)\$/.exec(frame.symbol)?.[1];
    return writtenIn ? methods.has(writtenIn) : activityOf(other).kind !== "monitor" && !hasLooper;
  };
  const match = onlyOther(tasksByClass(dump).get(outerClass(own[0])) ?? [], thread, canSignal);
  return edgeTo(thread, match, kind, what, "runs the only task that the same class started");
}

/** Threads inside each C++ class, apart from those that wait for that class's own mutex. */
const workersByClass = memoize((dump: ProcessDump) => {
  const workers = new Map<string, Match[]>();
  for (const thread of dump.threads) {
    const frames = namedNativeFrames(thread);
    const classes = new Map(frames.map((frame) => [classOf(frame.symbol), frame]));
    const { name } = activityOf(thread);
    // A thread in a condition wait has released the mutex of the class that waits.
    if (name === "native-mutex" || name === "native-condition") classes.delete(classOf(frames[0]?.symbol ?? ""));
    for (const [owner, frame] of classes) append(workers, owner, { thread, frame });
  }
  return workers;
});

function nativeMutexEdge(thread: Thread, dump: ProcessDump): Edge | undefined {
  const caller = namedNativeFrames(thread).find(({ symbol }) => !/Mutex|Autolock|lock_guard/.test(symbol));
  const owner = classOf(caller?.symbol ?? "");
  if (!/(?:^|::)[A-Z]\w*$/.test(owner)) return undefined;
  const name = methodOf(owner);
  return edgeTo(
    thread,
    onlyOther(workersByClass(dump).get(owner) ?? [], thread),
    "native-mutex",
    `the mutex of ${name}`,
    `is the only other thread inside ${name}`,
  );
}

export function inferredEdge(thread: Thread, dump: ProcessDump): Edge | undefined {
  const { kind, name } = activityOf(thread);
  if (kind === "gc") return gcEdge(thread, dump);
  if (name === "native-mutex") return nativeMutexEdge(thread, dump);
  if (kind !== "blocking-wait" && kind !== "native-wait") return undefined;
  const wait = WAIT_KINDS[name];
  return platformEdge(thread, dump) ?? (wait && taskEdge(thread, dump, wait));
}
