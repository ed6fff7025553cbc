// A bugreport dumps every process, and nearly all are idle. Parsing those costs a quarter of an analysis, so the
// threads of a dump in which none waits for a lock are parsed only when something first reads `threads`.
import type { ProcessDump, Thread } from "./dump.js";

type Visitor = (threads: Thread[]) => void;

const deferred = new WeakMap<ProcessDump, { count: number; visitors: Visitor[] }>();

export function deferThreads(dump: ProcessDump, count: number, parse: () => Thread[]): void {
  const visitors: Visitor[] = [];
  deferred.set(dump, { count, visitors });
  Object.defineProperty(dump, "threads", {
    configurable: true,
    enumerable: true,
    get(): Thread[] {
      const threads = parse();
      deferred.delete(dump);
      Object.defineProperty(dump, "threads", { value: threads });
      for (const visit of visitors) visit(threads);
      return threads;
    },
  });
}

/** True only of a dump with no thread that waits for a lock or takes a dump. */
export function isDeferred(dump: ProcessDump): boolean {
  return deferred.has(dump);
}

export function threadCount(dump: ProcessDump): number {
  return deferred.get(dump)?.count ?? dump.threads.length;
}

/** Visits the threads now, or when they are parsed. */
export function whenParsed(dump: ProcessDump, visit: Visitor): void {
  const pending = deferred.get(dump);
  if (pending) pending.visitors.push(visit);
  else visit(dump.threads);
}
