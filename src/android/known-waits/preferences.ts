// SharedPreferences and the key-value stores that replace it.

import { moveOffAnd } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { ONLY_PARKS, WORKS, WORKS_OR_WAITS } from "./shapes.js";

const WRITER: OtherEnd = {
  in: "same-process",
  called: "the thread that writes the preferences",
  frames: /SharedPreferencesImpl\.writeToFile$/,
};
const FLUSHES =
  "When an activity or a service stops, or a service is started, Android holds the main thread until every earlier SharedPreferences apply() has reached storage.";
const writeLess = (): string[] => [
  "Write less: keep preference files small, put related changes in one apply(), and do not save on every event. The app's libraries count too.",
  "Move data that changes often to DataStore or a database, or commit() it on a background thread: Android waits for neither.",
];

export const preferences = (): KnownWait[] => [
  {
    ...ONLY_PARKS,
    frames: /SharedPreferencesImpl\.awaitLoadedLocked$/,
    doing: "waiting for SharedPreferences to load",
    meaning: "The first read or edit of a preferences file waits until a background thread has parsed all of it.",
    otherEnd: {
      in: "same-process",
      called: "the thread that loads the preferences",
      frames: /SharedPreferencesImpl\.loadFromDisk/,
    },
    advice: moveOffAnd(
      "the first use of these preferences",
      "Call getSharedPreferences early, so that the file has loaded when it is needed, and keep large values out of it.",
    ),
  },
  {
    during: ["blocking-wait", "monitor"],
    frames: /^android\.app\.QueuedWork\.waitToFinish$/,
    onlyWaits: true,
    doing: "waiting for SharedPreferences changes to be written (QueuedWork.waitToFinish)",
    meaning: FLUSHES,
    otherEnd: WRITER,
    advice: writeLess,
  },
  {
    ...WORKS,
    frames: /^android\.app\.QueuedWork\.waitToFinish$/,
    doing: "writing pending SharedPreferences changes to storage (QueuedWork.waitToFinish)",
    meaning: FLUSHES,
    advice: writeLess,
  },
  {
    during: ["blocking-wait", "monitor"],
    frames: /SharedPreferencesImpl\$EditorImpl\.commit$/,
    unless: /\.(?:commitToMemory|notifyListeners)$/,
    doing: "waiting for SharedPreferences to be written",
    meaning: "commit() returns only when its change, and those before it, are on storage.",
    otherEnd: WRITER,
    advice: moveOffAnd("the commit()"),
  },
  {
    ...WORKS,
    frames: /SharedPreferencesImpl\.writeToFile$/,
    below: /SharedPreferencesImpl\$EditorImpl\.commit$/,
    doing: "writing SharedPreferences to storage in commit()",
    meaning: "commit() rewrites the whole file and syncs it before it returns.",
    advice: moveOffAnd("the commit()", "Keep the file small."),
  },
  {
    ...WORKS,
    frames: /SharedPreferencesImpl\.writeToFile$/,
    yields: true,
    doing: "writing a SharedPreferences file to storage",
    meaning: "Each write replaces the whole file and syncs it.",
    advice: writeLess,
  },
  {
    ...WORKS,
    frames: /SharedPreferencesImpl\.loadFromDisk/,
    doing: "loading a SharedPreferences file",
    meaning: "The whole file is parsed before any value can be read.",
    advice: () => ["Keep large values out of the preferences file, and open it well before its first use."],
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^com\.tencent\.mmkv\.MMKV\./,
    doing: "reading or writing an MMKV store",
    meaning: "MMKV works on the calling thread: it locks the store, and may have to load, grow or sync its file.",
    advice: moveOffAnd("the use of MMKV", "Keep the store small, and in single-process mode if it can be."),
  },
];
