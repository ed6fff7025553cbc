// SharedPreferences.

import { moveOffAnd } from "./advice.js";
import type { KnownWait, OtherEnd } from "./known-wait.js";
import { ONLY_PARKS, WORKS } from "./shapes.js";

const WRITER: OtherEnd = {
  in: "same-process",
  called: "the thread that writes the preferences",
  frames: /SharedPreferencesImpl\.writeToFile$/,
};
const FLUSHES =
  "When an activity or a service stops, or a service is started, Android holds the main thread until every earlier SharedPreferences apply() has reached storage.";
const STORE_SOURCE = "SharedPreferencesImpl.java, Android 14";
const FLUSH_SOURCE = "QueuedWork.java, Android 14; ActivityThread.java, Android 6, 8, 14 and 16";
const writeLess = (): string[] => [
  "Write less: keep preference files small, put related changes in one apply(), and do not save on every event. The app's libraries count too.",
  "Move data that changes often to DataStore or a database, which Android does not wait for.",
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
    checked: STORE_SOURCE,
  },
  {
    during: ["blocking-wait", "monitor"],
    frames: /^android\.app\.QueuedWork\.waitToFinish$/,
    onlyWaits: true,
    doing: "waiting for SharedPreferences changes to be written (QueuedWork.waitToFinish)",
    meaning: FLUSHES,
    otherEnd: WRITER,
    advice: writeLess,
    checked: FLUSH_SOURCE,
  },
  {
    ...WORKS,
    frames: /^android\.app\.QueuedWork\.waitToFinish$/,
    doing: "writing pending SharedPreferences changes to storage (QueuedWork.waitToFinish)",
    meaning: FLUSHES,
    advice: writeLess,
    checked: FLUSH_SOURCE,
  },
  {
    during: ["blocking-wait", "monitor"],
    frames: /SharedPreferencesImpl\$EditorImpl\.commit$/,
    unless: /\.(?:commitToMemory|notifyListeners)$/,
    doing: "waiting for SharedPreferences to be written",
    meaning: "commit() returns only when its change, and those before it, are on storage.",
    otherEnd: WRITER,
    advice: moveOffAnd("the commit()"),
    checked: STORE_SOURCE,
  },
  {
    ...WORKS,
    frames: /SharedPreferencesImpl\.writeToFile$/,
    below: /SharedPreferencesImpl\$EditorImpl\.commit$/,
    doing: "writing SharedPreferences to storage in commit()",
    meaning: "commit() rewrites the whole file and syncs it before it returns.",
    advice: moveOffAnd("the commit()", "Keep the file small."),
    checked: STORE_SOURCE,
  },
  {
    ...WORKS,
    frames: /SharedPreferencesImpl\.writeToFile$/,
    yields: true,
    doing: "writing a SharedPreferences file to storage",
    meaning: "Each write replaces the whole file and syncs it.",
    advice: writeLess,
    checked: STORE_SOURCE,
  },
  {
    ...WORKS,
    frames: /SharedPreferencesImpl\.loadFromDisk/,
    doing: "loading a SharedPreferences file",
    meaning: "The whole file is parsed before any value can be read.",
    advice: () => ["Keep large values out of the preferences file, and open it well before its first use."],
    checked: STORE_SOURCE,
  },
];
