// Library work on data, whose time grows with its size.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { inProcess } from "./other-ends.js";
import { COMPUTES, movable } from "./shapes.js";

function computing(frames: RegExp, doing: string, work: string, ...tips: string[]): KnownWait {
  return { ...movable(frames, doing, work, ...tips), ...COMPUTES, yields: true };
}

export const dataWork = (): KnownWait[] => [
  {
    during: ["running", "native-wait"],
    frames:
      /^(?:java\.util\.regex\.Matcher|com\.android\.icu\.util\.regex\.MatcherNative)\.(?:find\w*|matches\w*|lookingAt\w*)$/,
    yields: true,
    onlyComputes: true,
    doing: "matching a regular expression",
    meaning: "A pattern with nested or overlapping repeats can take exponential time on an unlucky input.",
    advice: (context) => [
      `Check the pattern used${inCaller(context)} for nested repeats, and limit the length of its input.`,
    ],
  },
  computing(
    /^(?:com\.google\.gson\.Gson\.(?:from|to)Json\w*|org\.json\.JSON(?:Tokener\.nextValue|(?:Object|Array)\.toString)|com\.fasterxml\.jackson\.databind\.ObjectMapper\.(?:read|write)\w+|com\.squareup\.moshi\.JsonAdapter\.(?:from|to)Json|kotlinx\.serialization\.json\.Json\.(?:de|en)code\w+)$/,
    "reading or writing JSON",
    "the JSON work",
  ),
  computing(
    /^java\.io\.Object(?:In|Out)putStream\.(?:read|write)Object$/,
    "in Java serialization",
    "the serialization",
    "Pass ids instead of large Serializable objects.",
  ),
  computing(/^android\.text\.Html\.fromHtml$/, "parsing HTML", "Html.fromHtml"),
  {
    ...movable(
      /^javax\.crypto\.SecretKeyFactory\.generateSecret$/,
      "deriving a key from a password",
      "the key derivation",
    ),
    meaning: "Key derivation is slow on purpose.",
  },
  {
    ...movable(
      /^java\.security\.KeyPairGenerator(?:\$Delegate)?\.gen(?:erate)?KeyPair$/,
      "generating a key pair",
      "the key generation",
    ),
    ...COMPUTES,
  },
  {
    ...movable(
      /^java\.util\.zip\.(?:(?:Zip|GZIP)(?:In|Out)putStream\.(?:read|write)|ZipFile\.<init>)$/,
      "reading or writing compressed data",
      "the work",
    ),
    yields: true,
  },
  {
    during: ["disk", "native-wait", "page-fault"],
    frames: /^java\.nio\.MappedByteBuffer\.force0?$|^libcore\.io\.\w+\.msync$/,
    is: "file-sync",
    doing: "syncing a memory-mapped file to storage",
    advice: moveOffAnd("the sync"),
  },
  {
    during: ["disk", "running", "native-wait"],
    frames: /^kotlin\.io\.FilesKt\w*\.(?:delete|copy)Recursively$|^java\.nio\.file\.Files\.walkFileTree$/,
    doing: "working through a tree of files",
    advice: moveOffAnd("the file work"),
  },
  {
    during: ["disk", "native-wait", "blocking-wait"],
    frames: /^java\.nio\.channels\.FileChannel\.lock$|FileChannelImpl\.lock$/,
    doing: "waiting for a file lock",
    meaning: "Such a lock is held by another process, often one of the same app.",
    otherEnd: inProcess("the process that holds the file lock"),
    advice: moveOffAnd("the locking", "Or use tryLock."),
  },
  {
    during: ["disk", "monitor"],
    frames:
      /^android\.app\.ContextImpl\.(?:get(?:Files|Cache|Preferences|Databases|NoBackupFiles|CodeCache)Dir|getExternal\w+Dirs)$/,
    doing: "checking that one of the app's folders exists",
    meaning:
      "getFilesDir and the like look at storage on every call, under a lock that the Context's other users share.",
    advice: (context) => [`Ask for the folder once${inCaller(context)}, in the background, and keep its path.`],
  },
];
