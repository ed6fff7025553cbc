// How to take a wait or a piece of work off the thread that hung. It follows from whose code it is, and from the occasion.

import { classOf } from "../../android/frames.js";
import type { OccasionKind } from "../../android/reading/occasion.js";
import { isRenamed } from "../../android/reading/origin.js";
import type { LibraryCall } from "../../android/reading/site.js";
import { isSystemServer } from "../../android/threads.js";
import type { Described } from "./describe.js";
import { doubtfulPackage, frameName, namedLibrary } from "./place.js";

/** What the thread is in. */
export type Burden = "wait" | "call" | "IO" | "work" | "collection";

/** These come again for each frame, event or item. */
const RECURS = new Set<OccasionKind | undefined>([
  "list",
  "composition",
  "inflation",
  "layout",
  "drawing",
  "frame",
  "touch",
  "input",
]);
/** What an app may call only on main. */
const MAIN_ONLY_API =
  /^android\.(?:view|widget|animation|transition|webkit)\.|^android\.app\.(?:Activity|\w*Dialog|Fragment\w*)(?:\$|$)|^com\.android\.internal\.policy\./;

const LATER = "If the first screen can do without it, put it off until that has been drawn.";
const AHEAD = "Load what the views show beforehand, and keep it in memory.";
const WAYS_OFF_MAIN: Partial<Record<OccasionKind, string>> = {
  "start-up": LATER,
  "provider-start": LATER,
  broadcast: "A receiver can hand it to WorkManager, or call goAsync() and finish on another thread.",
  service: "A service's callbacks run on main, so it needs a thread of its own for this.",
  job: "A JobService's callbacks run on main, so it needs a thread of its own for this.",
  "platform-channel": "A channel that is given a background TaskQueue runs its handler off main.",
  coroutine: "In a coroutine, withContext(Dispatchers.IO) or Dispatchers.Default does that.",
  list: AHEAD,
  composition: AHEAD,
  inflation: AHEAD,
  layout: AHEAD,
  drawing: AHEAD,
};

export const COMPARE_DEVICES =
  "Group the reports by device and Android version, to see whether the system is slow on some.";
export const FIX_CRASH = "Fix the crash: look for a crash report of the same time.";

/** Whether it is in the platform's or a toolkit's code for views, which cannot leave main. */
function isInViews({ reading, dump }: Described): boolean {
  const { platformCall, library, caller, occasion, isMain } = reading;
  if (!isMain || isSystemServer(dump) || namedLibrary(reading)) return false;
  if (!caller) return RECURS.has(occasion?.kind);
  return library !== undefined || MAIN_ONLY_API.test(classOf(platformCall?.symbol ?? ""));
}

/** Whether the reader could have it done another way, which they cannot inside an SDK or an engine. */
export function isReadersCall({ reading }: Described): boolean {
  const library = namedLibrary(reading);
  return reading.caller !== undefined && (!library || library.owner.sort === "tool");
}

function librarySteps(victim: Described, library: LibraryCall, burden: Burden): string[] {
  const { caller, reading, home } = victim;
  const { name } = library.owner;
  const kind = reading.occasion?.kind;
  const report = "update it, or report it to its maker with this stack";
  if (library.owner.sort === "added")
    return [
      "Google Play adds this code after upload, so no change to the app can move it. Turn automatic protection off for one release in the Play Console to compare, and report it to Play's support.",
    ];
  if (library.owner.sort === "tool")
    return [
      `The stack shows no code of your own: find what uses ${name} on ${home}, and have it do so on a background thread.`,
    ];
  if (burden === "work" && RECURS.has(kind))
    return [`This cannot leave ${home}, so give ${name} less to show at once. If it is little already, ${report}.`];
  if (library.owner.sort === "engine")
    return [
      burden === "work"
        ? `${name} runs on ${home} by design. Profile what the app has it do at this point; if that is little, ${report}.`
        : `${name} has to be called on ${home}, so this ${burden} cannot be moved. If nothing of the app's holds it up, ${report}.`,
    ];
  if (caller && !library.isNested) {
    const entry = isRenamed(library.entry) ? name : frameName(library.entry) || name;
    const later = kind === "start-up" ? ", or once the first screen has been drawn" : "";
    return [
      `If its documentation allows, have ${caller} call ${entry} on a background thread${later}.`,
      `If it has to be called on ${home}, the ${burden} is for ${name} to fix: ${report}.`,
    ];
  }
  const feature =
    kind === "provider-start"
      ? "It starts with the process, from the merged manifest. If it can be started by hand, remove that entry and start it later."
      : "Until then, see whether a setting switches that feature off.";
  return [
    `No code of the app asks for this ${burden}, so it is for ${name} to fix: ${report}.`,
    feature,
    ...(library.owner.isGuess ? [`If ${name} is your own code after all, move this ${burden} off ${home}.`] : []),
  ];
}

function viewSteps({ caller, reading }: Described, burden: Burden): string[] {
  const api = reading.platformCall ?? reading.library?.entry;
  if (burden !== "work")
    return [
      `${caller && api ? `${frameName(api)} belongs on main` : `This ${burden} is the framework's own`}, so the app cannot move it. ${COMPARE_DEVICES}`,
    ];
  return [
    `Views can only be handled on main, so do less there${caller ? `: have ${caller} update fewer of them, or less often` : ": show fewer items or simpler views at once"}.`,
    "Record a system trace of that screen, to tell one slow pass from passes that repeat, or from a loop that does not end.",
  ];
}

function ownSteps(victim: Described, caller: string, burden: Burden): string[] {
  const { reading, home } = victim;
  const { occasion, library } = reading;
  const doubtful = doubtfulPackage(reading);
  const loop = "If it should be quick, look for a loop that does not end.";
  const what = library ? `the call of ${frameName(library.entry)} in ${caller}` : `this ${burden}`;
  const isCallback = occasion?.isBoundToMain && reading.start === reading.caller?.frame;
  const move =
    burden !== "work" || library
      ? `Move ${what} off ${home}${library ? "" : `; ${caller} is where it starts`}.`
      : occasion?.isBoundToMain && RECURS.has(occasion.kind)
        ? `Do less in ${caller}: it runs on main for every frame, event or item, so compute its result beforehand. ${loop}`
        : `Move ${isCallback ? "the work in " : ""}${caller} off ${home}, or split it into short messages. ${loop}`;
  const way =
    reading.isMain &&
    !isSystemServer(victim.dump) &&
    occasion &&
    !move.startsWith("Do less") &&
    WAYS_OFF_MAIN[occasion.kind];
  return [
    way ? `${move} ${way}` : move,
    ...(doubtful
      ? [`If ${doubtful} is a library's package and not yours, update that library, or report it with this stack.`]
      : []),
  ];
}

/** Empty where the reader can do nothing about it. */
export function reliefOf(victim: Described, burden: Burden): string[] {
  const { reading, caller } = victim;
  const library = namedLibrary(reading);
  if (reading.occasion?.kind === "crash") return [FIX_CRASH];
  if (!reading.isMain && reading.occasion?.kind === "broadcast" && !isSystemServer(victim.dump))
    return [
      `The broadcast stays open until onReceive returns, on whichever thread it runs. Hand this ${burden} to WorkManager or another executor, and return at once.`,
    ];
  if (isInViews(victim)) return viewSteps(victim, burden);
  if (caller && isReadersCall(victim)) return ownSteps(victim, caller, burden);
  if (library) return librarySteps(victim, library, burden);
  if (reading.isFragment || reading.site?.owner.kind !== "platform") return [];
  return [`This ${burden} is the framework's own, so the app cannot move it. ${COMPARE_DEVICES}`];
}
