// A read, a write, an ioctl, a poll or a futex is a wait for whatever its callers make it.

import type { Thread } from "../../model/dump.js";
import { isFrame } from "../../model/frame.js";
import { type Activity, type ActivityName, activityAt } from "../activities.js";
import { LOCAL_SOCKET, POLLS_FOR_SERVICE, SERVES_DUMP } from "../activity-patterns.js";
import { ownNativeFrames, topFrames } from "./stack-top.js";

interface Meaning {
  /** What the top of the stack shows. */
  of: readonly ActivityName[];
  /** The symbol, or else the library, of a native frame below it. */
  caller: RegExp;
  depth: number;
  is: ActivityName;
}

const TRANSFERS: ActivityName[] = ["file-read", "file-write"];
const GPU_DRIVER =
  /(?:^|\/)(?:lib(?:GLES(?:v\d\w*)?_(?!CM\.)\w+|EGL_\w+|gsl|Mali|srv_um|IMGegl|glcore|OpenCL\w*)|vulkan\.\w+)\.so$/;

const MEANINGS: Meaning[] = [
  {
    of: [...TRANSFERS, "descriptor", "socket", "local-socket"],
    caller: /get(?:addr|name)info|gethostby(?:name|addr)|^(?:android_)?res_n?(?:send|query|result)/,
    depth: 12,
    is: "dns",
  },
  // A paste may leave out the frames between a proxy and the binder driver.
  { of: ["driver"], caller: /(?:^|::)Bp(?:Hw)?[A-Z]\w+::\w+$/, depth: 5, is: "binder-call" },
  { of: [...TRANSFERS, "driver", "descriptor", "native-condition"], caller: GPU_DRIVER, depth: 5, is: "gpu" },
  {
    of: TRANSFERS,
    caller: /^(?:SSL|BIO|sock|ssl3?|mbedtls_(?:net|ssl))_(?:read|write|recv|send)/,
    depth: 6,
    is: "socket",
  },
  { of: ["file-read"], caller: /^eventfd_read$|inotify|fileobserver/i, depth: 4, is: "descriptor" },
  {
    of: ["sleeping", "native-mutex", "native-condition"],
    caller: /^GC_(?:(?:generic_)?lock|stop_world|wait_for_\w+)$|^sgen_(?:gc_lock|(?:client_)?stop_world)$/,
    depth: 8,
    is: "script-gc",
  },
  { of: ["sleeping"], caller: POLLS_FOR_SERVICE, depth: 64, is: "service-wait" },
];

/** Callers that work on storage. The C library's streams are not among them: a pipe or a socket has one too. */
const USES_FILES =
  /File(?!Desc|Observer)|(?:^|_)file(?:_|$)|filebuf|fstream|sqlite|leveldb|^unix(?:Read|Write)|Zip|Asset|Dex/;

function isOnStorage(thread: Thread): boolean {
  const callers = [...ownNativeFrames(thread).slice(0, 12), ...thread.java.slice(0, 1)];
  return thread.kernelState === "D" || callers.some(({ symbol, library }) => USES_FILES.test(symbol || library));
}

/** What every stream on a descriptor is read through, be that a file's or a pipe's. */
const ANY_STREAM = /^libcore\.io\.|^java\.io\.FileInputStream\./;
const READS_STORAGE = /Preferences|Properties|Xml|Bitmap|Cache|Disk|Storage|Database/;

/** Whether a read in Java shows nothing of where its stream came from. */
function isBareStream({ java, kernelState }: Thread): boolean {
  const callers = java.slice(0, 20).filter(({ symbol }) => !ANY_STREAM.test(symbol));
  return kernelState !== "D" && !callers.some(({ symbol }) => USES_FILES.test(symbol) || READS_STORAGE.test(symbol));
}

/** Process.getInputStream is buffered, and a reader on a file seldom is. */
function isLikelyChildOutput({ java }: Thread): boolean {
  const reader = java.findIndex(({ symbol }) => symbol === "sun.nio.cs.StreamDecoder.readBytes");
  return java[reader - 1]?.symbol === "java.io.BufferedInputStream.read";
}

/** By the name of the system call, or of the JNI method that makes it. */
const FILE_CALLS: [ActivityName, RegExp][] = [
  ["file-open", /(?:^_*|\.)open\w*$/],
  ["file-delete", /(?:^_*|\.)(?:remove|unlink|delete)\w*$/],
  ["file-rename", /(?:^_*|\.)rename\w*$/],
  ["file-lookup", /(?:^_*|\.)(?:[lf]?stat(?![fv])|f?access|checkAccess|getBooleanAttributes|getLastModified)\w*$/],
  ["folder-list", /(?:^_*|\.)(?:list|getdents|readdir)\w*$/],
];

/** Os.read takes any descriptor, and is mostly used for those that have no stream: sockets and devices. */
function isBareDescriptor(thread: Thread): boolean {
  return (
    thread.java.find(({ symbol }) => !ANY_STREAM.test(symbol))?.symbol === "android.system.Os.read" &&
    isBareStream(thread)
  );
}

const CONNECTS =
  /^_*connect$|^inet_(?:wait_for|stream)_connect$|^libcore\.io\.\w+\.connect$|^java\.net\.(?:Socket\.connect|PlainSocketImpl\.socketConnect)$|^sun\.nio\.ch\.Net\.connect/;
/** Socket.connect also reads a proxy's answer, and a library's own socket may shake hands in it. */
const TRANSFERS_DATA = /read|write|recv|send|handshake/i;

function isConnecting(thread: Thread): boolean {
  return [thread.kernel, ownNativeFrames(thread).slice(0, 3), thread.java.slice(0, 8)].some((frames) => {
    const index = frames.findIndex(({ symbol }) => CONNECTS.test(symbol));
    return index >= 0 && !frames.slice(0, index).some(({ symbol }) => TRANSFERS_DATA.test(symbol));
  });
}

/** The activity at the top of the stack, in the light of the frames below it. */
export function inLightOfCallers(activity: Activity, thread: Thread): Activity {
  const { name, proof } = activity;
  for (const { of, caller, depth, is } of MEANINGS) {
    const frame =
      of.includes(name) &&
      topFrames(ownNativeFrames(thread), depth).find(
        ({ symbol, library }) => caller.test(symbol) || caller.test(library),
      );
    if (frame) return activityAt(frame, is);
  }
  if (name === "socket" && thread.java.slice(0, 7).some(({ symbol }) => LOCAL_SOCKET.test(symbol)))
    return activityAt(proof, "local-socket", activity.direct);
  if (name === "socket" && isConnecting(thread)) return activityAt(proof, "connect", activity.direct);
  if (name === "file-write" && thread.kernelState !== "D" && thread.java.some(({ symbol }) => SERVES_DUMP.test(symbol)))
    return activityAt(proof, "dump-output", false);
  if (name === "file-read" && isBareDescriptor(thread)) return activityAt(proof, "descriptor-read");
  if (name === "file-read" && isFrame(proof) && proof.kind === "java" && isBareStream(thread))
    return activityAt(proof, isLikelyChildOutput(thread) ? "likely-child-output" : "stream-read", false);
  const call = name === "file-call" && isFrame(proof) && FILE_CALLS.find(([, at]) => at.test(proof.symbol));
  if (call) return activityAt(proof, call[0]);
  // A pipe or a socket is waited for in interruptible sleep.
  if (TRANSFERS.includes(name) && thread.kernelState === "D") return activityAt(proof, name);
  const isBare = TRANSFERS.includes(name) && isFrame(proof) && proof.kind === "native" && !isOnStorage(thread);
  return isBare ? activityAt(proof, name === "file-read" ? "descriptor-read" : "descriptor-write") : activity;
}
