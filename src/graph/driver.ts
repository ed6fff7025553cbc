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
  isApart: boolean;
}

const WAITING_IN_DRIVER = 0x10;
const POOL_THREAD = 0x03;

/** Null if the block does not say. */
function hasFreeThread({ pool, threads }: BinderProcess): boolean | null {
  if (pool && pool.ready !== null) return pool.ready > 0;
  const own = threads.filter(({ looper }) => looper & POOL_THREAD);
  return own.length === 0 ? null : own.some(({ calls, looper }) => calls.length === 0 && looper & WAITING_IN_DRIVER);
}

/** What the binder driver says of who calls whom. Of two views of one thread, the first counts. */
export class Driver {
  private readonly busy = new Map<string, DriverThread>();
  private readonly servingTids = new Map<number, number>();
  private readonly pendingIds = new Set<number>();
  private readonly freePools = new Map<string, boolean>();

  constructor(views: readonly BinderView[]) {
    for (const { state, isApart } of views) for (const process of state.processes) this.add(process, isApart);
  }

  busyThreads(): DriverThread[] {
    return [...this.busy.values()];
  }

  /** The call that a thread waits in now: its innermost, if that is outgoing and needs a reply. */
  outgoingCall(pid: number | null, sysTid: number | null): { call: Transaction; isApart: boolean } | undefined {
    const entry = this.busy.get(`${pid}:${sysTid}`);
    const innermost = entry?.thread.calls[0];
    if (!entry || innermost?.direction !== "outgoing" || innermost.transaction.oneway) return undefined;
    return { call: innermost.transaction, isApart: entry.isApart };
  }

  /** The thread that took a call: 0 if none has yet, null if the input does not say. */
  takerOf({ id, toTid }: Transaction): number | null {
    return this.servingTids.get(id) ?? toTid ?? (this.pendingIds.has(id) ? 0 : null);
  }

  isPoolFull(pid: number, context: string): boolean {
    return (this.freePools.get(`${pid} ${context}`) ?? this.freePools.get(`${pid} null`)) === false;
  }

  private add(process: BinderProcess, isApart: boolean): void {
    const pool = `${process.pid} ${process.context}`;
    const isFree = this.freePools.get(pool) ?? hasFreeThread(process);
    if (isFree !== null) this.freePools.set(pool, isFree);
    for (const { id } of process.pending) this.pendingIds.add(id);
    for (const thread of process.threads) {
      const [innermost] = thread.calls;
      if (!innermost) continue;
      // A paste may lack the `proc` line, but each transaction names both ends.
      const pid = innermost.direction === "outgoing" ? innermost.transaction.fromPid : innermost.transaction.toPid;
      if (!this.busy.has(`${pid}:${thread.tid}`)) this.busy.set(`${pid}:${thread.tid}`, { pid, thread, isApart });
      for (const { direction, transaction } of thread.calls)
        if (direction === "incoming") this.servingTids.set(transaction.id, thread.tid);
    }
  }
}
