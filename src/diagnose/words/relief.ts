// How to take a wait or a piece of work off the thread that hung. It follows from whose code it is, and from the occasion.

import { classOf, methodOf, outerClassOf } from "../../android/frames.js";
import { organizationOf } from "../../android/packages.js";
import { isDrawing } from "../../android/reading/computing.js";
import type { OccasionKind } from "../../android/reading/occasion.js";
import { isFramework, isManaged, isRenamed, isTelling } from "../../android/reading/origin.js";
import { showsAppCode } from "../../android/reading/owner.js";
import type { StackReading } from "../../android/reading/reading.js";
import { type LibraryCall, type Site, taskStack } from "../../android/reading/site.js";
import { isSystemServer } from "../../android/threads.js";
import { sentences } from "../../base/wording.js";
import { packageInReason } from "../../log-lines/anr-reasons.js";
import type { Step } from "../../report/step.js";
import type { Described } from "./describe.js";
import { callingWidget, doubtfulPackage, frameName, isCalledByReader, namedLibrary } from "./place.js";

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
  "text-change",
]);
const TELLS_ENGINE = new Set<OccasionKind | undefined>(["activity", "fragment", "lifecycle-event", "surface"]);
/** What an app may call only on main. */
const MAIN_ONLY_API =
  /^android\.(?:view|widget|animation|transition|webkit)\.|^android\.app\.(?:Activity|\w*Dialog|Fragment\w*)(?:\$|$)|^com\.android\.internal\.policy\./;
/** A library's own views and screens. */
const NAMED_AS_VIEW = /(?<!Text|Static|Dynamic)Layout$|(?:View|Dialog|Fragment|Activity)$/;
/** An app passes its own lifecycle on to these, on the thread that it comes on. */
const LIFECYCLE_METHOD = /^on(?:Create|Start|Restart|Resume|Pause|Stop|Destroy|Attach|Detach|SaveInstanceState)/;
/** Methods that turn data into a result. */
const MAKES_RESULT = /^(?:from|parse|load|read|decode|encode|(?:de)?serialize|compute|calculate|convert)(?:[A-Z]|$)/;
/** Methods that are called for their effect. */
const GIVES_NOTHING =
  /^(?:record|track|log|send|post|report|notify|save|store|write|put|add|insert|update|delete|remove|clear|flush|start|stop|close|release|[dive])(?:[A-Z]|$)/;
/** A logger's calls stand all over an app. */
const LOGS = /(?:Logger|Log|Timber(?:\$\w+)?)\.(?:trace|debug|info|warn(?:ing)?|error|log|[dview])$/;
/** Methods that may be handed a view to fill. */
const UPDATES_VIEW = /^(?:set|show|display|bind|attach|into|onto)(?:[A-Z]|$)/;
const DRAWS_OR_LAYS_OUT = /^(?:draw|(?:on|dispatch)(?:Draw|Measure|Layout))$/;
/** Classes that mostly want all their calls on the thread that made them. */
const KEEPS_TO_ONE_THREAD = /(?:Player|Ad|AdLoader|Map|Engine|Controller)(?:Impl)?$/;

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

const UPDATE_OR_REPORT =
  "update it, see whether one of its settings avoids this, or report it to its maker with this stack";
const REPORT = "update it, or report it to its maker with this stack";

export function compareDevices(because?: string): Step {
  const step = "Group the reports by device and Android version, to see whether the system is slow on some.";
  return { is: "compare", says: sentences(because, step) };
}

export const FIX_CRASH = "Fix the crash: look for a crash report of the same time.";

/** Whether a view, or drawing or layout, lies between the reader's call into a library and the top of the stack. */
function leadsIntoViews({ reading: { api }, thread }: Described): boolean {
  const frames = taskStack(thread);
  return frames.slice(0, api ? frames.indexOf(api.frame) + 1 : 0).some(({ symbol }) => {
    const type = classOf(symbol);
    return MAIN_ONLY_API.test(type) || NAMED_AS_VIEW.test(type) || DRAWS_OR_LAYS_OUT.test(methodOf(symbol));
  });
}

/** Whether a library's view calls the reader's code back, as it does for each of its items. */
function isCalledByView({ reading: { caller, isMain, ownFrames }, thread }: Described): boolean {
  const outer = caller && thread.java.slice(thread.java.indexOf(caller.frame) + 1).find(isTelling);
  return (
    isMain &&
    outer !== undefined &&
    !ownFrames.includes(outer) &&
    !isFramework(outer) &&
    NAMED_AS_VIEW.test(classOf(outer.symbol))
  );
}

/** Whether the reader has a library parse, load or compute. Any thread can do that, whatever the library's sort. */
function asksForResult(victim: Described, burden: Burden): boolean {
  const { api } = victim.reading;
  const isWork = burden === "work" || burden === "IO";
  return isWork && api !== undefined && MAKES_RESULT.test(methodOf(api.frame.symbol)) && !leadsIntoViews(victim);
}

/** Whether it is in the platform's or a toolkit's code for views, which cannot leave main. */
function isInViews({ reading, dump }: Described): boolean {
  const { platformCall, library, caller, occasion, isMain } = reading;
  if (!isMain || isSystemServer(dump) || namedLibrary(reading)) return false;
  if (!caller) return RECURS.has(occasion?.kind);
  return library !== undefined || MAIN_ONLY_API.test(classOf(platformCall?.symbol ?? ""));
}

/** Whether the reader could have it done another way, which they cannot inside an SDK or an engine. */
function isReadersCall({ reading }: Described): boolean {
  const library = namedLibrary(reading);
  return reading.caller !== undefined && (!library || library.owner.sort === "tool");
}

function wayOffMain({ reading: { isMain, occasion }, dump }: Described): string | undefined {
  return isMain && !isSystemServer(dump) && occasion ? WAYS_OFF_MAIN[occasion.kind] : undefined;
}

/** Why a method has to be called on main; undefined if nothing says that it has. */
function tieToMain({ frame, owner }: Site, burden: Burden): string | undefined {
  const type = classOf(frame.symbol);
  if (LIFECYCLE_METHOD.test(methodOf(frame.symbol))) return "is a lifecycle method";
  const isToolkit = owner.kind === "library" && owner.sort === "toolkit";
  // A view's method that waits for another thread may well be meant for a worker.
  const isOfView = NAMED_AS_VIEW.test(type) && burden === "work";
  return isToolkit || MAIN_ONLY_API.test(type) || isOfView ? "is part of the interface" : undefined;
}

function callOf(called: string, caller: string, { isCallerDistant }: StackReading): string {
  return isCallerDistant ? `the call in ${caller} that leads to ${called}` : `the call of ${called} in ${caller}`;
}

/** For a call that the reader chose to make, and that leads into an SDK. */
function callSteps(victim: Described, caller: string, api: Site, name: string, burden: Burden): string[] {
  const { reading, home } = victim;
  const maker = api.owner.kind === "library" && api.owner.sort !== "toolkit" ? api.owner.name : name;
  const called = (!isRenamed(api.frame) && frameName(api.frame)) || maker;
  const tie = reading.isMain && tieToMain(api, burden);
  if (tie)
    return [
      `${called} ${tie} and has to stay on main. ${
        burden === "work"
          ? `Give ${name} less to do at once in ${caller}`
          : `See whether ${name} has a way to do the same without blocking, for ${caller} to use instead`
      }; failing that, ${REPORT}.`,
    ];
  const kind = reading.isMain ? reading.occasion?.kind : undefined;
  const mayNeedMain =
    (reading.library?.owner.sort === "engine" && !asksForResult(victim, burden)) ||
    leadsIntoViews(victim) ||
    (RECURS.has(kind) && UPDATES_VIEW.test(methodOf(api.frame.symbol))) ||
    KEEPS_TO_ONE_THREAD.test(classOf(api.frame.symbol)) ||
    isRenamed(api.frame);
  const move = `Move ${callOf(called, caller, reading)} off ${home}`;
  if (reading.isMain && mayNeedMain)
    return [
      `${move}, if ${maker} allows that. If not, look for a form of it that is asynchronous, or make it ${burden === "wait" ? "only when the work that it waits for has ended" : "less often"}.`,
    ];
  if (kind === "text-change") return [`${move}, and make it only once typing pauses.`];
  if (!kind || WAYS_OFF_MAIN[kind] !== AHEAD) return [sentences(`${move}.`, wayOffMain(victim))];
  return GIVES_NOTHING.test(methodOf(api.frame.symbol))
    ? [`${move}.`]
    : [`Get what ${caller} needs from ${called} beforehand, on a background thread, and keep it for the views.`];
}

function librarySteps(victim: Described, library: LibraryCall, burden: Burden): string[] {
  const { caller, reading, home } = victim;
  const { name } = library.owner;
  const kind = reading.occasion?.kind;
  if (library.owner.sort === "added")
    return [
      "Google Play adds this code after upload, so no change to the app can move it. Turn automatic protection off for one release in the Play Console to compare, and report it to Play's support.",
    ];
  if (library.owner.sort === "tool")
    return [
      `The stack shows no code of your own: find what uses ${name} on ${home}, and have it do so on a background thread.`,
    ];
  // An engine draws on main, and is told of the lifecycle there. Of any other call of it that is not known.
  const isLifecycle = TELLS_ENGINE.has(kind) || LIFECYCLE_METHOD.test(methodOf(caller ?? ""));
  const isOwnPart = burden === "work" ? RECURS.has(kind) : burden === "wait" && isLifecycle;
  const isBound = library.owner.sort === "engine" && isOwnPart && !asksForResult(victim, burden);
  if (caller && reading.api && !isBound && isCalledByReader(reading))
    return callSteps(victim, caller, reading.api, name, burden);
  if (burden === "work" && RECURS.has(kind))
    return [`This cannot leave ${home}, so give ${name} less to show at once. If it is little already, ${REPORT}.`];
  if (library.owner.sort === "engine")
    return [
      burden === "work"
        ? `${name} runs on ${home} by design. Profile what the app has it do at this point; if that is little, ${REPORT}.`
        : `${name} has to be called on ${home}, so this ${burden} cannot be moved. If nothing of the app's holds it up, ${REPORT}.`,
    ];
  return [
    `This ${burden} is inside ${name}, and no code of the app asks for it: ${UPDATE_OR_REPORT}.`,
    ...(kind === "provider-start"
      ? [
          "It starts with the process, from the merged manifest. If it can be started by hand, remove that entry and start it later.",
        ]
      : []),
    ...(library.owner.isGuess && !showsAppCode(victim.dump)
      ? [`If ${name} is your own code after all, move this ${burden} off ${home}.`]
      : []),
  ];
}

function viewSteps({ caller, reading }: Described, burden: Burden): Step[] {
  const api = reading.platformCall ?? reading.library?.entry;
  if (burden !== "work")
    return [
      compareDevices(
        `${caller && api ? `${frameName(api)} belongs on main` : `This ${burden} is the framework's own`}, so the app cannot move it.`,
      ),
    ];
  return [
    `Views can only be handled on main, so do less there${caller ? `: have ${caller} update fewer of them, or less often` : ": show fewer items or simpler views at once"}.`,
    "Record a system trace of that screen, to tell one slow pass from passes that repeat, or from a loop that does not end.",
  ];
}

function ownSteps(victim: Described, caller: string, burden: Burden): string[] {
  const { reading, home } = victim;
  const { occasion, library, platformCall } = reading;
  const loop = "If it should be quick, look for a loop that does not end.";
  const isNamedCall = platformCall !== undefined && isManaged(platformCall) && isTelling(platformCall);
  const called = library?.entry ?? (isNamedCall ? platformCall : undefined);
  const isCallback = occasion?.isBoundToMain && reading.start === reading.caller?.frame;
  // A view's own drawing has to be done in its callback.
  if (burden === "work" && !library && occasion?.kind === "drawing" && isDrawing(victim.thread))
    return [
      `Drawing cannot leave main, so give ${caller} less to draw: fewer points, shapes or texts, or simpler ones.`,
    ];
  const move =
    burden !== "work" || library
      ? called
        ? `Move ${callOf(frameName(called), caller, reading)} off ${home}.`
        : `Move this ${burden} off ${home}; it happens in ${caller}.`
      : (occasion?.isBoundToMain && RECURS.has(occasion.kind)) || isCalledByView(victim)
        ? `Do less in ${caller}: it runs on main for every frame, event or item, so compute its result beforehand. ${loop}`
        : `Move ${isCallback ? "the work in " : ""}${caller} off ${home}, or split it into short messages. ${loop}`;
  const way = !move.startsWith("Do less") && wayOffMain(victim);
  return [way ? `${move} ${way}` : move];
}

/** For a caller that the input does not show to be the app's own code. */
export function otherOwnerSteps({ reading }: Described, burden: Burden, reason: string): string[] {
  const doubtful = doubtfulPackage(reading);
  const app = packageInReason(reason);
  if (app && organizationOf(`${app}.App.onCreate`) === organizationOf(reading.caller?.frame.symbol ?? "")) return [];
  const instead =
    burden === "work" && RECURS.has(reading.occasion?.kind) && !namedLibrary(reading)
      ? "pass its view less data, or choose a simpler style"
      : UPDATE_OR_REPORT;
  return doubtful ? [`If ${doubtful} is a library's package and not yours, ${instead}.`] : [];
}

/** A static initializer runs on the first thread that uses its class, so the call that met it need not move. */
function firstUseSteps({ reading: { initializer, isMain }, caller, dump }: Described, burden: Burden): string[] {
  if (!initializer || !caller || !isMain || isSystemServer(dump) || (burden !== "work" && burden !== "IO")) return [];
  return [
    `Have a background thread use ${classOf(frameName(initializer))} first, early enough for its initialization to end before main needs it.`,
  ];
}

/** Empty where the reader can do nothing about it. */
export function reliefOf(victim: Described, burden: Burden): Step[] {
  const { reading, caller } = victim;
  const library = namedLibrary(reading);
  if (reading.occasion?.kind === "crash") return [FIX_CRASH];
  if (!reading.isMain && reading.occasion?.kind === "broadcast" && !isSystemServer(victim.dump))
    return [
      `The broadcast stays open until onReceive returns, on whichever thread it runs. Hand this ${burden} to WorkManager or another executor, and return at once.`,
    ];
  const widget = callingWidget(reading);
  if (widget && reading.isMain && !isSystemServer(victim.dump))
    return [
      compareDevices(
        `Android's own ${outerClassOf(frameName(widget))} makes this ${burden === "IO" ? "call" : burden} on main, so the app cannot move it while it uses that class.`,
      ),
    ];
  if (library && reading.isMain && caller && LOGS.test(reading.api?.frame.symbol ?? ""))
    return [
      `Any call that logs on main can be held up like this one, so have ${library.owner.name} write from a thread of its own, as an asynchronous appender does.`,
    ];
  const once = firstUseSteps(victim, burden);
  if (once.length > 0) return once;
  if (isInViews(victim) && !asksForResult(victim, burden)) return viewSteps(victim, burden);
  if (caller && isReadersCall(victim)) return ownSteps(victim, caller, burden);
  if (library) return librarySteps(victim, library, burden);
  if (reading.isFragment || reading.site?.owner.kind !== "platform") return [];
  return [compareDevices(`This ${burden} is the framework's own, so the app cannot move it.`)];
}
