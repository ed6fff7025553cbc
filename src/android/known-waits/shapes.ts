// The parts that many rows share. Spread one into a row.

import type { KnownWait } from "./known-wait.js";

type Shape = Pick<KnownWait, "during"> & Partial<KnownWait>;

/** For an entry point that never calls the reader's code back: whatever stands above it is its own, renamed by R8. */
export const ANY_FRAMES = 40;

/** A Java method that parks, sleeps or waits on an object. */
export const PARKED: Shape = { during: ["blocking-wait"] };
/** One that does nothing else. */
export const ONLY_PARKS: Shape = { ...PARKED, onlyWaits: true };
/** Native code that sleeps in a mutex, a condition, a join or a driver. */
export const ASLEEP: Shape = { during: ["native-wait", "blocking-wait"] };
/** The same, known by its JNI method. */
export const ASLEEP_IN_JNI: Shape = { ...ASLEEP, isTop: true };
/** A method that waits to enter a monitor. */
export const ENTERS_MONITOR: Shape = { during: ["monitor"], isTop: true };
/** Managed code at work. */
export const COMPUTES: Shape = { during: ["running"] };
/** Work that goes in and out of native code and reads files as it goes. */
export const WORKS: Shape = { during: ["running", "native-wait", "disk", "page-fault"] };
/** A library at work or waiting for its own threads. */
export const WORKS_OR_WAITS: Shape = { during: [...WORKS.during, "blocking-wait"] };
/** For a row that knows only the library: the library's own threads sleep in it all day, with no Java below. */
export const CALLED_FROM_JAVA = /^(?:android|java)\./;
/** Above a call that hands work to another thread, these show that it has stopped somewhere else. */
export const NOT_A_HAND_OFF = /^_*ioctl$|MutexLock|pthread_mutex_lock/;
/** A Proxy or Bp frame. */
export const CALLS: Shape = { during: ["binder-call"] };

/** A JNI method that only forwards to another process. Native frames that show anything else rule it out. */
export const CALLS_THROUGH_JNI: Shape = {
  during: ["binder-call", "native-wait"],
  is: "jni-binder-call",
  isTop: true,
  nativeTop: /IPCThreadState::|\blib(?:hw)?binder\.so/,
};

/** A JNI method whose one slow step is to look a service up. */
export const AWAITS_SERVICE: Shape = {
  during: ["service-wait", "native-wait", "blocking-wait"],
  is: "service-wait",
  isTop: true,
  nativeTop: /[wW]aitFor\w*Service|[gG]et(?:Raw)?Service|Waiter::wait|^_*(?:u?sleep|nanosleep)$|\blibhidl\w+\.so/,
};
export const AWAITS_HAL: Shape = { ...AWAITS_SERVICE, is: "hal-wait" };
