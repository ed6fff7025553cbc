// What times out in an ANR is usually served by the main thread, but not always.

import { isIdle } from "../android/activity.js";
import { isSystemServer, mainThreadOf, threadsNamed } from "../android/threads.js";
import { only } from "../base/collections.js";
import { type AnrReasonKind, anrReasonOf } from "../log-lines/anr-reasons.js";
import { type ProcessDump, type Thread, userFrames } from "../model/dump.js";

/** A frame of a thread that is handling what timed out. A NativeActivity takes its input in `android_main`. */
const HANDLES: Partial<Record<AnrReasonKind, RegExp>> = {
  input: /^android\.view\.InputEventReceiver\.(?:dispatchInputEvent|consumeBatchedInputEvents)$|^android_main$/,
  broadcast: /^android\.app\.LoadedApk\$ReceiverDispatcher\$Args\./,
  provider: /^android\.content\.ContentProvider\$Transport\./,
};
/** The window manager listens to every touch on this channel, on its UI thread. */
const POINTER_CHANNEL = /\bPointerEventDispatcher/;
const POINTER_LISTENER = /\.PointerEventDispatcher\.onInputEvent$/;

function threadsIn(dump: ProcessDump, frame: RegExp): Thread[] {
  return dump.threads.filter(
    (thread) => userFrames(thread).some(({ symbol }) => frame.test(symbol)) && !isIdle(thread),
  );
}

/** The thread that serves what an ANR's reason names, if the dump shows that it is not main. */
export function threadServing(reason: string, dump: ProcessDump): Thread | undefined {
  if (POINTER_CHANNEL.test(reason) && isSystemServer(dump))
    return only(threadsIn(dump, POINTER_LISTENER)) ?? only(threadsNamed(dump, "android.ui"));
  const kind = anrReasonOf(reason);
  const main = mainThreadOf(dump);
  const frame = kind && HANDLES[kind];
  const serving = frame && (!main || isIdle(main)) ? threadsIn(dump, frame) : [];

  return only(serving);
}
