// Loading code: dex files, classes and native libraries. One class is quick, so most of these rows yield to the work around them.

import { moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { COMPUTES, ENTERS_MONITOR, movable, WORKS, WORKS_OR_WAITS } from "./shapes.js";

const PRECOMPILE =
  "Ship a Baseline Profile and a startup profile, shrink the app with R8, and create less as it starts.";

export const codeLoading = (): KnownWait[] => [
  {
    ...WORKS_OR_WAITS,
    frames: /^(?:androidx|android\.support)\.multidex\.MultiDex\.install$/,
    doing: "installing secondary dex files (MultiDex)",
    meaning: "Before Android 5, the first launch after an install extracts and optimizes each of them.",
    advice: () => ["Shrink the app with R8 so that it has fewer dex files, or raise minSdk to 21."],
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^dalvik\.system\.DexFile\.open(?:InMemory)?DexFiles?Native$/,
    isTop: true,
    yields: true,
    doing: "opening a dex file",
    meaning:
      "Code that has not been compiled yet, as after an install or an update, is extracted and checked as it is opened.",
    advice: (context) => [
      context.caller
        ? `If ${context.caller} loads code of its own, load it on a background thread.`
        : "Make the app's code smaller with R8, and store its dex files uncompressed.",
    ],
  },
  {
    ...WORKS,
    frames: /^art::verifier::(?:Class|Method)Verifier::Verify\w*$|^art::ClassLinker::VerifyClass$/,
    yields: true,
    onlyComputes: true,
    doing: "verifying a class",
    meaning: "ART verifies a class on first use if that was not done at install time.",
    advice: () => [
      PRECOMPILE,
      "Put calls to newer APIs in classes of their own, so that the rest can be verified ahead of time.",
    ],
  },
  {
    ...WORKS,
    frames:
      /^(?:dalvik\.system\.DexFile\.defineClass\w*|java\.lang\.(?:Class\.classForName|VMClassLoader\.findLoadedClass))$/,
    isTop: true,
    yields: true,
    onlyComputes: true,
    doing: "loading a class",
    meaning: "One class is quick, but a cold start loads thousands, and each may have to be read from storage.",
    advice: () => [PRECOMPILE],
  },
  {
    during: ["native-wait"],
    frames:
      /^__loader_(?:android_)?dl(?:open(?:_ext)?|sym|close|addr|_iterate_phdr)$|^__dl_(?:__loader_)?dl(?:open|sym)$/,
    nativeTop: /^__dl_.*(?:[mM]utex|futex)/,
    doing: "waiting for the dynamic linker's lock",
    meaning: "A thread that loads a library holds that lock until the library's constructors have run.",
    otherEnd: {
      in: "same-process",
      called: "the thread that is loading a library",
      frames: /^__dl_.*(?:do_dlopen|call_constructors)/,
    },
    advice: () => ["Keep native libraries' constructors and static initializers short."],
  },
  {
    during: [...WORKS_OR_WAITS.during, "monitor"],
    frames:
      /^com\.facebook\.soloader\.SoLoader\.(?:init|loadLibrary)\w*$|^com\.getkeepsafe\.relinker\.ReLinkerInstance\.loadLibrary\w*$/,
    doing: "loading native libraries through SoLoader or ReLinker",
    meaning: "They may first have to be unpacked from the APK, under a lock that other threads share.",
    advice: moveOffAnd(
      "the loading of the libraries",
      "Store native libraries uncompressed (useLegacyPackaging = false), so that none need be unpacked.",
    ),
  },
  {
    ...ENTERS_MONITOR,
    frames: /^java\.lang\.Runtime\.(?:load(?:Library)?0|doLoad)$/,
    doing: "waiting for another thread to load a native library",
    meaning: "System.loadLibrary loads one library at a time, including its JNI_OnLoad.",
    advice: moveOffAnd("the loading of the library", "Keep JNI_OnLoad and static initializers short."),
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^java\.lang\.Runtime\.nativeLoad$/,
    isTop: true,
    yields: true,
    doing: "loading a native library",
    meaning: "That maps and links it, then runs its constructors and its JNI_OnLoad.",
    advice: moveOffAnd("the loading of the library", "Keep JNI_OnLoad and static initializers short."),
  },
  {
    ...WORKS,
    frames:
      /^java\.util\.ServiceLoader\b|^kotlinx\.coroutines\.internal\.FastServiceLoader\.|^java\.lang\.Class(?:Loader)?\.getResource\w*$/,
    doing: "looking for a Java resource in the APK",
    meaning: "The first such look-up opens the APK as a JAR and indexes it.",
    advice: moveOffAnd("the look-up", "Use Android resources or assets instead. R8 can remove ServiceLoader look-ups."),
  },
  {
    ...movable(
      /^kotlin\.reflect\.(?:jvm\.internal|full)\./,
      "in Kotlin reflection",
      "the reflection",
      "Generate the code instead: Moshi's codegen or kotlinx.serialization need no reflection.",
    ),
    ...COMPUTES,
  },
];
