// Whose code a thread is in, in words.

import { classOf, isRenamedClass, kernelCaller, shortSymbol } from "../../android/frames.js";
import { organizationOf, productOf } from "../../android/packages.js";
import { isManaged, isRenamed, isTelling, originOf } from "../../android/reading/origin.js";
import type { StackReading } from "../../android/reading/reading.js";
import type { LibraryCall } from "../../android/reading/site.js";
import { baseName } from "../../base/wording.js";
import { hasStack, type Thread } from "../../model/dump.js";
import type { Frame } from "../../model/frame.js";

/** `Class.method`, or the file of a frame with no symbol; empty where that is only a package file. */
export function frameName({ symbol, library }: Frame): string {
  const file = baseName(library).replace(/^.*!/, "");
  if (isRenamedClass(classOf(symbol))) return symbol;
  return symbol ? shortSymbol(symbol) : /^lib|\.so$/.test(file) ? file : "";
}

function libraryName({ owner, frame }: LibraryCall): string {
  const name = /^[a-z]\w*(?:\.\w+)*$/.test(owner.name) && owner.isGuess ? `the library ${owner.name}` : owner.name;
  const isUnmarked = isManaged(frame) && originOf(frame) === "unlisted" && !organizationOf(frame.symbol);
  return isUnmarked ? `what is likely ${name}` : name;
}

/** The library to name. The toolkit under every app's screens is no news. */
export function namedLibrary({ library }: StackReading): LibraryCall | undefined {
  return library?.owner.sort === "toolkit" ? undefined : library;
}

/** The view of Android's that waits of its own accord, with no code of the app or of a library in between. */
export function callingWidget(reading: StackReading): Frame | undefined {
  const { widget, caller, activity } = reading;
  return caller || namedLibrary(reading) || activity.kind === "running" ? undefined : widget;
}

/** The package of the reader's frame, where nothing shows that it is the app's and not a library's. */
export function doubtfulPackage({ caller, library }: StackReading): string | undefined {
  // Code that calls a library with no entry has been told from it by the order of the frames already.
  const isDoubtful = caller?.owner.kind === "own" && caller.owner.isGuess && !library?.owner.isGuess;
  if (!isDoubtful || !isManaged(caller.frame) || isRenamed(caller.frame)) return undefined;
  const product = productOf(caller.frame.symbol);
  return product.includes(".") ? product : undefined;
}

/** "called from Store.load", with its package if that may be a library's. */
function calledFrom(caller: string, reading: StackReading): string {
  const doubtful = doubtfulPackage(reading);
  return `${reading.isCallerDistant ? "reached" : "called"} from ${caller}${doubtful ? `, of ${doubtful}` : ""}`;
}

function inLibrary(library: LibraryCall, caller: string, doing: string, reading: StackReading): string {
  const api = reading.api?.frame;
  // A row may name the library or its call already.
  if ([library.owner.name, frameName(library.entry)].some((name) => name && doing.includes(name))) return caller;
  const frame = frameName(library.owner.sort === "tool" ? library.entry : library.frame);
  const called = caller && api && !isRenamed(api) ? frameName(api) : "";
  const path = [...new Set([frame, called])].filter(Boolean).join(" via ");
  const frames = [path, caller && calledFrom(caller, reading)].filter(Boolean).join(", ");
  return `${libraryName(library)}${frames && ` (${frames})`}`;
}

/** Whether the reader's frame asks for what the library does. An engine runs its plugins of its own accord. */
export function isCalledByReader({ library, api }: StackReading): boolean {
  if (!library || !api) return false;
  return !library.isNested || (api.owner.kind === "library" && api.owner.sort !== "engine");
}

/** What the caller is in, where the activity's own words do not say. */
function innerFrame({ site, caller, activity, platformCall, library }: StackReading): Frame | undefined {
  if (site?.owner.kind === "own" && isManaged(site.frame) && site.frame !== caller?.frame) return site.frame;
  const inner = library?.entry ?? platformCall;
  const isWait = activity.kind === "blocking-wait" || activity.kind === "monitor";
  const isNews = activity.kind === "running" || (isWait && inner && isTelling(inner));
  return isNews ? inner : undefined;
}

function placeOf(reading: StackReading, thread: Thread, doing: string): string {
  const { site, caller, activity } = reading;
  const called = caller ? frameName(caller.frame) : "";
  const library = namedLibrary(reading);
  if (library) return inLibrary(library, isCalledByReader(reading) ? called : "", doing, reading);
  const toolkit = reading.library;
  if (toolkit && !called && toolkit.owner.name !== "AndroidX") return inLibrary(toolkit, "", doing, reading);
  const inner = doing ? undefined : innerFrame(reading);
  const name = inner && frameName(inner);
  const doubtful = doubtfulPackage(reading);
  if (name && called && name !== called) return `${name} (${calledFrom(called, reading)})`;
  if (called) return doubtful ? `${called} (${doubtful})` : called;
  const widget = callingWidget(reading);
  if (widget) return frameName(widget);
  // Where a row names the wait, the platform's frame adds nothing.
  if (doing) return "";
  const top = activity.kind === "binder-call" || thread.java[0]?.symbol.endsWith(".run") ? undefined : thread.java[0];
  const frame = site?.frame ?? (hasStack(thread) ? top : kernelCaller(thread));
  return frame && (frame.kind !== "kernel" || frame !== activity.proof) ? frameName(frame) : "";
}

/** " in Class.method", " in Library (Class.method, called from Class.method)", or empty. */
export function whereOf(reading: StackReading, thread: Thread, doing = ""): string {
  const place = placeOf(reading, thread, doing);
  return place && ` in ${place}`;
}
