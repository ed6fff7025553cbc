import { uniqueBy } from "../base/collections.js";
import { stackEntries, type Thread } from "../model/dump.js";
import type { Frame, LockNote, StackEntry } from "../model/frame.js";
import type { Quote } from "../model/source.js";
import { activityOf, heldLocks, wantedLock } from "./activity.js";
import { kindOfWork } from "./reading/computing.js";
import { isFramework, isManaged, isRuntime } from "./reading/origin.js";
import { ownNativeFrames } from "./reading/stack-top.js";

/** The scheduler and the kernel's locks and waits, which every driver uses. */
const KERNEL_PLUMBING =
  /^_*(?:switch_to|\w*schedule\w*|(?:rt_|ww_)?mutex_(?:slow)?lock\w*|\w*rwsem_\w+|down(?:_\w+)?|(?:do_)?wait_for_com\w+|(?:out_of_line_)?wait_on_\w+|wait_woken|bit_wait\w*|[mu]?sleep\w*|lock_page\w*|folio_(?:wait|lock)\w*|futex\w*|do_futex)(?:\.|$)/;
const DISPATCH = /\.(?:onTransact|handleMessage|run|call|dispatch\w*)$/;
const MOST_TELLING = 10;
const MOST_STAGES = 3;

export function classOf(symbol: string): string {
  return symbol.slice(0, Math.max(0, symbol.lastIndexOf(symbol.includes("::") ? "::" : ".")));
}

export function methodOf(symbol: string): string {
  return symbol.slice(Math.max(symbol.lastIndexOf("."), symbol.lastIndexOf(":")) + 1);
}

/** `a.b.Outer$Inner.method` gives `Outer$Inner.method`; `a::b::Class::method` gives `Class::method`. */
export function shortSymbol(symbol: string): string {
  const separator = symbol.includes("::") ? "::" : ".";
  return symbol.split(separator).slice(-2).join(separator);
}

/** Every package that R8 makes up has a class `a`, so such a name needs its package. */
export function isRenamedClass(name: string): boolean {
  return /^\w{1,3}\.[a-z]\w?(?:\$\w+)*$/.test(name);
}

export function lockName({ type, address }: LockNote): string {
  const name = type && isRenamedClass(type) ? type : (type?.replace(/(?:[a-z_][a-z0-9_]{0,40}\.)+/g, "") ?? "unknown");
  return address ? `${name} <${address}>` : name;
}

function isAboveRuntime(frame: Frame): boolean {
  return !isRuntime(frame);
}

export function ownJavaFrames(thread: Thread): Frame[] {
  return thread.java.filter(isAboveRuntime);
}

export function namedNativeFrames(thread: Thread): Frame[] {
  return ownNativeFrames(thread).filter((frame) => frame.symbol !== "" && !isManaged(frame) && isAboveRuntime(frame));
}

/** The frames that name the code at work, innermost first: the Java ones if there are any. */
export function ownFrames(thread: Thread): Frame[] {
  const java = ownJavaFrames(thread);
  return java.length > 0 ? java : namedNativeFrames(thread);
}

/** A native dump of a Java process prints compiled methods as native frames. */
export function compiledJavaFrames({ native }: Thread): Frame[] {
  return native.filter((frame) => isManaged(frame) && isAboveRuntime(frame));
}

/** The first frame of a kernel stack that is not the scheduler's. It may still be a waiting primitive. */
export function belowScheduler(frames: readonly Frame[]): Frame | undefined {
  return frames.find(({ symbol }) => !/schedule|^__switch_to/.test(symbol));
}

/** The kernel function that chose to wait: the first below the scheduler and the waiting primitive. */
export function kernelCaller({ kernel }: { kernel: readonly Frame[] }): Frame | undefined {
  return kernel.find(({ symbol }) => !KERNEL_PLUMBING.test(symbol));
}

/** The outermost frames of the message or call in progress. They stay the same while the work goes on above them. */
export function taskFrames(thread: Thread): Frame[] {
  const own = ownFrames(thread);
  const specific = own.filter((frame) => !isManaged(frame) || !isFramework(frame));
  const frames = specific.length > 0 ? specific : own;
  const working = frames.filter(({ symbol }) => !DISPATCH.test(symbol));
  return (working.length > 0 ? working : frames).slice(-2).reverse();
}

/** Between the top of a deep stack and its task, the last few classes that it passes through, by their outer methods. */
function stagesOf(own: readonly Frame[]): Frame[] {
  const named = own.slice(3, -2).filter((frame) => !isFramework(frame) && !/[<$]/.test(methodOf(frame.symbol)));
  return uniqueBy(named.reverse(), ({ symbol }) => outerClassOf(symbol)).slice(0, MOST_STAGES);
}

/** The few lines of a stack that an engineer would quote: the wait, the code that made it, the locks held. */
export function tellingEntries(thread: Thread, proofs: readonly Quote[]): StackEntry[] {
  const own = ownJavaFrames(thread);
  const wanted = wantedLock(thread);
  const locks = [...(wanted ? [wanted] : []), ...heldLocks(thread).slice(-2)];
  const native = namedNativeFrames(thread);
  const chosen = new Set<unknown>([
    ...locks.flatMap((lock) => [thread.java[lock.frame], lock]),
    ...proofs,
    activityOf(thread).kind === "running" ? kindOfWork(thread)?.frame : undefined,
    thread.java[0] ?? ownNativeFrames(thread)[0],
    thread.kernel.length > 1 ? kernelCaller(thread) : undefined,
    ...native.slice(0, own.length > 0 ? 2 : 5),
    // The app's native code, which the platform's frames above it may have crowded out.
    ...uniqueBy(
      native.filter(({ library }) => library.startsWith("/data/")),
      ({ library }) => library,
    ).slice(0, 2),
    ...own.slice(0, 3),
    thread.java.findLast(({ symbol }) => symbol.endsWith(".<clinit>")),
    ...taskFrames(thread),
    ...stagesOf(own),
  ]);
  chosen.delete(undefined);
  const kept = new Set([...chosen].slice(0, MOST_TELLING));
  return stackEntries(thread).filter((entry) => kept.has(entry));
}

function placesOf({ java, native }: Thread): string[] {
  return java.length > 0 ? java.map(({ symbol }) => symbol) : native.map(({ symbol, library }) => symbol || library);
}

export function stackKey(thread: Thread): string {
  return placesOf(thread).join("\n");
}

/**
 * Whether two samples are at the same place. A log's stack has no native frames, so Java frames decide if present;
 * and a stack that was cut at the bottom has not moved.
 */
export function isSameStack(a: Thread, b: Thread): boolean {
  const [first, second] = [placesOf(a), placesOf(b)];
  const shared = Math.min(first.length, second.length);
  return (
    (shared > 0 || first.length === second.length) &&
    first.slice(0, shared).every((place, index) => place === second[index])
  );
}

export function outerClassOf(symbol: string): string {
  return classOf(symbol).split("$", 1)[0] ?? "";
}
