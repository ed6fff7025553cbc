// Builders for the samples of the table of known waits. All stacks are constructed, in the notation of support/dumps.mjs.

import { matchKnownWait } from "../../../src/android/known-waits/match.ts";
import { readingOf } from "../../../src/android/reading/reading.ts";
import { threadsIn } from "../../support/analysis.mjs";
import { CONDITION, javaDump, MESSAGE, NATIVE_CALL, PARK, thread } from "../../support/dumps.mjs";

export const OWN = "org.heron.mail.Inbox.refresh";
export const WAIT = ["!java.lang.Object.wait"];
export const LATCH = [...PARK, "java.util.concurrent.CountDownLatch.await"];
export const FUTURE = [...PARK, "java.util.concurrent.FutureTask.get"];
export const REENTRANT = [...PARK, "java.util.concurrent.locks.ReentrantLock.lock"];
export const NAP = ["#libc.so nanosleep", "#libc.so usleep"];
export const FSYNC = ["!java.io.FileDescriptor.sync"];
export const SOCKET = ["!java.net.SocketInputStream.socketRead0"];
export const LOCAL_SOCKET = ["!android.net.LocalSocketImpl.readba_native"];
export const IOCTL = ["#libc.so __ioctl"];
export const TRANSACT = ["!android.os.BinderProxy.transactNative", "android.os.BinderProxy.transact"];
export const LOOK_UP = ["!android.os.ServiceManager.waitForServiceNative"];
export const HIDL_LOOK_UP = ["!android.os.HwBinder.getService"];
export const NATIVE_LOOK_UP = [...CONDITION, "#libhidlbase.so android::hardware::details::waitForHwService()"];

export const blockedIn = (method) => [method, "- waiting to lock <0x0c0ffee1> (a java.lang.Object) held by thread 99"];
export const proxy = (name, method = "query") => [...TRANSACT, `${name}$Stub$Proxy.${method}`];
export const bp = (symbol) => [...NATIVE_CALL, `#libclient.so ${symbol}()`];
export const native = (symbol, library = "libclient.so") => `#${library} ${symbol}()`;

/** `[part of the row's wording, ...frames]`, with an optional last item of `{ process, name, state, kernelState }`. */
export function sampleOf([says, ...rest]) {
  const options = rest.at(-1).constructor === Object ? rest.pop() : {};
  return { says, stack: rest.flat(), ...options };
}

/** Goes through the real parser. A stack with Java frames is put on top of the reader's own code. */
export async function threadOf({ stack, name = "main", process: _, ...more }) {
  const below = stack.some((entry) => !/^[#@]/.test(entry)) ? [OWN, ...MESSAGE] : [];
  const [parsed] = await threadsIn(javaDump({}, [thread(name, name === "main" ? 1 : 20, [...stack, ...below], more)]));
  return parsed;
}

/** The reader's frame, were the thread the only one of its process. */
export async function callerOf(sample) {
  const dump = {
    name: sample.process ?? "org.heron.mail",
    pid: null,
    isPartial: true,
    threads: [await threadOf(sample)],
  };
  return readingOf(dump.threads[0], dump).caller?.frame.symbol;
}

export const matchOf = async (sample) => matchKnownWait(await threadOf(sample), sample.process);
