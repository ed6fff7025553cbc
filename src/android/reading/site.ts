// Who holds a thread up: the frame that waits or works, the library that it does so for, and the reader's call.

import type { Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import { classOf, methodOf, outerClassOf } from "../frames.js";
import { isManaged, isRenamed, isTelling, originOf } from "./origin.js";
import type { Owner } from "./owner.js";
import { crashFrame, ownNativeFrames } from "./stack-top.js";

export interface Site {
  frame: Frame;
  owner: Owner;
}

export interface LibraryCall {
  owner: Owner & { kind: "library" };
  /** Its innermost frame that has a telling name. */
  frame: Frame;
  /** Its outermost frame: the one that was called. */
  entry: Frame;
  /** Whether it is another SDK or an engine that calls it. */
  isNested: boolean;
}

export interface Parties {
  /** The innermost frame that chose to wait or does the work. */
  site: Site | undefined;
  /** The library that answers for that, if one stands between the site and the caller. */
  library: LibraryCall | undefined;
  /** The reader's frame that makes the call. */
  caller: Site | undefined;
  /** Whether renamed frames, which may be anyone's, stand between the caller and what it is said to call. */
  isCallerDistant: boolean;
  /** Where the caller's call leads into a library: the method that it calls itself, which may be another's. */
  api: Site | undefined;
  /** The frame of the platform or the JDK that the innermost library or own frame calls. */
  platformCall: Frame | undefined;
}

/** What lies outside one of these did not ask for the work inside it. */
const STARTS_WORK = /^android\.os\.(?:Handler\.dispatchMessage|Looper\.loop(?:Once)?|Binder\.execTransact\w*)$/;
const OVERRIDDEN = /^(?:on[A-Z]|dispatch[A-Z]|attachBaseContext$|draw$|layout$|requestLayout$)/;
const BASE_CLASS = /(?:Activity|Fragment|Application|Service|Receiver|Provider)$/;
const UTILITY = /(?:Utils?|Utilities|Ext(?:ensions?)?|Tools?)(?:Kt)?$/;
const LAMBDA = /\.lambda\$|\$lambda[$-]|\$\d+\.invoke$/;
const COMPARES = /\.(?:equals|hashCode)$/;
const JDK_API = /^javax?\.(?!lang\.reflect\.)/;
/** Whoever calls one of these asks to be kept waiting, whichever library it is of. */
const ASKS_TO_WAIT = /Future\w*\.(?:get|join)$|\.(?:await|blocking[A-Z]\w*|waitForCompletion)$/;
/** Many of Google's SDKs run on it, and each says more. */
const UNDER_OTHER_SDKS = "Google Play services";
/** The middle of a deeper stack is recursion, and says nothing that its ends do not. */
const MOST_AT_EACH_END = 150;
const LONGEST_PROXY_HANDLER = 3;

/** The frames of the task in progress, innermost first: native ones, then Java's. After a crash, those that crashed. */
export function taskStack(thread: Thread): Frame[] {
  const all = ownNativeFrames(thread);
  const crash = crashFrame(thread);
  const native = crash ? all.slice(all.indexOf(crash) + 1) : all;
  // An unwinder may go on into the Java frames, which the Java stack then repeats.
  const managed = thread.java.length > 0 ? native.findIndex(isManaged) : -1;
  const frames = [...(managed < 0 ? native : native.slice(0, managed)), ...thread.java];
  const end = frames.findIndex(({ symbol }) => STARTS_WORK.test(symbol));
  const task = end < 0 ? frames : frames.slice(0, end + 1);
  return task.length > 2 * MOST_AT_EACH_END
    ? [...task.slice(0, MOST_AT_EACH_END), ...task.slice(-MOST_AT_EACH_END)]
    : task;
}

/** Dynamic proxies that only pass a call on by reflection: their handlers, and the methods made for them. */
function proxyHandlers(frames: readonly Frame[]): Frame[] {
  return frames.flatMap(({ symbol }, index) => {
    if (symbol !== "java.lang.reflect.Proxy.invoke") return [];
    const above = frames.slice(Math.max(0, index - LONGEST_PROXY_HANDLER - 1), index);
    const passesOn = above.findLastIndex((frame) => frame.symbol === "java.lang.reflect.Method.invoke");
    return passesOn < 0 ? [] : [...above.slice(passesOn + 1), ...frames.slice(index, index + 2)];
  });
}

/** A collection calls these for each of its items, so the work is that of whoever uses the collection. */
function comparisons(frames: readonly Frame[]): Frame[] {
  const index = frames.findLastIndex(
    ({ symbol }, at) => COMPARES.test(symbol) && /^java\.util\.[A-Z]/.test(frames[at + 1]?.symbol ?? ""),
  );
  return frames.slice(0, index + 1);
}

/** Leaves out the overrides that are in a call of `super`. */
function withoutSuperCalls(sites: readonly Site[]): Site[] {
  let inherited: string | undefined;
  return sites.filter(({ frame, owner }) => {
    const method = methodOf(frame.symbol);
    if (method === inherited) return false;
    const isBase =
      owner.kind === "platform" ||
      (owner.kind === "library" && (owner.sort === "toolkit" || BASE_CLASS.test(classOf(frame.symbol))));
    inherited = isBase && OVERRIDDEN.test(method) ? method : undefined;
    return true;
  });
}

function saysLittle(frame: Frame): boolean {
  return (
    frame.symbol === "" || isRenamed(frame) || LAMBDA.test(frame.symbol) || UTILITY.test(outerClassOf(frame.symbol))
  );
}

/** The first of one owner's frames that names a purpose; a JNI method says more than the functions behind it. */
function mostTelling(sites: readonly Site[]): Site | undefined {
  return (
    sites.find(({ frame }) => isManaged(frame) && !saysLittle(frame)) ??
    sites.find(({ frame }) => !saysLittle(frame)) ??
    sites.find(({ frame }) => frame.symbol !== "") ??
    sites[0]
  );
}

/** A library's lambda on top, where no other frame names the class that wrote it. */
function lambdaOfItsOwn([top, ...rest]: readonly Site[]): Site | undefined {
  if (!top || !LAMBDA.test(top.frame.symbol) || isRenamed(top.frame)) return undefined;
  const writer = outerClassOf(top.frame.symbol);
  return UTILITY.test(writer) || rest.some(({ frame }) => outerClassOf(frame.symbol) === writer) ? undefined : top;
}

function callerAmong(sites: readonly Site[]): Site | undefined {
  // Beyond the platform, a toolkit or an engine, the reader's code is that of another callback.
  const end = sites.findIndex(
    ({ owner }) => owner.kind !== "own" && !(owner.kind === "library" && owner.sort === "tool"),
  );
  return mostTelling(sites.slice(0, end < 0 ? undefined : end).filter(({ owner }) => owner.kind === "own"));
}

/** An SDK or an engine answers for the tools that it uses; among tools, the one that was called does. */
function libraryAmong(sites: readonly Site[]): LibraryCall | undefined {
  const owners = sites.flatMap(({ owner }) => (owner.kind === "library" ? [owner] : []));
  const whole = owners.filter(({ sort }) => sort !== "tool" && sort !== "toolkit");
  const top = sites[0]?.owner;
  const owner =
    whole.find(({ name }) => name !== UNDER_OTHER_SDKS) ??
    whole[0] ??
    owners.findLast(({ sort }) => sort === "tool") ??
    (top?.kind === "library" ? top : undefined);
  const its = sites.filter((site) => site.owner.kind === "library" && site.owner.name === owner?.name);
  const [frame, entry] = [(lambdaOfItsOwn(its) ?? mostTelling(its))?.frame, its.at(-1)?.frame];
  if (!owner || !frame || !entry) return undefined;
  const isNested = whole.length > 0 && whole.at(-1)?.name !== owner.name;
  return {
    owner: ASKS_TO_WAIT.test(entry.symbol) && !isNested ? { ...owner, sort: "tool" } : owner,
    frame,
    entry,
    isNested,
  };
}

function calledBy(frame: Frame | undefined, frames: readonly Frame[]): Frame | undefined {
  return frames
    .slice(0, frame ? frames.indexOf(frame) : 0)
    .findLast((each) => originOf(each) === "platform" || (JDK_API.test(each.symbol) && !isTelling(each)));
}

/** `known` is the frame of a known wait. What stands above it is its own, even where R8 has renamed it. */
export function partiesOf(
  frames: readonly Frame[],
  ownerOf: (frame: Frame) => Owner,
  known: Frame | undefined,
): Parties {
  const passedOver = new Set([...proxyHandlers(frames), ...comparisons(frames)]);
  const inside = new Set(
    known && isManaged(known) && originOf(known) !== "unlisted" ? frames.slice(0, frames.indexOf(known) + 1) : [],
  );
  const sites = withoutSuperCalls(
    frames
      .filter((frame) => isTelling(frame) && !passedOver.has(frame))
      .map((frame) => ({ frame, owner: ownerOf(frame) }))
      .filter(({ frame, owner }) => owner.kind !== "own" || !inside.has(frame)),
  );
  const firstOwn = sites.findIndex(({ owner }) => owner.kind === "own");
  const above = firstOwn < 0 ? sites : sites.slice(0, firstOwn);
  const firstOfAnother = sites.findIndex(({ owner }) => owner.kind !== sites[0]?.owner.kind);
  const firstOther = sites.findIndex(({ owner }) => owner.kind !== "platform");
  const library = libraryAmong(above);
  const caller = firstOwn < 0 ? undefined : callerAmong(sites.slice(firstOwn));
  return {
    site:
      sites.slice(0, firstOfAnother < 0 ? undefined : firstOfAnother).find(({ frame }) => frame.symbol !== "") ??
      sites[0],
    library,
    api: library && firstOwn >= 0 ? above.at(-1) : undefined,
    caller,
    isCallerDistant:
      caller !== undefined && sites.slice(firstOwn, sites.indexOf(caller)).some(({ frame }) => isRenamed(frame)),
    platformCall: calledBy(sites[firstOther]?.frame, frames),
  };
}
