// One reading of a thread's stack, which rules, summaries and advice share. docs/stacks.md explains it.

import { memoize } from "../../base/collections.js";
import { hasStack, type ProcessDump, type Thread, userFrames } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import { type Activity, type ActivityName, activityAt } from "../activities.js";
import { activityOf, isIdle } from "../activity.js";
import { endOnRelease } from "../binder-peers/on-release.js";
import { methodOf } from "../frames.js";
import { isGeneral, type KnownWaitMatch, matchKnownWait } from "../known-waits/match.js";
import { mainThreadOf, processNameOf } from "../threads.js";
import { type Occasion, occasionOf } from "./occasion.js";
import { isRenamed, isTelling } from "./origin.js";
import { ownersAmong } from "./owner.js";
import { type Parties, partiesOf, taskStack } from "./site.js";
import { middleOf, type StackMiddle } from "./stack-middle.js";

export interface StackReading extends Parties, StackMiddle {
  /** Whether it runs or waits, and on what. */
  activity: Activity;
  known: KnownWaitMatch | undefined;
  occasion: Occasion | undefined;
  /** The reader's frames in the task, innermost first. */
  ownFrames: Frame[];
  /** The reader's outermost frame on that occasion: the callback that Android called. */
  start: Frame | undefined;
  /** Whatever a library has named the thread. */
  isMain: boolean;
  /** Whether the stack stops before it shows how the thread got there. */
  isFragment: boolean;
}

/** The frames that a whole stack ends in. */
const OUTERMOST =
  /\.(?:run|main|loop|loopOnce|dispatchMessage|execTransact\w*)$|^_*(?:start_thread|pthread_start|thread_entry|libc_init|bionic_clone|clone|pthread_create|main)$|joinThreadPool$/;

/** These say more than a row that knows only what work the thread is in. */
const SPECIFIC = new Set<ActivityName>(["script-gc", "gpu", "fence", "child", "property"]);

/** A row may know what a JNI method does. What native or kernel frames show in particular says more. */
function inLightOfRow(activity: Activity, known: KnownWaitMatch | undefined): Activity {
  const is = activity.kind !== "pipe" && known?.wait.is;
  const corrected = is && activityAt(known.frame, is, is !== "jni-binder-call");
  return corrected && corrected.kind !== activity.kind ? corrected : activity;
}

function matchOnRelease(thread: Thread, dump: ProcessDump): KnownWaitMatch | undefined {
  const match = matchKnownWait(thread, processNameOf(dump));
  const end = match?.wait.otherEnd;
  if (!match || end?.in !== "other-process" || !end.formerly) return match;
  return { ...match, wait: { ...match.wait, otherEnd: endOnRelease(end, thread, dump) } };
}

function startOf(frames: readonly Frame[], own: readonly Frame[], occasion: Occasion | undefined): Frame | undefined {
  // An override stands outside the callback that it passes on to `super`.
  const isInside = (frame: Frame): boolean =>
    !occasion ||
    frames.indexOf(frame) <= frames.indexOf(occasion.frame) ||
    (occasion.step !== undefined && methodOf(frame.symbol) === methodOf(occasion.frame.symbol));
  return own.findLast((frame) => !isRenamed(frame) && isInside(frame));
}

function withoutRemarks({ wait, frame }: KnownWaitMatch): KnownWaitMatch {
  return { frame, wait: { ...wait, meaning: undefined, advice: undefined } };
}

function read(thread: Thread, dump: ProcessDump): StackReading {
  const match = matchOnRelease(thread, dump);
  const known = match && isGeneral(match.wait) && SPECIFIC.has(activityOf(thread).name) ? undefined : match;
  const isMain = thread === mainThreadOf(dump);
  const frames = taskStack(thread);
  const ownerOf = ownersAmong(frames, dump);
  const parties = partiesOf(frames, ownerOf, known?.frame);
  const found = occasionOf(thread, frames, parties.caller?.frame ?? parties.library?.entry, isMain);
  // The native frames of an idle looper are its own wait, and no callback.
  const occasion = found?.kind === "looper-callback" && isIdle(thread) ? undefined : found;
  const ownFrames = frames.filter((frame) => isTelling(frame) && ownerOf(frame).kind === "own");
  return {
    activity: inLightOfRow(activityOf(thread), known),
    known: known?.wait.isAboutArguments && parties.library ? withoutRemarks(known) : known,
    ...parties,
    ...middleOf(frames, occasion?.frame),
    occasion,
    ownFrames,
    start: startOf(frames, ownFrames, occasion),
    isMain,
    isFragment: hasStack(thread) && !occasion && !userFrames(thread).some(({ symbol }) => OUTERMOST.test(symbol)),
  };
}

const readingsIn = memoize((dump: ProcessDump) => memoize((thread: Thread) => read(thread, dump)));

export function readingOf(thread: Thread, dump: ProcessDump): StackReading {
  return readingsIn(dump)(thread);
}
