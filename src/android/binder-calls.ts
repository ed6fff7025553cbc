import { memoize } from "../base/collections.js";
import { type Thread, userFrames } from "../model/dump.js";
import type { Frame } from "../model/frame.js";
import { ownNativeFrames } from "./activity.js";
import { JNI_BINDER_CALLS } from "./activity-patterns.js";
import { methodOf } from "./frames.js";

/** One end of a binder call, as its stack names it. */
export interface BinderEnd {
  /** Without the I, Bp or Bn that each language puts before it: `ActivityManager`. */
  service: string;
  /** The caller's method, or those that the serving thread has entered. */
  methods: string[];
  frame: Frame;
}

const PROXIES = [
  /\.I(\w+)\$(?:Stub\$)?Proxy\.\w+$/,
  /\.(?!Binder)(\w+)Proxy\.\w+$/,
  /(?:^|::)Bp(?!Binder|HwBinder)(?:Hw)?(\w+)::\w+$/,
];
const STUBS = [
  /\.I(\w+)\$Stub\.onTransact\w*$/,
  /\.(\w+)Native\.onTransact$/,
  /(?:^|::)Bn(?:Hw)?(\w+)::(?:onTransact|_hidl_\w+)$/,
  /_I([A-Za-z0-9]+)_onTransact$/,
];
const PROXY_DEPTH = 10;

/** Which process serves an interface on stock Android, by the frame that calls it. */
const PEERS: [frame: RegExp, peer: string][] = [
  [/IVold|BpVold/, "vold"],
  [/IInstalld/, "installd"],
  [/INetd|IDnsResolver/, "netd"],
  [/IArtd/, "artd"],
  [/IApexService/, "apexd"],
  [/IKeystore|android\.system\.keystore2/, "keystore"],
  [/IStatsd/, "statsd"],
  [/SurfaceComposer|BpGraphicBufferProducer|BpDisplayEventConnection/, "surfaceflinger"],
  [/BpAudio(?:Flinger|Policy|Track|Record)|IAudioPolicyService/, "audioserver"],
  [/(?:Bp|\.I)Camera(?:Service|DeviceUser|::)/, "cameraserver"],
  [/BpMedia(?:Player|Recorder|Metadata)/, "mediaserver"],
  [/ServiceManager/, "the service manager"],
  [/ITelephony\$|IPhoneSubInfo|ISub\$|ICarrierConfigLoader/, "com.android.phone"],
  [/IBluetooth(?!Manager)\w*\$/, "the Bluetooth process"],
  [/ContentProviderProxy/, "the process that hosts the content provider"],
  [
    /IApplicationThread|ApplicationThreadProxy|IWindow\$|IIntentReceiver|Listener\$|Callback\$/,
    "the app that it calls back",
  ],
  [/^(?:android|com\.android\.internal)\.(?!hardware\.(?!display|input|usb))/, "system_server"],
];

function endIn(frames: readonly Frame[], patterns: readonly RegExp[]): { service: string; index: number } | undefined {
  for (const [index, { symbol }] of frames.entries()) {
    for (const pattern of patterns) {
      const service = pattern.exec(symbol)?.[1];
      if (service) return { service, index };
    }
  }
  return undefined;
}

function plainMethod({ symbol }: Frame): string {
  return methodOf(symbol)
    .replace(/^_hidl_|^onTransact\$|\$$/g, "")
    .replace(/(?:Internal|Inner|Impl|Locked)$/, "");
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

export function callName(call: BinderEnd): string {
  return `I${call.service}.${call.methods[0]}`;
}

export function likelyPeer(thread: Thread): string | null {
  const symbol = callMadeBy(thread)?.frame.symbol;
  if (symbol === undefined)
    return JNI_BINDER_CALLS.find(([method]) => method.test(thread.java[0]?.symbol ?? ""))?.[1] ?? null;
  const peer = PEERS.find(([frame]) => frame.test(symbol))?.[1];
  const hal = /(?:android|vendor[.:]+\w+)[.:]+hardware[.:]+([a-z0-9_]+)/.exec(symbol)?.[1];
  return peer ?? (hal ? `the ${hal} HAL` : null);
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
