// Advice that fits any cause: how to keep the victim from waiting for the root. It names only code that the reader owns.

import type { ActivityName } from "../../android/activities.js";
import { heldFor } from "../../android/activity.js";
import { likelyPeer } from "../../android/binder-calls.js";
import { classOf, lockName, shortSymbol } from "../../android/frames.js";
import { isFramework, isRenamed, originOf } from "../../android/reading/origin.js";
import { ownersAmong } from "../../android/reading/owner.js";
import { taskStack } from "../../android/reading/site.js";
import { isRunningProbe, isSystemServer } from "../../android/threads.js";
import { opening } from "../../base/wording.js";
import type { Edge } from "../../graph/edge.js";
import { hasStack, type Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import { type Step, textsOf } from "../../report/step.js";
import type { HangChain } from "../hang-chain.js";
import { readerOf } from "./collect.js";
import { type Described, describe } from "./describe.js";
import { blockedBehind, likelyEnder } from "./other-end.js";
import { callingWidget, frameName, namedLibrary } from "./place.js";
import { type Burden, FIX_CRASH, otherOwnerSteps, reliefOf } from "./relief.js";
import type { ChainFacts } from "./wording.js";

const FEW_FRAMES = 3;
const LOCK_WAITS = new Set<ActivityName>(["native-mutex", "concurrent-lock", "semaphore"]);

/** For a lock that a library takes for itself, so that the reader can change only their own calls of that library. */
function libraryLockSteps(name: string, what: string, holder: Described, waiter: Described, burden: Burden): string[] {
  const whose = `${opening(what)} is taken inside ${name}, not by the app.`;
  const canMove = waiter.caller && waiter.reading.isMain && waiter.reading.library?.owner.sort !== "engine";
  const waiters = canMove ? textsOf(reliefOf(waiter, "wait"))[0] : undefined;
  if (waiters) return [`${whose} ${waiters}`];
  const { api } = holder.reading;
  const less =
    holder.caller && api
      ? `Have ${holder.caller} call ${frameName(api.frame) || name} less often, or with less to do`
      : burden === "work" && "Give it less to do at once";
  return [`${whose} ${less ? `${less}; failing that, update` : "Update"} the library, or report it with both stacks.`];
}

/** For a holder that is back in the reader's code, above the frame in which a library has taken its lock. */
function callbackSteps(
  { thread, reading }: Described,
  taker: Frame | undefined,
  what: string,
  burden: Burden,
): string[] {
  const above = thread.java.slice(0, taker ? thread.java.indexOf(taker) : 0);
  const callback = above.findLast((each) => reading.ownFrames.includes(each));
  return callback
    ? [
        `${frameName(callback)} is called while ${what} is held, so keep it short: hand this ${burden} to another thread.`,
      ]
    : [];
}

/** With no line for a held lock, it was taken here or further out. */
function innermostOf({ thread, dump }: Described, name: string): Frame | undefined {
  const frames = taskStack(thread);
  const ownerOf = ownersAmong(frames, dump);
  return frames.find((frame) => {
    const owner = ownerOf(frame);
    return frame.kind === "java" && owner.kind === "library" && owner.name === name;
  });
}

function lockSteps(hang: HangChain, edge: Edge, waiter: Described, burden: Burden): string[] {
  const holder = describe(hang.end, hang);
  const held = heldFor(holder.thread, waiter.thread);
  const frame = held && holder.thread.java[held.frame];
  // With no line for the held lock, the frame that wants it shows whose it is, unless the holder is not in that code.
  const wanter = waiter.reading.site?.owner;
  const isReaders = frame
    ? holder.reading.ownFrames.includes(frame)
    : wanter?.kind === "own" || (wanter?.kind === "library" && holder.caller && !innermostOf(holder, wanter.name));
  const taker = frame ?? waiter.reading.site?.frame;
  // R8 renames a library's classes along with the app's.
  const mayBeLibrarys = taker && isRenamed(taker) && waiter.reading.isMain && waiter.reading.isCallerDistant;
  if (isReaders)
    return [
      `Do not hold ${edge.what} during this ${burden}${frame ? `; ${frameName(frame)} takes it` : ""}.`,
      ...(mayBeLibrarys ? [`If that class is a library's, move the call in ${waiter.caller} off main.`] : []),
    ];
  const owner = taker && ownersAmong(taskStack((frame ? holder : waiter).thread), holder.dump)(taker);
  if (owner?.kind === "library" && owner.sort !== "toolkit")
    return [
      ...callbackSteps(holder, frame ?? innermostOf(holder, owner.name), edge.what, burden),
      ...libraryLockSteps(owner.name, edge.what, holder, waiter, burden),
    ];
  if (taker && isFramework(taker) && !isSystemServer(waiter.dump)) {
    // The framework takes this lock for itself on both sides, so the reader cannot keep away from it.
    if (!waiter.caller) return knownAdvice(waiter)?.slice(-1) ?? [];
    if (waiter.reading.isMain) return libraryLockSteps(classOf(frameName(taker)), edge.what, holder, waiter, burden);
  }
  return [
    `${frame ? shortSymbol(frame.symbol) : holder.name} holds ${edge.what} during this ${burden}, so keep ${waiter.caller ?? waiter.home} from needing it meanwhile.`,
  ];
}

/** For a stack that stops before it shows what led there. */
export function wholeStackSteps({ reading, thread, home }: Described): string[] {
  const shown = thread.java.length || thread.native.length;
  if (!reading.isFragment || (shown > FEW_FRAMES && (reading.caller || reading.library))) return [];
  return [`Get the whole stack of ${home}: this part stops before the code that led there.`];
}

/** A row's advice is for whoever makes the call, which the reader cannot change if that is a library or Android's own view. */
function knownSteps({ reading, known, caller, thread, home }: Described): Step[] | undefined {
  const library = namedLibrary(reading);
  const origin = known && originOf(known.frame);
  const stack = taskStack(thread);
  // Through a tool, the reader still decides on the statements, and on what the other end does.
  const isThroughTool = library?.owner.sort === "tool" && !known?.wait.otherEnd && reading.activity.name !== "database";
  const isLibrarysCall =
    known &&
    library &&
    (library.owner.sort === "sdk" || (isThroughTool && originOf(library.frame) !== origin)) &&
    (typeof origin === "object" ? origin.sort === "tool" : origin !== "unlisted") &&
    stack.indexOf(known.frame) < stack.indexOf(library.frame);
  return isLibrarysCall || callingWidget(reading)
    ? undefined
    : known?.wait.advice?.({ caller, thread: reading.isMain ? "main" : home });
}

/** The same as plain steps, which no lead in the log replaces. */
export function knownAdvice(described: Described): string[] | undefined {
  const steps = knownSteps(described);
  return steps && textsOf(steps);
}

/** Whether the thread that hung is where it belongs, so that nothing is to be moved off it. */
function isInPlace({ thread, dump, reading, caller }: Described): boolean {
  const isDaemon = dump.kind === "native" && dump.name?.startsWith("/");
  return isDaemon || isRunningProbe(thread) || reading.occasion?.kind === "boot" || (isSystemServer(dump) && !caller);
}

/** Whether Android's own services wait for a process that is known. They do so by design, so the fault is over there. */
function isStockCall({ hang }: ChainFacts): boolean {
  const { thread, dump, reading, known } = describe(hang.end, hang);
  const isStock = reading.ownFrames.every(({ symbol }) => /^(?:com\.android\.|android::)/.test(symbol));
  const isPeerKnown =
    reading.activity.kind === "binder-call"
      ? Boolean(known?.wait.otherEnd ?? hang.graph.edgeOf(thread)?.peerPid ?? likelyPeer(thread, dump))
      : known?.wait.otherEnd?.in === "other-process";
  return isSystemServer(dump) && isStock && isPeerKnown && !known?.wait.isSlowByNature;
}

/** Whether the root is a thread of the framework's that does what an SDK has asked for, such as loading its file. */
function worksForSdk(hang: HangChain): boolean {
  const waiter = hang.chain.nodes.at(-2);
  const { caller, library } = describe(hang.end, hang).reading;
  const asker = waiter && hang.graph.edgeOf(waiter)?.kind === "latch" && describe(waiter, hang).reading.library;
  return hang.end.java.length > 0 && !caller && !library && Boolean(asker && asker.owner.sort === "sdk");
}

/** How to keep the thread that hung from bearing what the root is in. */
function reliefSteps(facts: ChainFacts, burden: Burden): Step[] {
  const { hang, end } = facts;
  if (!hasStack(hang.chain.nodes[0] as Thread) || (burden === "call" && isStockCall(facts))) return [];
  const waiter = hang.chain.nodes.at(-2);
  const edge = waiter && hang.graph.edgeOf(waiter);
  if (waiter && edge && (edge.kind === "monitor" || edge.kind === "native-mutex"))
    return lockSteps(hang, edge, describe(waiter, hang), burden);
  const victim = describe(hang.chain.nodes[0] as Thread, hang);
  const isElsewhere = victim.dump !== end.dump && readerOf(facts) === "platform";
  // That thread exists to do system_server's IO.
  const isIoThread = burden === "IO" && !waiter && victim.thread.name === "android.io";
  if (hang.start !== "victim" || isElsewhere || isIoThread || isInPlace(victim)) return [];
  // Whoever builds the platform can look into the framework's own wait, and the cause's steps say where.
  const isFrameworks = burden !== "work" && !victim.caller && !namedLibrary(victim.reading);
  if (isFrameworks && readerOf(facts) === "platform") return wholeStackSteps(victim);
  if (!waiter) return [...wholeStackSteps(victim), ...reliefOf(victim, burden)];
  // Where both ends of one known wait have advice, the root's says it all, unless the wait is the reader's to move.
  const isCovered =
    victim.known?.wait.otherEnd?.in === "same-process" &&
    !victim.caller &&
    !worksForSdk(hang) &&
    knownAdvice(describe(hang.end, hang));
  return (
    (isCovered ? [] : knownAdvice(victim)?.slice(0, 1)) ??
    (victim.caller || namedLibrary(victim.reading) ? reliefOf(victim, "wait").slice(0, 1) : [])
  );
}

/** For a root that waits while it keeps another thread from the reader's lock. Moving the call would not part them. */
function heldLockSteps(facts: ChainFacts, { thread, reading }: Described): string[] {
  const [blocked] = blockedBehind(facts);
  const held = blocked && heldFor(thread, blocked);
  const taker = held && thread.java[held.frame];
  if (!held || !taker || !reading.ownFrames.includes(taker)) return [];
  const during = reading.api ? `the call of ${frameName(reading.api.frame)}` : "this wait";
  return [
    `Do not hold ${lockName(held)} during ${during}; ${frameName(taker)} takes it, and ${blocked.name} needs it.`,
  ];
}

/** For a wait that a library likely keeps up while it runs the reader's callback on another thread, as in a transaction. */
function enderSteps(hang: HangChain, root: Described): string[] {
  const { ender, around } = (namedLibrary(root.reading) && likelyEnder(hang, root)) || {};
  if (!ender?.caller || !around || ender.activity.kind === "running" || !LOCK_WAITS.has(root.activity.name)) return [];
  const { java } = ender.thread;
  const opener = java.slice(java.indexOf(around)).find((frame) => ender.reading.ownFrames.includes(frame));
  return [
    `Take the call of ${ender.caller} out of ${frameName(around)}${opener ? ` in ${frameName(opener)}` : ""}: ${root.home} likely has to wait for as long as that runs.`,
  ];
}

/** For a root inside an SDK, on a thread that the victim waits for. */
function rootSteps({ reading, name }: Described, relief: readonly Step[]): string[] {
  const owner = namedLibrary(reading)?.owner;
  return owner && owner.sort !== "tool" && relief.length === 0
    ? [`${name} is held up inside ${owner.name}: update it, or report it to its maker with these stacks.`]
    : [];
}

/** The table's advice for the root, if it has any, or else the cause's own. */
export function adviceFor(facts: ChainFacts, burden: Burden, general: readonly Step[] = []): Step[] {
  const { end, hang } = facts;
  const root = describe(end.thread, hang);
  if (end.isVictim && root.reading.occasion?.kind === "crash") return [FIX_CRASH];
  const reason = facts.episode.subject?.value ?? "";
  const known = knownSteps(root);
  const relief = reliefSteps(facts, burden);
  if (end.isVictim)
    return [
      ...(burden === "wait" ? [...heldLockSteps(facts, root), ...enderSteps(hang, root)] : []),
      ...(known ?? [...relief, ...general]),
      ...otherOwnerSteps(root, burden, reason),
    ];
  const atRoot = worksForSdk(hang)
    ? []
    : (known?.slice(0, 1) ?? (general.length > 0 ? general : rootSteps(root, relief)));
  // The reader can move their own call, but cannot change a library's thread.
  const victim = describe(hang.chain.nodes[0] as Thread, hang);
  const isOutOfReach = namedLibrary(root.reading) && !root.caller && victim.reading.isMain && victim.caller;
  return [
    ...(isOutOfReach ? [...relief, ...atRoot] : [...atRoot, ...relief]),
    ...otherOwnerSteps(victim, "wait", reason),
  ];
}
