import { isRuntime, originOf } from "../../android/reading/origin.js";
import type { StackReading } from "../../android/reading/reading.js";
import { ownNativeFrames } from "../../android/reading/stack-top.js";
import { isPresent, uniqueBy } from "../../base/collections.js";
import { baseName, listOf } from "../../base/wording.js";
import type { Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";
import { hasShortClass, hasShortMethod, isBootClass, isGuestCode, mapIdOf } from "../../names/shrunk-code.js";

/** Code that was made on the device: no build has its symbols. */
const NO_SYMBOL_FILE = /^[<[]|\.art\b|memfd:|\/dev\/|anonymous/i;
/** Their unnamed frames, like the runtime's, are thread entries and trampolines, which say nothing of the hang. */
const TRAMPOLINES = /^(?:libandroid_runtime\.so|linker\d*)$/;
/** WebView and Unity's player come obfuscated, and the reader has no mapping of them. */
const COMES_OBFUSCATED = /^(?:org\.chromium|com\.android\.webview|com\.unity3d\.player)\./;
const MOST_NAMED = 2;

function isShrunk(frame: Frame): boolean {
  if (frame.resolved || isGuestCode(frame) || COMES_OBFUSCATED.test(frame.symbol)) return false;
  if (mapIdOf(frame) !== null) return true;
  if (isBootClass(frame)) return false;
  // A short name beside a real source file is its author's choice, or that of a library that came obfuscated.
  const hasRealSource =
    /^.{4,}\.(?:java|kt)$/.test(frame.sourceFile ?? "") && !/^(?:SourceFile|ProGuard)/i.test(frame.sourceFile ?? "");
  const isNamedAsItsFile = /^[A-Z]\.(?:java|kt)$/.test(frame.sourceFile ?? "") && !hasShortMethod(frame);
  return (
    (hasShortClass(frame) && !isNamedAsItsFile) ||
    (hasShortMethod(frame) && !hasRealSource && !frame.symbol.includes("$$"))
  );
}

export function mappingHint({ java }: Thread): string | undefined {
  const shrunk = java.filter(isShrunk);
  const ids = [...new Set(shrunk.map(mapIdOf).filter(isPresent))];
  if (ids.length > 0)
    return `R8 has rewritten the names or lines of these Java frames. To restore them, pass --mapping with the mapping whose pg_map_id is ${listOf(ids, MOST_NAMED)}.`;
  return (
    shrunk[0] &&
    `Java frames such as ${shrunk[0].symbol} are obfuscated. For their real names, pass --mapping with the mapping.txt of this build.`
  );
}

/** Whether a library's frames say enough as they are: several, and at least half, have names. */
function isMostlyNamed(library: string, frames: readonly Frame[]): boolean {
  const its = frames.filter((frame) => frame.library === library);
  const named = its.filter(({ symbol }) => symbol !== "").length;
  return named > 1 && named * 2 >= its.length;
}

function symbolsHint(thread: Thread, buildsPlatform: boolean): string | undefined {
  const frames = ownNativeFrames(thread);
  const obtainable = frames.filter((frame) => !isRuntime(frame) && (buildsPlatform || originOf(frame) !== "platform"));
  const stripped = obtainable.filter(
    ({ symbol, library, pc, buildId }) =>
      symbol === "" &&
      pc !== null &&
      !isMostlyNamed(library, frames) &&
      !NO_SYMBOL_FILE.test(library) &&
      !TRAMPOLINES.test(baseName(library)) &&
      // With neither a library's name nor its id, there is nothing to match a file by.
      (buildId !== null || !library.endsWith(".apk")),
  );
  const libraries = uniqueBy(stripped, ({ buildId, library }) => buildId ?? library).map(({ library, buildId }) => {
    const name = `${library.endsWith(".apk") ? "library in " : ""}${baseName(library)}`;
    return buildId ? `${name} (build id ${buildId})` : name;
  });
  if (libraries.length === 0) return undefined;
  return `Some native frames have no names. To get them, pass --symbols with a folder that holds the unstripped ${listOf(libraries, MOST_NAMED)}.`;
}

/** Which flags would give this thread's frames their real names, and what to look for. */
export function nameHints(thread: Thread, { site, activity }: StackReading, buildsPlatform = true): string[] {
  // A library comes stripped, and its maker keeps the symbols. Only an engine's are published.
  const isSdk = site?.owner.kind === "library" && site.owner.sort !== "engine";
  // A paste may give the system's libraries with no path.
  const isSystems =
    !buildsPlatform &&
    (site?.owner.kind === "platform" || activity.name === "gpu") &&
    !thread.native.some(({ library }) => library.startsWith("/"));
  return [mappingHint(thread), !isSdk && !isSystems && symbolsHint(thread, buildsPlatform)].filter(isPresent);
}
