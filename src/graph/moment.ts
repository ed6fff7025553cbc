import { readingOf, type StackReading } from "../android/reading/reading.js";
import { hasKernelName, threadsBySysTid } from "../android/threads.js";
import { isPresent, lazy } from "../base/collections.js";
import type { Transaction } from "../model/binder.js";
import { isDeferred } from "../model/deferred.js";
import { hasStack, type KernelTask, newDump, newThread, type ProcessDump, type Thread } from "../model/dump.js";
import { type Quote, quoteOf } from "../model/source.js";
import { type BinderView, Driver } from "./driver.js";

const KERNEL_THREAD_PARENT = 2;

/** A line that says which thread waits for which, where no stack can: an abort message or a hung-task report. */
export interface StatedWait {
  kind: "native-mutex" | "kernel-lock";
  waiter: { sysTid: number; name?: string };
  ownerSysTid: number;
  what: string;
  quote: Quote;
}

/** What is known of a moment apart from its dumps. */
export interface Surroundings {
  views: readonly BinderView[];
  kernelTasks: readonly KernelTask[];
  statedWaits: readonly StatedWait[];
}

/** The pid in a task's line is its thread's id. Only a binder thread's name, or being a kernel thread, says more. */
function processOfTask({ tgid, name, ppid, sysTid }: KernelTask): number | null {
  const named = /^(?:[Hh]w|vnd)?[Bb]inder:(\d+)_/.exec(name ?? "")?.[1];
  return tgid ?? (named ? Number(named) : ppid === KERNEL_THREAD_PARENT ? sysTid : null);
}

/** The threads of several processes at about one time, with what the binder driver and the kernel say of them. */
export class Moment {
  readonly driver: () => Driver;
  private readonly dumpByPid: Map<number | null, ProcessDump>;
  private readonly dumpByThread = new Map<Thread, ProcessDump>();
  private readonly indexed = new Set<ProcessDump>();
  private readonly tasks = lazy(() => new Map(this.surroundings.kernelTasks.map((task) => [task.sysTid, task])));
  private readonly undumped = new Map<number, Thread>();

  /** One dump a process. */
  constructor(
    readonly dumps: readonly ProcessDump[],
    readonly surroundings: Surroundings,
  ) {
    this.dumpByPid = new Map(dumps.map((dump) => [dump.pid, dump]));
    this.driver = lazy(() => new Driver(surroundings.views));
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

  readingOf(thread: Thread): StackReading {
    return readingOf(thread, this.dumpOf(thread));
  }

  /** The fullest view of a thread: its stack in a dump, its stack in the kernel log, or its wait channel. */
  threadAt(pid: number | null, sysTid: number): Thread | undefined {
    const dumps =
      pid === null ? this.dumps.filter((dump) => !isDeferred(dump)) : [this.dumpOfPid(pid)].filter(isPresent);
    const [dumped] = dumps.flatMap((dump) => threadsBySysTid(dump).get(sysTid) ?? []);
    const task = dumped && hasStack(dumped) ? undefined : this.tasks().get(sysTid);
    if (!task || task.frames.length === 0) return dumped;
    const { name, header, frames: kernel, state: kernelState } = task;
    const thread = { ...newThread(name ?? `sysTid ${sysTid}`, header), kernel, kernelState };
    return this.undumpedThread(pid ?? processOfTask(task), sysTid, thread);
  }

  /** A thread that only the driver shows, by the call that it makes. */
  callerOf(call: Transaction): Thread {
    return this.undumpedThread(call.fromPid, call.fromTid, newThread(`sysTid ${call.fromTid}`, quoteOf(call)));
  }

  /** Gives a thread that has no stack in any dump a process of its own, once. */
  private undumpedThread(pid: number | null, sysTid: number, shown: Thread): Thread {
    const known = this.undumped.get(sysTid);
    if (known) return known;
    const thread = { ...shown, sysTid };
    const name = pid === null ? null : (this.dumpOfPid(pid)?.name ?? null);
    this.dumpByThread.set(thread, { ...newDump("channels", thread.header), pid, name, threads: [thread] });
    this.undumped.set(sysTid, thread);
    return thread;
  }

  /** A stack in a log has no sysTid, so there the kernel's name for the thread must do. */
  statedWaitOf(thread: Thread): StatedWait | undefined {
    return this.surroundings.statedWaits.findLast(({ waiter: { sysTid, name } }) =>
      thread.sysTid === null ? name !== undefined && hasKernelName(thread, name) : sysTid === thread.sysTid,
    );
  }
}
