import { hasKernelName, KERNEL_NAME_CHARS, threadsBySysTid } from "../android/threads.js";
import { groupBy, isPresent, only } from "../base/collections.js";
import { elapsed, type Instant, isWithin } from "../base/time.js";
import { isTrigger } from "../log-lines/table.js";
import type { Capture } from "../model/capture.js";
import { whenParsed } from "../model/deferred.js";
import type { KernelTask, ProcessDump, Thread, TraceSet } from "../model/dump.js";
import type { WarningKind } from "../model/warning.js";
import { KernelMoments, type Seen } from "./kernel-moments.js";

const WAITS_IN_RUNTIME = /^(?:java\.lang\.(?:Thread\.sleep|Object\.wait)|.*Unsafe\.park)/;
const FUTEX_OR_FROZEN = /futex|nanosleep|freez|refrigerator/;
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

function seenIn({ pid, time, uptimeMs }: ProcessDump): Seen {
  const uptime: Instant | null = uptimeMs ? { ms: uptimeMs, clock: "uptime", precise: true } : null;
  return { pid, times: [time, uptime].filter(isPresent) };
}

/** A thread that sleeps, or waits for a Java lock, is in a futex and nowhere else in the kernel. */
function contradicts({ frames }: KernelTask, { java, locks, kernelState }: Thread): boolean {
  const isWaiting = WAITS_IN_RUNTIME.test(java[0]?.symbol ?? "") || locks.some(({ action }) => action === "wanted");
  return isWaiting && kernelState !== "D" && !frames.some(({ symbol }) => FUTEX_OR_FROZEN.test(symbol));
}

function mayBeIn({ pid }: ProcessDump, tgid: KernelTask["tgid"]): boolean {
  return !tgid || pid === null || tgid === pid;
}

/** Joins sysrq and hung-task stacks to the threads of a process. */
class KernelTaskIndex {
  /** The tasks that some thread accounts for, though it may have taken a later one. */
  readonly tied = new Set<KernelTask>();
  private readonly bySysTid: Map<number, KernelTask[]>;
  private readonly byName: Map<string | null, KernelTask[]>;

  constructor(
    tasks: readonly KernelTask[],
    private readonly moments: KernelMoments,
  ) {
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
        const tasks = this.candidates(thread, dump).filter(
          (each) => !contradicts(each, thread) && this.isShownBy(each, dump, neighbours, isLast),
        );
        for (const each of tasks) this.tied.add(each);
        const task = tasks.at(-1);
        if (task && task.frames.length > 0) lend(thread, task.frames, task.state);
      }
    }
  }

  /** A task shows the moment of the nearest dump of its process; with no common clock, of the last one. */
  private isShownBy(task: KernelTask, dump: ProcessDump, neighbours: readonly ProcessDump[], isLast: boolean): boolean {
    const distanceTo = (other: ProcessDump): number => Math.abs(this.moments.gap(task, seenIn(other)) ?? Infinity);
    const distance = distanceTo(dump);
    const isNearest = distance === Infinity ? isLast : !neighbours.some((other) => distanceTo(other) < distance);
    return isNearest && this.moments.mayShow(task, seenIn(dump));
  }

  /** A tid may be reused, so the name must agree too, if the task has one. A log's stacks have no tid, but watched threads' names are unique. */
  private candidates(thread: Thread, dump: ProcessDump): KernelTask[] {
    if (thread.sysTid === null) {
      const names = new Set([thread.name.slice(0, KERNEL_NAME_CHARS), thread.name.slice(-KERNEL_NAME_CHARS)]);
      const named = [...names].flatMap((name) => this.byName.get(name)?.slice(-MOST_TASKS_A_THREAD) ?? []);
      const main = (thread.name === "main" && this.bySysTid.get(dump.pid ?? -1)?.slice(-MOST_TASKS_A_THREAD)) || [];
      const isOfProcess = ({ sysTid, tgid, isSaved }: KernelTask): boolean =>
        isSaved ? mayBeIn(dump, tgid) : dump.kind === "log" && isWithin(sysTid - (dump.pid ?? 0), 1, 1000);
      return [...named.filter(isOfProcess), ...main.filter(({ isSaved }) => isSaved)];
    }
    const isMain = thread.sysTid === dump.pid;
    const sameId = this.bySysTid.get(thread.sysTid)?.slice(-MOST_TASKS_A_THREAD) ?? [];
    return sameId.filter(
      ({ name }) => name === null || hasKernelName(thread, name) || (isMain && dump.name?.endsWith(name)),
    );
  }
}

/** The input's only thread, if nothing says that the task is another's. */
function onlyThreadFor(task: KernelTask, dumps: readonly ProcessDump[]): Thread | undefined {
  const dump = only(dumps);
  const thread = dump && only(dump.threads);
  if (!dump || !thread || task.name !== null || !mayBeIn(dump, task.tgid) || contradicts(task, thread)) return;
  const isOther =
    task.sysTid !== 0 && (thread.sysTid !== null || (task.sysTid === dump.pid) !== (thread.name === "main"));
  return isOther || thread.kernel.length > 1 ? undefined : thread;
}

/** A stack that someone took the trouble to save is never dropped in silence. */
function placeSaved(tasks: readonly KernelTask[], dumps: readonly ProcessDump[], capture: Capture): void {
  const isAlone = dumps.length === 0 && !capture.events.some(isTrigger);
  for (const task of tasks) {
    const warn = (kind: WarningKind, message: string): void =>
      void capture.warnings.push({ kind, file: task.header.file, line: Math.floor(task.header.line), message });
    const thread = tasks.length === 1 ? onlyThreadFor(task, dumps) : undefined;
    task.isUntied = !thread;
    if (thread) {
      lend(thread, task.frames, task.state);
      warn(
        "restored",
        `this kernel stack is taken to be that of ${thread.name}, the only thread with a stack; that is a guess`,
      );
    } else if (isAlone)
      warn(
        "unread-hang",
        "a kernel stack alone cannot show a hang; pass it together with the hang's log or thread dump",
      );
    else if (task.sysTid === 0)
      warn(
        "irrelevant",
        "this kernel stack names no thread, and was not used; put the thread's id in the file's name, as in stack-1206.txt",
      );
    // With no dump at all, a named one is matched to the stuck checkers later.
    else if (dumps.length > 0 || task.name === null)
      warn(
        "irrelevant",
        `the kernel stack of thread ${task.name ?? task.sysTid} could not be tied to a thread of the hang`,
      );
  }
}

export function attachKernelFrames(capture: Capture): void {
  const { traceSets, events, kernelTasks } = capture;
  for (const set of traceSets) attachOwnFrames(set);
  if (kernelTasks.length === 0) return;
  const index = new KernelTaskIndex(kernelTasks, new KernelMoments(capture));
  const dumps = [
    ...traceSets.filter(({ origin }) => origin !== "routine").flatMap((set) => set.dumps),
    ...events.flatMap(({ stacks }) => stacks ?? []),
  ];
  for (const own of groupBy(dumps, ({ pid, kind }) => `${pid} ${kind}`).values()) index.attach(own);
  placeSaved(
    kernelTasks.filter((task) => task.isSaved && !index.tied.has(task)),
    dumps,
    capture,
  );
}
