// Loading code: classes and native libraries. One class is quick, so most of these rows yield to the work around them.

import { moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { ENTERS_MONITOR, WORKS, WORKS_OR_WAITS } from "./shapes.js";

const PRECOMPILE =
  "Ship a Baseline Profile and a startup profile, shrink the app with R8, and create less as it starts.";
const loadElsewhere = moveOffAnd("the loading of the library", "Keep JNI_OnLoad and static initializers short.");

export const codeLoading = (): KnownWait[] => [
  {
    ...WORKS_OR_WAITS,
    frames: /^(?:androidx|android\.support)\.multidex\.MultiDex\.install$/,
    doing: "installing secondary dex files (MultiDex)",
    meaning: "Before Android 5, the first launch after an install extracts and optimizes each of them.",
    advice: () => ["Shrink the app with R8 so that it has fewer dex files, or raise minSdk to 21."],
    checked: "MultiDex.java, Android 6",
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^dalvik\.system\.DexFile\.open(?:DexFile|InMemoryDexFiles)Native$/,
    isTop: true,
    yields: true,
    doing: "opening a dex file",
    advice: (context) => [
      context.caller
        ? `If ${context.caller} loads code of its own, load it on a background thread.`
        : "Make the app's code smaller with R8, and store its dex files uncompressed.",
    ],
    checked: "DexFile.java, Android 14",
  },
  {
    ...WORKS,
    frames: /^art::(?:verifier::ClassVerifier|ClassLinker)::VerifyClass$|^art::verifier::MethodVerifier::VerifyMethod$/,
    yields: true,
    onlyComputes: true,
    doing: "verifying a class",
    meaning: "ART verifies a class on first use if that was not done at install time.",
    advice: () => [
      PRECOMPILE,
      "Put calls to newer APIs in classes of their own, so that the rest can be verified ahead of time.",
    ],
    checked: "class_linker.cc, class_verifier.cc and method_verifier.cc, Android 14",
  },
  {
    ...WORKS,
    frames:
      /^(?:dalvik\.system\.DexFile\.defineClassNative|java\.lang\.(?:Class\.classForName|VMClassLoader\.findLoadedClass))$/,
    isTop: true,
    yields: true,
    onlyComputes: true,
    doing: "loading a class",
    meaning: "One class is quick, but a cold start loads thousands, and each may have to be read from storage.",
    advice: () => [PRECOMPILE],
    checked: "DexFile.java, Class.java and VMClassLoader.java, Android 14",
  },
  {
    during: ["native-wait"],
    frames: /^(?:__dl_)?__loader_(?:android_)?dl(?:open(?:_ext)?|sym|close|addr|_iterate_phdr)$/,
    nativeTop: /^__dl_.*(?:[mM]utex|futex)/,
    // Under these it has the lock already, and waits for something else.
    unless: /do_dl(?:open|close)|call_(?:con|de)structors/,
    doing: "waiting for the dynamic linker's lock",
    meaning: "A thread that loads a library holds that lock until the library's constructors have run.",
    otherEnd: {
      in: "same-process",
      called: "the thread that is loading a library",
      frames: /^__dl_.*(?:do_dlopen|call_constructors)/,
    },
    advice: () => ["Keep native libraries' constructors and static initializers short."],
    checked: "linker/dlfcn.cpp and linker.cpp, Android 14",
  },
  {
    during: [...WORKS_OR_WAITS.during, "monitor"],
    frames: /^com\.facebook\.soloader\.UnpackingSoSource\.prepare$/,
    doing: "preparing the native libraries that SoLoader unpacks from the APK",
    meaning: "SoLoader copies them to storage under a file lock, which the app's other processes share.",
    advice: () => [
      "Update SoLoader, and store native libraries uncompressed (useLegacyPackaging = false), so that it can load them from the APK.",
    ],
    checked: "SoLoader.java and UnpackingSoSource.java, SoLoader 0.12.1",
  },
  {
    ...ENTERS_MONITOR,
    frames: /^java\.lang\.Runtime\.(?:load(?:Library)?0|doLoad)$/,
    doing: "waiting for another thread to load a native library",
    meaning: "System.loadLibrary loads one library at a time, including its JNI_OnLoad.",
    advice: loadElsewhere,
    checked: "Runtime.java, Android 6 and 14",
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^java\.lang\.Runtime\.nativeLoad$/,
    isTop: true,
    yields: true,
    doing: "loading a native library",
    meaning: "That maps and links it, then runs its constructors and its JNI_OnLoad.",
    advice: loadElsewhere,
    checked: "Runtime.java, Android 6 and 14",
  },
  {
    ...WORKS,
    frames: /^java\.lang\.Class(?:Loader)?\.getResource\w*$/,
    doing: "looking for a Java resource in the APK",
    meaning: "The first such look-up opens the APK as a JAR and indexes it.",
    advice: moveOffAnd("the look-up", "Use Android resources or assets instead."),
    checked: "ClassPathURLStreamHandler.java and ServiceLoader.java, Android 14",
  },
];
