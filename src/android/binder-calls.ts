import { memoize } from "../base/collections.js";
import { type ProcessDump, type Thread, userFrames } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import { endOnRelease } from "./binder-peers/on-release.js";
import { PROXIES, serverOf } from "./binder-peers/server-of.js";
import { methodOf } from "./frames.js";
import type { OtherProcess } from "./known-waits/known-wait.js";
import { readingOf } from "./reading/reading.js";
import { ownNativeFrames } from "./reading/stack-top.js";
import { processNameOf } from "./threads.js";

/** One end of a binder call, as its stack names it. */
export interface BinderEnd {
  /** Without the I, Bp or Bn that each language puts before it: `ActivityManager`. */
  service: string;
  /** The caller's method, or those that the serving thread has entered. */
  methods: string[];
  frame: Frame;
}

const STUBS = [
  /\.I(\w+)\$Stub\.onTransact\w*$/,
  /\.(\w+)Native\.onTransact$/,
  /(?:^|::)Bn(?:Hw)?(\w+)::(?:onTransact|_hidl_\w+)$/,
  /_I([A-Za-z0-9]+)_onTransact$/,
];
const PROXY_DEPTH = 10;

function endIn(frames: readonly Frame[], patterns: readonly RegExp[]): { service: string; index: number } | undefined {
  for (const [index, { symbol }] of frames.entries()) {
    for (const pattern of patterns) {
      const service = pattern.exec(symbol)?.[1];
      if (service) return { service, index };
    }
  }
  return undefined;
}

function declaredMethod({ symbol }: Frame): string {
  return methodOf(symbol).replace(/^_hidl_|^onTransact\$|\$$/g, "");
}

/** Either end may show only a helper of the method, so the two are matched without such an ending. */
function plainMethod(frame: Frame): string {
  return declaredMethod(frame).replace(/(?:Internal|Inner|Impl|Locked)$/, "");
}

export const callMadeBy = memoize((thread: Thread): BinderEnd | undefined => {
  const frames = [...ownNativeFrames(thread).slice(0, PROXY_DEPTH), ...thread.java.slice(0, PROXY_DEPTH / 2)];
  const end = endIn(frames, PROXIES);
  const frame = end && frames[end.index];
  return end && frame && { service: end.service, methods: [plainMethod(frame)], frame };
});

/** Only the innermost call: the thread has left the outer ones waiting. */
export const callServedBy = memoize((thread: Thread): BinderEnd | undefined => {
  const frames = userFrames(thread);
  const end = endIn(frames, STUBS);
  const frame = end && frames[end.index];
  if (!end || !frame) return undefined;
  return {
    service: end.service,
    methods: frames.slice(Math.max(0, end.index - 4), end.index + 1).map(plainMethod),
    frame,
  };
});

/** A generated proxy has no helpers, so its method is the interface's whatever that ends in. */
export function callName({ service, methods, frame }: BinderEnd): string {
  return `I${service}.${/\$Proxy\.|\bBp[A-Z]/.test(frame.symbol) ? declaredMethod(frame) : methods[0]}`;
}

/** Who serves a call on stock Android. */
export function likelyPeer(thread: Thread, dump: ProcessDump): OtherProcess | undefined {
  const otherEnd = readingOf(thread, dump).known?.wait.otherEnd;
  const server = serverOf(callMadeBy(thread)?.frame.symbol ?? "");
  const peer = otherEnd?.in === "other-process" ? otherEnd : server && endOnRelease(server, thread, dump);
  // A process calls its own services directly, so from there a Proxy leads somewhere else.
  return peer?.processName?.test(processNameOf(dump) ?? "") ? undefined : peer;
}

export type PoolName = "binder" | "hwbinder" | "vndbinder";

/** A new thread inherits its creator's name. A whole native stack with no trace of binder is such a one. */
function isStartedByOtherCode({ java, native }: Thread): boolean {
  return (
    java.length === 0 &&
    native.some(({ symbol }) => symbol.startsWith("__pthread_start")) &&
    !native.some(
      ({ symbol, library }) => /IPCThreadState|PoolThread/.test(symbol) || /lib(?:hw)?binder|libhidl/.test(library),
    )
  );
}

/** By its name; or by its stack, as a daemon's main thread joins the pool under the daemon's name. */
export function poolOf(thread: Thread): PoolName | null {
  const { name, native } = thread;
  if (isStartedByOtherCode(thread)) return null;
  if (/^[Bb]inder(?::\d+_|_| Thread #)[0-9A-F]*$/.test(name)) return "binder";
  if (/^vndbinder:\d/.test(name)) return "vndbinder";
  const loop = native.findLast(({ symbol }) => symbol.endsWith("IPCThreadState::joinThreadPool"));
  if (/^HwBinder:\d/.test(name) || loop?.symbol.includes("hardware::")) return "hwbinder";
  return loop ? "binder" : null;
}

export function poolCalledBy(thread: Thread): PoolName {
  const isHidl = [...thread.native, ...thread.java.slice(0, 1)].some(({ symbol }) =>
    /BpHwBinder|HwRemoteBinder/.test(symbol),
  );
  return isHidl ? "hwbinder" : "binder";
}

/** Whether the stack hides which method it serves: the frame that the Stub called has no symbol. */
export function servesUnnamedMethod(thread: Thread): boolean {
  const frames = userFrames(thread);
  const stub = callServedBy(thread)?.frame;
  const called = stub && frames[frames.indexOf(stub) - 1];
  return called !== undefined && (called.symbol === "" || methodOf(called.symbol).length <= 2);
}
