import { accessSync, constants, readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import { compareText, isPresent } from "../base/collections.js";
import { HangdogError } from "../base/errors.js";

/** Debian and Ubuntu add the version. */
const PROGRAM = /^llvm-symbolizer(?:-\d+)?(?:\.exe)?$/;
const NDK_VARIABLES = ["ANDROID_NDK_HOME", "ANDROID_NDK_ROOT", "ANDROID_NDK"];
const SDK_VARIABLES = ["ANDROID_HOME", "ANDROID_SDK_ROOT"];
/** Where Android Studio installs the SDK, below the home folder. */
const SDK_FOLDERS = ["Android/Sdk", "Library/Android/sdk", "AppData/Local/Android/Sdk"];

export const HOW_TO_GET_SYMBOLIZER =
  "install LLVM (apt install llvm, brew install llvm) or the Android NDK (sdkmanager, then set ANDROID_NDK_HOME), or pass --symbolizer FILE";

/** Those with the highest number first. */
function namesIn(folder: string): string[] {
  const padded = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(12, "0"));
  try {
    return readdirSync(folder).sort((a, b) => compareText(padded(b), padded(a)));
  } catch {
    return [];
  }
}

function pathsIn(folder: string): string[] {
  return namesIn(folder).map((name) => join(folder, name));
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function* programFolders(): Generator<string> {
  const { env } = process;
  // A relative entry would run a program out of the folder that a capture was unpacked in.
  yield* (env.PATH ?? "").split(delimiter).filter(isAbsolute);
  const named = (variables: string[]): string[] => variables.map((name) => env[name]).filter(isPresent);
  const sdks = [...named(SDK_VARIABLES), ...SDK_FOLDERS.map((folder) => join(homedir(), folder))];
  for (const ndk of [...named(NDK_VARIABLES), ...sdks.flatMap((sdk) => pathsIn(join(sdk, "ndk")))])
    yield* pathsIn(join(ndk, "toolchains/llvm/prebuilt")).map((host) => join(host, "bin"));
  if (env.ANDROID_BUILD_TOP) yield join(env.ANDROID_BUILD_TOP, "prebuilts/clang/host/linux-x86/llvm-binutils-stable");
}

export function findSymbolizer(given: string | undefined): string | null {
  if (given !== undefined) {
    if (isProgram(given)) return resolve(given);
    throw new HangdogError(`${given}: not a program; --symbolizer takes the path of llvm-symbolizer`);
  }
  for (const folder of programFolders()) {
    const programs = namesIn(folder).filter((name) => PROGRAM.test(name));
    const found = programs.map((name) => join(folder, name)).find(isProgram);
    if (found) return found;
  }
  return null;
}
