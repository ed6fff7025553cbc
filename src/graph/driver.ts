import type { BinderProcess, BinderState, BinderThread, Transaction } from "../model/binder.js";

export interface BinderView {
  state: BinderState;
  /** Whether it was read at another moment than the dumps. */
  isApart: boolean;
}

/** A thread with a call in progress. */
export interface DriverThread {
  pid: number;
  thread: BinderThread;
  view: BinderView;
}

const POOL_THREAD = 0x03;
const WAITS_IN_DRIVER = 0x10;

/** A pool below its limit starts another thread when it needs one. */
function hasRoom({ started, max, ready }: NonNullable<BinderProcess["pool"]>): boolean {
  return (ready ?? 0) > 0 || started < max;
}

/** Null if the block does not say: a thread outside the driver with no call listed serves a oneway call, or is frozen. */
function areAllServing({ threads }: BinderProcess): boolean | null {
  const own = threads.filter(({ looper }) => looper & POOL_THREAD);
  const withoutCall = own.filter(({ calls }) => calls.length === 0);
  if (withoutCall.some(({ looper }) => looper & WAITS_IN_DRIVER)) return false;
  return own.length > 0 && withoutCall.length === 0 ? true : null;
}

/** What the binder driver says of who calls whom. Of two views of one thread, the first counts. */
export class Driver {
  private readonly busy = new Map<string, DriverThread>();
  private readonly servingTids = new Map<number, number>();
  private readonly pendingIds = new Set<number>();
  private readonly fullByStats = new Map<string, boolean>();
  private readonly fullByThreads = new Map<string, boolean>();

  constructor(views: readonly BinderView[]) {
    for (const view of views) for (const process of view.state.processes) this.add(process, view);
  }

  busyThreads(): DriverThread[] {
    return [...this.busy.values()];
  }

  /** The call that a thread waits in now: its innermost, if that is outgoing and needs a reply. */
  outgoingCall(pid: number | null, sysTid: number | null): { call: Transaction; isApart: boolean } | undefined {
    const entry = this.busy.get(`${pid}:${sysTid}`);
    const innermost = entry?.thread.calls[0];
    if (!entry || innermost?.direction !== "outgoing" || innermost.transaction.oneway) return undefined;
    return { call: innermost.transaction, isApart: entry.view.isApart };
  }

  /** The thread that took a call: 0 if none has yet, null if the input does not say. */
  takerOf({ id, toTid }: Transaction): number | null {
    return this.servingTids.get(id) ?? toTid ?? (this.pendingIds.has(id) ? 0 : null);
  }

  /** Undefined if the driver's files do not say. */
  isPoolFull(pid: number | null, context: string): boolean | undefined {
    const answerIn = (pools: Map<string, boolean>): boolean | undefined =>
      pools.get(`${pid} ${context}`) ?? pools.get(`${pid} null`);
    return answerIn(this.fullByStats) ?? answerIn(this.fullByThreads);
  }

  private add(process: BinderProcess, view: BinderView): void {
    const pool = `${process.pid} ${process.context}`;
    const isServing = areAllServing(process);
    if (process.pool && !this.fullByStats.has(pool)) this.fullByStats.set(pool, !hasRoom(process.pool));
    if (isServing !== null && !this.fullByThreads.has(pool)) this.fullByThreads.set(pool, isServing);
    for (const { id } of process.pending) this.pendingIds.add(id);
    for (const thread of process.threads) {
      const [innermost] = thread.calls;
      if (!innermost) continue;
      // A paste may lack the `proc` line, but each transaction names both ends.
      const pid = innermost.direction === "outgoing" ? innermost.transaction.fromPid : innermost.transaction.toPid;
      const seen = this.busy.get(`${pid}:${thread.tid}`);
      // A thread is listed once for each context that it uses, and ids rise, so the highest is the call that it is in now.
      const isInner = seen?.view === view && innermost.transaction.id > (seen.thread.calls[0]?.transaction.id ?? 0);
      if (!seen || isInner) this.busy.set(`${pid}:${thread.tid}`, { pid, thread, view });
      for (const { direction, transaction } of thread.calls)
        if (direction === "incoming") this.servingTids.set(transaction.id, thread.tid);
    }
  }
}
