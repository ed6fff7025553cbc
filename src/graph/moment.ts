import { threadsBySysTid } from "../android/threads.js";
import { lazy } from "../base/collections.js";
import { isDeferred } from "../model/deferred.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import { type BinderView, Driver } from "./driver.js";

/** The threads of several processes at about one moment, with the binder driver's view of them. */
export class Moment {
  readonly driver: () => Driver;
  private readonly dumpByPid: Map<number | null, ProcessDump>;
  private readonly dumpByThread = new Map<Thread, ProcessDump>();
  private readonly indexed = new Set<ProcessDump>();

  /** One dump a process. */
  constructor(
    readonly dumps: readonly ProcessDump[],
    views: readonly BinderView[],
  ) {
    this.dumpByPid = new Map(dumps.map((dump) => [dump.pid, dump]));
    this.driver = lazy(() => new Driver(views));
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
}
