import { threadsBySysTid } from "../android/threads.js";
import type { BinderProcess, BinderState, BinderThread } from "../model/binder.js";
import { append, lazy } from "../model/collections.js";
import { isDeferred } from "../model/deferred.js";
import type { ProcessDump, Thread } from "../model/dump.js";

export interface BinderView {
  state: BinderState;
  /** Whether it was read at another moment than the dumps. */
  isApart: boolean;
}

export interface DriverThread {
  pid: number;
  thread: BinderThread;
  isApart: boolean;
}

/** The threads of several processes at about one moment, with the binder driver's view of them. */
export class Scene {
  private readonly dumpByPid: Map<number | null, ProcessDump>;
  private readonly dumpByThread = new Map<Thread, ProcessDump>();
  private readonly indexed = new Set<ProcessDump>();
  private readonly driver = lazy(() => this.indexDriver());

  /** One dump a process. */
  constructor(
    readonly dumps: readonly ProcessDump[],
    private readonly views: readonly BinderView[],
  ) {
    this.dumpByPid = new Map(dumps.map((dump) => [dump.pid, dump]));
  }

  dumpOf(thread: Thread): ProcessDump {
    for (const dump of this.dumpByThread.has(thread) ? [] : this.dumps) {
      if (this.indexed.has(dump) || isDeferred(dump)) continue;
      this.indexed.add(dump);
      for (const each of dump.threads) this.dumpByThread.set(each, dump);
    }
    return this.dumpByThread.get(thread) as ProcessDump;
  }

  dumpOfPid(pid: number): ProcessDump | undefined {
    return this.dumpByPid.get(pid);
  }

  threadAt(pid: number, sysTid: number): Thread | undefined {
    const dump = this.dumpOfPid(pid);
    return dump && threadsBySysTid(dump).get(sysTid)?.[0];
  }

  /** Threads with a call in progress. */
  driverThreads(): Iterable<DriverThread> {
    return this.driver().busy.values();
  }

  driverThread(pid: number | null, sysTid: number | null): DriverThread | undefined {
    return this.driver().busy.get(`${pid}:${sysTid}`);
  }

  servingThread(transactionId: number): DriverThread | undefined {
    return this.driver().serving.get(transactionId);
  }

  driverProcesses(pid: number): BinderProcess[] {
    return this.driver().processes.get(pid) ?? [];
  }

  private indexDriver(): {
    busy: Map<string, DriverThread>;
    serving: Map<number, DriverThread>;
    processes: Map<number, BinderProcess[]>;
  } {
    const busy = new Map<string, DriverThread>();
    const serving = new Map<number, DriverThread>();
    const processes = new Map<number, BinderProcess[]>();
    for (const { state, isApart } of this.views) {
      for (const process of state.processes) {
        append(processes, process.pid, process);
        for (const thread of process.threads) {
          const [innermost] = thread.calls;
          if (!innermost) continue;
          const { fromPid, toPid } = innermost.transaction;
          const entry = { pid: innermost.direction === "outgoing" ? fromPid : toPid, thread, isApart };
          if (!busy.has(`${entry.pid}:${thread.tid}`)) busy.set(`${entry.pid}:${thread.tid}`, entry);
          for (const { direction, transaction } of thread.calls)
            if (direction === "incoming") serving.set(transaction.id, entry);
        }
      }
    }
    return { busy, serving, processes };
  }
}
