// Calls on text and files that take longer than they look.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";

export const dataWork = (): KnownWait[] => [
  {
    during: ["running", "native-wait"],
    frames:
      /^(?:java\.util\.regex\.Matcher|com\.android\.icu\.util\.regex\.MatcherNative)\.(?:find\w*|matches\w*|lookingAt\w*)$/,
    yields: true,
    onlyComputes: true,
    isAboutArguments: true,
    doing: "matching a regular expression",
    meaning: "A pattern with nested or overlapping repeats can take exponential time on an unlucky input.",
    advice: (context) => [
      `Check the pattern used${inCaller(context)} for nested repeats, and limit the length of its input.`,
    ],
    checked: "Matcher.java, Android 8 and 14; MatcherNative.java, Android 14",
  },
  {
    during: ["disk", "native-wait", "page-fault"],
    frames: /^java\.nio\.MappedByteBuffer\.force0?$/,
    is: "file-sync",
    doing: "syncing a memory-mapped file to storage",
    advice: moveOffAnd("the sync"),
    checked: "MappedByteBuffer.java, Android 14",
  },
  {
    during: ["disk", "monitor"],
    frames: /^android\.app\.ContextImpl\.(?:get(?:Files|Cache|NoBackupFiles|CodeCache)Dir|getExternal\w+Dirs)$/,
    doing: "checking that one of the app's folders exists",
    meaning: "getFilesDir and the like look at storage on every call, and hold a lock of the Context meanwhile.",
    advice: (context) => [`Ask for the folder once${inCaller(context)}, in the background, and keep its path.`],
    checked: "ContextImpl.java, Android 14 and 16",
  },
];
