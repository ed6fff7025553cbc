import { awaitedClass, wantedLock } from "../android/activity.js";
import { isPresent, lazy, maxBy, memoize } from "../base/collections.js";
import { isDeferred } from "../model/deferred.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import { binderEnd } from "./binder-edges.js";
import type { Candidate, Edge, WaitEnd } from "./edge.js";
import { inferredEnd } from "./inferred-edges.js";
import type { Moment } from "./moment.js";
import { monitorEdge } from "./monitor-edges.js";
import { probeEdge } from "./monitor-probe-edges.js";
import { statedEdge } from "./stated-edges.js";
import { findCycles, predecessors, type Walk, walkFrom, walkLengths } from "./walks.js";

export type Chain = Walk<Thread>;

function namesAnotherThread(thread: Thread): boolean {
  return (
    wantedLock(thread) !== undefined ||
    awaitedClass(thread) !== undefined ||
    thread.locks.some(({ ownerTid }) => ownerTid !== null && ownerTid !== thread.tid)
  );
}

/** Who waits for whom in a moment. Edges are worked out on demand, so idle threads cost nothing. */
export class WaitGraph {
  readonly edgeOf = (thread: Thread): Edge | undefined => this.resolve(thread)?.edge;
  private readonly resolve: (thread: Thread) => WaitEnd | undefined;
  private readonly next = (thread: Thread): Thread | null => this.edgeOf(thread)?.to ?? null;
  private readonly lockWaiters = lazy(() =>
    this.moment.dumps.flatMap((dump) => (isDeferred(dump) ? [] : dump.threads.filter(namesAnotherThread))),
  );

  private readonly waitersOf = lazy(() => predecessors([...this.lockWaiters(), ...this.binderCallers(1)], this.next));

  constructor(readonly moment: Moment) {
    this.resolve = memoize((thread) => {
      const dump = moment.dumpOf(thread);
      const edge = monitorEdge(thread, dump) ?? statedEdge(thread, moment) ?? probeEdge(thread, dump);
      return edge ? { edge } : (binderEnd(thread, moment) ?? inferredEnd(thread, dump));
    });
  }

  /** For a wait with no edge: the threads that could be its other end. */
  candidatesOf(thread: Thread): Candidate[] {
    return this.resolve(thread)?.candidates ?? [];
  }

  /** `isEnd` names threads whose edge is not to be followed. */
  chainFrom(head: Thread, isEnd: (thread: Thread) => boolean = () => false): Chain {
    return walkFrom(head, (thread) => (isEnd(thread) ? null : this.next(thread)));
  }

  cycles(): Thread[][] {
    // A cycle without a Java lock has a thread that calls out while it serves a call.
    const starts = [...this.lockWaiters(), ...this.binderCallers(2)];
    return findCycles(starts, this.next).filter((cycle) => cycle.length > 1);
  }

  private binderCallers(fewestNestedCalls: number): Thread[] {
    const busy = this.moment
      .driver()
      .busyThreads()
      .filter(({ thread }) => thread.calls.length >= fewestNestedCalls);
    return busy.map(({ pid, thread }) => this.moment.threadAt(pid, thread.tid)).filter(isPresent);
  }

  /** For each thread of a chain, the threads off it that wait for that one, directly or not. */
  queuedBehind(chain: Chain): Map<Thread, Thread[]> {
    const members = new Set(chain.nodes);
    const waitersOf = (thread: Thread): Thread[] =>
      (this.waitersOf().get(thread) ?? []).filter((waiter) => !members.has(waiter));
    return new Map(
      chain.nodes.map((member) => {
        const queued = waitersOf(member);
        for (const thread of queued) for (const waiter of waitersOf(thread)) queued.push(waiter);
        return [member, queued];
      }),
    );
  }

  headOfLongestChain(dump: ProcessDump): Thread | undefined {
    const blocked = dump.threads.filter((thread) => wantedLock(thread));
    const lengths = walkLengths(blocked, this.next);
    return maxBy(blocked, (thread) => lengths.get(thread) ?? 0);
  }
}
