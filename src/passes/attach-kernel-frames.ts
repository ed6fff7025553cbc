import { hasKernelName, KERNEL_NAME_CHARS, threadsBySysTid } from "../android/threads.js";
import { groupBy } from "../base/collections.js";
import { elapsed, isWithin, MINUTE } from "../base/time.js";
import type { Capture } from "../model/capture.js";
import { whenParsed } from "../model/deferred.js";
import type { KernelTask, ProcessDump, Thread, TraceSet } from "../model/dump.js";

/** sysrq runs within this of the final dump; the hung-task detector may speak this much later or earlier. */
const KERNEL_DUMP_MS = 2 * MINUTE;
const MOST_TASKS_A_THREAD = 16;

/** The kernel's view is from another moment, so it is not given to a thread that was on a CPU or has its own. */
function lend(thread: Thread, frames: Thread["kernel"], state: string | null): void {
  const isSingleChannel =
    thread.kernel.length === 1 && frames.some((frame) => frame.symbol === thread.kernel[0]?.symbol);
  if (thread.kernelState === "R" || (thread.kernel.length > 0 && !isSingleChannel)) return;
  if (state === "D" && thread.kernelState === "S") return;
  thread.kernel = frames;
  thread.kernelState ??= state;
}

/** Gives threads the kernel frames that their own set prints apart: Waiting Channels and the Watchdog's section. */
function attachOwnFrames(set: TraceSet): void {
  const section = groupBy(set.kernelSection?.tasks ?? [], (task) => task.sysTid);
  for (const own of groupBy(set.dumps, (dump) => dump.pid).values()) {
    const channels = own.findLast((dump) => dump.kind === "channels");
    if (!channels && section.size === 0) continue;
    const lendTo = (thread: Thread): void => {
      const [task] = section.get(thread.sysTid ?? -1) ?? [];
      const [channel] = (channels && threadsBySysTid(channels).get(thread.sysTid)) ?? [];
      if (task) lend(thread, task.frames, null);
      else if (channel) lend(thread, channel.kernel, channel.kernelState);
    };
    for (const dump of own) if (dump.kind !== "channels") whenParsed(dump, (threads) => threads.forEach(lendTo));
  }
}

function gapTo(task: KernelTask, { time, uptimeMs }: ProcessDump): number | null {
  return elapsed(time, task.time) ?? (uptimeMs && task.time?.clock === "uptime" ? task.time.ms - uptimeMs : null);
}

/** A task shows the moment of the nearest dump of its process; with no common clock, of the last one. */
function isShownBy(task: KernelTask, dump: ProcessDump, neighbours: readonly ProcessDump[], isLast: boolean): boolean {
  const gap = gapTo(task, dump);
  if (gap === null) return isLast && !task.previousBoot;
  const isNearer = (other: ProcessDump): boolean => Math.abs(gapTo(task, other) ?? Infinity) < Math.abs(gap);
  return Math.abs(gap) <= KERNEL_DUMP_MS && !neighbours.some(isNearer);
}

/** Joins sysrq and hung-task stacks to the threads of a process. */
class KernelTaskIndex {
  private readonly bySysTid: Map<number, KernelTask[]>;
  private readonly byName: Map<string | null, KernelTask[]>;

  constructor(tasks: readonly KernelTask[]) {
    this.bySysTid = groupBy(tasks, (task) => task.sysTid);
    this.byName = groupBy(tasks, (task) => task.name);
  }

  /** `dumps` are of one process and one kind. */
  attach(dumps: readonly ProcessDump[]): void {
    const ordered = dumps.toSorted((a, b) => elapsed(b.time, a.time) ?? 0);
    for (const [index, dump] of ordered.entries()) {
      const neighbours = ordered.slice(Math.max(0, index - 1), index + 2);
      const isLast = index === ordered.length - 1;
      for (const thread of dump.threads) {
        const task = this.candidates(thread, dump).findLast((each) => isShownBy(each, dump, neighbours, isLast));
        if (task && task.frames.length > 0) lend(thread, task.frames, task.state);
      }
    }
  }

  /** A tid may be reused, so the name must agree too. A log's stacks have no tid, but watched threads' names are unique. */
  private candidates(thread: Thread, dump: ProcessDump): KernelTask[] {
    if (thread.sysTid === null) {
      const named = this.byName.get(thread.name.slice(0, KERNEL_NAME_CHARS))?.slice(-MOST_TASKS_A_THREAD) ?? [];
      return dump.kind === "log" ? named.filter((task) => isWithin(task.sysTid - (dump.pid ?? 0), 1, 1000)) : [];
    }
    const isMain = thread.sysTid === dump.pid;
    const sameId = this.bySysTid.get(thread.sysTid)?.slice(-MOST_TASKS_A_THREAD) ?? [];
    return sameId.filter(
      ({ name }) => name !== null && (hasKernelName(thread, name) || (isMain && dump.name?.endsWith(name))),
    );
  }
}

export function attachKernelFrames({ traceSets, events, kernelTasks }: Capture): void {
  for (const set of traceSets) attachOwnFrames(set);
  if (kernelTasks.length === 0) return;
  const index = new KernelTaskIndex(kernelTasks);
  const dumps = [
    ...traceSets.filter(({ origin }) => origin !== "routine").flatMap((set) => set.dumps),
    ...events.flatMap(({ stacks }) => stacks ?? []),
  ];
  for (const own of groupBy(dumps, ({ pid, kind }) => `${pid} ${kind}`).values()) index.attach(own);
}
