import { lazy } from "../../base/collections.js";
import { allFrames, type Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import { activityOf, ownNativeFrames } from "../activity.js";
import { isLibraryFrame } from "../libraries.js";
import type { KnownWait } from "./known-wait.js";
import { KNOWN_WAITS } from "./table.js";

export interface KnownWaitMatch {
  wait: KnownWait;
  frame: Frame;
}

const DEEPEST_FRAME = 40;

function anyOf(patternOf: (wait: KnownWait) => RegExp | undefined): () => RegExp {
  return lazy(() => new RegExp(KNOWN_WAITS.flatMap((wait) => patternOf(wait)?.source ?? []).join("|")));
}

const anySymbol = anyOf((wait) => wait.frames);
const anyLibrary = anyOf((wait) => wait.library);

/** The row that names what a thread is doing. A row that needs a process fits only if `process` is that one. */
export function matchKnownWait(thread: Thread, process: string | null = null): KnownWaitMatch | undefined {
  const { kind } = activityOf(thread);
  const frames = [
    ...thread.kernel,
    ...ownNativeFrames(thread).slice(0, DEEPEST_FRAME),
    ...thread.java.slice(0, DEEPEST_FRAME),
  ];
  let ownAbove = 0;
  for (const frame of frames) {
    const fits = (wait: KnownWait): boolean =>
      wait.during.includes(kind) &&
      ownAbove <= (wait.ownFramesAbove ?? 0) &&
      (wait.frames?.test(frame.symbol) === true || wait.library?.test(frame.library) === true) &&
      (!wait.process || wait.process.test(process ?? "")) &&
      (!wait.below || allFrames(thread).some(({ symbol }) => wait.below?.test(symbol)));
    const wait = (anySymbol().test(frame.symbol) || anyLibrary().test(frame.library)) && KNOWN_WAITS.find(fits);
    if (wait) return { wait, frame };
    if (frame.kind === "java" && !isLibraryFrame(frame)) ownAbove++;
  }
  return undefined;
}

/** The row for a monitor that a Watchdog subject names. */
export function waitOfMonitor(monitor: string): KnownWait | undefined {
  return KNOWN_WAITS.find((wait) => wait.monitor?.test(monitor));
}
