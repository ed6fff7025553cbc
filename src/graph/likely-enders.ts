// Threads that may end a wait, where nothing ties one to it. They are leads for the reader, never edges.

import type { ActivityName } from "../android/activities.js";
import { activityOf, isIdle } from "../android/activity.js";
import { methodOf, outerClassOf } from "../android/frames.js";
import { wordsOfLibrary } from "../android/packages.js";
import { isManaged, isRenamed, originOf } from "../android/reading/origin.js";
import { ownersAmong } from "../android/reading/owner.js";
import { readingOf, type StackReading } from "../android/reading/reading.js";
import { taskStack } from "../android/reading/site.js";
import { IN_RX, RUN_BLOCKING, RUNS_COROUTINE, RUNS_FUTURE } from "../android/task-frames.js";
import { hasStack, type ProcessDump, type Thread } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import { threadsWithFrame } from "./candidates.js";
import { type Candidate, MOST_CANDIDATES } from "./edge.js";

/** How a worker with nothing to do waits, where its loop is not one of the usual. */
const MAY_BE_RESTING = new Set<ActivityName>([
  "signal",
  "queue-item",
  "native-condition",
  "descriptor",
  "descriptor-read",
  "native-code",
  "gpu",
]);
/** A listener spends its life in one of these. */
const LISTENS = /\.DatagramSocket\.receive$|ServerSocket(?:ChannelImpl)?\.accept$/;
const SERVES_FUSE_REQUEST =
  /^mediaprovider::fuse::pf_\w+$|^handle_(?:fuse_request|lookup|getattr|open|read|write|fsync)$/;
const SHORTEST_NAME = 5;
const NEAR_TOP = 8;
/** More threads than this that merely could be the one are no lead. */
const MOST_RUNNERS = 2;

function lettersOf(name: string): string {
  return name.toLowerCase().replace(/[^a-z]/g, "");
}

/** The words that a component's threads would be named after: `intercom` for io.intercom.android, or its class. */
function namesOf({ library, caller }: StackReading): string[] {
  const owner = library?.owner;
  const names = owner ? wordsOfLibrary(owner.name) : [methodOf(outerClassOf(caller?.frame.symbol ?? ""))];
  return names.map(lettersOf).filter(({ length }) => length >= SHORTEST_NAME);
}

function frameInComponent(waiter: StackReading, other: Thread, dump: ProcessDump): Frame | undefined {
  const { library, site } = waiter;
  if (library && library.owner.sort !== "toolkit") {
    const its = readingOf(other, dump).library;
    if (its?.owner.name === library.owner.name) return its.frame;
    // The library may hold something while it calls back, as in a transaction.
    const frames = taskStack(other);
    const ownerOf = ownersAmong(frames, dump);
    return frames.find((frame) => {
      const owner = ownerOf(frame);
      return owner.kind === "library" && owner.name === library.owner.name;
    });
  }
  if (site?.owner.kind !== "own") return undefined;
  const isSame = isManaged(site.frame)
    ? ({ symbol }: Frame): boolean => !isRenamed(site.frame) && outerClassOf(symbol) === outerClassOf(site.frame.symbol)
    : (frame: Frame): boolean => frame.library === site.frame.library && frame.library.startsWith("/data/");
  return taskStack(other).find(isSame);
}

/** The files of an app's or a library's native code that a thread waits in. A paste may give them with no path. */
function nativeLibrariesOf(waiter: Thread, dump: ProcessDump): Set<string> {
  const frames = taskStack(waiter);
  const ownerOf = ownersAmong(frames, dump);
  const isCalledFromJava = frames.some(isManaged);
  return new Set(
    frames
      .filter((frame) => frame.library.endsWith(".so") && originOf(frame) === "unlisted")
      .filter((frame) => isCalledFromJava && ownerOf(frame).kind !== "platform")
      .map(({ library }) => library),
  );
}

/** A wait that has a meaning of its own is no worker's rest. */
function isBusy(thread: Thread, dump: ProcessDump): boolean {
  if (!hasStack(thread) || isIdle(thread)) return false;
  if (thread.java.some(({ symbol }) => LISTENS.test(symbol))) return false;
  const { name } = activityOf(thread);
  return !MAY_BE_RESTING.has(name) || (thread.java.length > 0 && readingOf(thread, dump).known !== undefined);
}

export function awaitsCoroutine({ java }: Thread): boolean {
  return java.slice(0, NEAR_TOP).some(({ symbol }) => RUN_BLOCKING.test(symbol));
}

function runnerOf(waiter: Thread): RegExp | undefined {
  if (awaitsCoroutine(waiter)) return RUNS_COROUTINE;
  if (waiter.java.slice(0, NEAR_TOP).some(({ symbol }) => IN_RX.test(symbol))) return IN_RX;
  return activityOf(waiter).name === "future" ? RUNS_FUTURE : undefined;
}

/** The threads at work in a coroutine, an Rx source or a future, where that is what the waiter waits for. */
export function runnersOfAwaited(waiter: Thread, dump: ProcessDump): Candidate[] {
  const runs = runnerOf(waiter);
  const found = (runs ? threadsWithFrame(dump)(runs) : []).filter(
    ({ thread }) => thread !== waiter && isBusy(thread, dump),
  );
  return found.length > MOST_RUNNERS ? [] : found;
}

/** The threads at work inside the library or class that waits, or that are named after it. */
export function threadsOfComponent(waiter: Thread, dump: ProcessDump): Candidate[] {
  const reading = readingOf(waiter, dump);
  const names = namesOf(reading);
  const files = nativeLibrariesOf(waiter, dump);
  const found = dump.threads.flatMap((thread) => {
    const { name, proof } = activityOf(thread);
    // One that waits in the same way is queued beside it.
    if (thread === waiter || name === activityOf(waiter).name) return [];
    // A thread that is joined has been told to end, so it is at fault even if it rests.
    const isJoined = activityOf(waiter).name === "join" && hasStack(thread) && !isIdle(thread);
    if (!isJoined && !isBusy(thread, dump)) return [];
    const frame =
      frameInComponent(reading, thread, dump) ??
      thread.native.find(({ library }) => files.has(library)) ??
      (names.some((each) => lettersOf(thread.name).includes(each)) && proof);
    return frame ? [{ thread, frame }] : [];
  });
  return found.length > MOST_CANDIDATES ? [] : found;
}

/** The threads at work in the package of the waiter's code, or in one inside it. */
export function threadsOfPackage(waiter: Thread, dump: ProcessDump): Candidate[] {
  const site = readingOf(waiter, dump).site?.frame;
  const prefix = site && !isRenamed(site) && /^(?:[a-z]\w*\.){3,}/.exec(site.symbol)?.[0];
  const found = (prefix ? dump.threads : []).flatMap((thread) => {
    const frame = thread !== waiter && thread.java.find(({ symbol }) => prefix && symbol.startsWith(prefix));
    return frame && isBusy(thread, dump) ? [{ thread, frame }] : [];
  });
  return found.length > MOST_RUNNERS ? [] : found;
}

/** The threads of the FUSE daemon that have taken a request and not answered it: MediaProvider's, or sdcard's. */
export function fuseServers(dump: ProcessDump): Candidate[] {
  return /providers\.media|\/sdcard$/.test(dump.name ?? "") ? threadsWithFrame(dump)(SERVES_FUSE_REQUEST) : [];
}
