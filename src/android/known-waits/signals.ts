// A signal handler runs on top of whatever the thread was doing, so the frames below it are not a wait.

import type { KnownWait } from "./known-wait.js";

const IN_HANDLER = {
  during: ["native-wait", "blocking-wait", "disk", "socket"],
  is: "native-code",
} satisfies Partial<KnownWait>;

export const signals = (): KnownWait[] => [
  {
    ...IN_HANDLER,
    checked: "pthread_stop_world.c, Unity's bdwgc 7.7; mono-threads-posix-signals.c, Mono 0a68b8932c39",
    frames: /^(?:GC_suspend_handler(?:_inner)?|suspend_signal_handler)$/,
    doing: "stopped by the garbage collector of Mono or IL2CPP",
    meaning: "That collector stops every thread, and cannot start until the last has stopped.",
    advice: () => [
      "Look for a thread that has not stopped, or for a managed heap so large that a collection takes seconds.",
    ],
  },
];
