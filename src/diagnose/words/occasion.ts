// What Android was having a thread do, in words.

import { callServedBy } from "../../android/binder-calls.js";
import { classOf } from "../../android/frames.js";
import type { LifecycleStep, OccasionKind } from "../../android/reading/occasion.js";
import { isRenamed } from "../../android/reading/origin.js";
import type { StackReading } from "../../android/reading/reading.js";
import type { Thread } from "../../model/dump.js";
import { frameName } from "./place.js";

const STEPS: Record<LifecycleStep, string> = {
  create: "is created",
  start: "is started",
  resume: "is resumed",
  pause: "is paused",
  stop: "is stopped",
  destroy: "is destroyed",
  save: "saves its state",
  result: "is handed a result or an intent",
  bind: "is bound",
  unbind: "is unbound",
  update: "is updated",
};

const DURING: Record<OccasionKind, string> = {
  crash: "while it handles an uncaught exception",
  boot: "during boot",
  "start-up": "during the app's start-up",
  "provider-start": "while content providers are created at the app's start-up",
  activity: "while an activity",
  fragment: "while a fragment",
  service: "while a service",
  "lifecycle-event": "in a lifecycle observer",
  configuration: "during a configuration change",
  "low-memory": "while the app is asked to free memory",
  click: "while it handles a click",
  touch: "while it handles a touch",
  key: "while it handles a key",
  input: "while it handles input",
  "text-change": "while it handles a change of a text field",
  list: "while a list is laid out",
  composition: "during composition",
  inflation: "while a layout is inflated",
  layout: "while views are laid out",
  drawing: "while views are drawn",
  frame: "while it prepares a frame",
  surface: "while a surface",
  window: "in a window's callback",
  broadcast: "while it receives a broadcast",
  job: "while a job is started or stopped",
  connection: "in a service connection's callback",
  dump: "while it serves dumpsys or a shell command",
  "binder-call": "while it serves a binder call",
  probe: "",
  "platform-channel": "while it serves a call from Dart",
  "task-result": "while it takes an AsyncTask's result",
  "looper-callback": "in a native callback of its looper",
  coroutine: "in a coroutine",
  "posted-task": "in a posted task",
  message: "in a handler's message",
};

const OF_VIEWS = new Set<OccasionKind>(["list", "inflation", "layout"]);
const ANY_THREADS = new Set<OccasionKind>(["posted-task", "message", "coroutine"]);

/** Whether the occasion says more than that some task was run. */
export function hasTellingOccasion({ occasion }: StackReading): boolean {
  return occasion !== undefined && !ANY_THREADS.has(occasion.kind);
}

function occasionPhrase(
  { occasion, start, known, isMain, library, caller }: StackReading,
  thread: Thread,
  said: string,
): string {
  if (!occasion || DURING[occasion.kind] === "") return "";
  const served = occasion.kind === "binder-call" && callServedBy(thread);
  // An SDK that runs by itself has a starting point too.
  const entry = isMain && !caller && library?.owner.sort === "sdk" && !isRenamed(library.entry) && library.entry;
  const first = start ?? entry;
  const name = first && frameName(first);
  const isNews = Boolean(name && !said.includes(name));
  // A row may be about the occasion itself, and every thread with a looper runs messages.
  const isSaid =
    known !== undefined && OF_VIEWS.has(occasion.kind) && known.wait.yields && library?.owner.sort !== "sdk";
  if (!isNews && (isSaid || (!isMain && ANY_THREADS.has(occasion.kind)))) return "";
  const phrase = served
    ? `while it serves a call of I${served.service}`
    : [DURING[occasion.kind], occasion.step && STEPS[occasion.step]].filter(Boolean).join(" ");
  return `, ${phrase}${isNews ? ` (${name})` : ""}`;
}

/** ", while an activity is stopped (Home.onStop)", or empty. `said` is the rest of the sentence, which is not repeated. */
export function duringOf(reading: StackReading, thread: Thread, said: string): string {
  const name = reading.initializer && frameName(reading.initializer);
  const once = name && !said.includes(name) ? `, as part of the one-time initialization of ${classOf(name)}` : "";
  return `${once}${occasionPhrase(reading, thread, `${said} ${name}`)}`;
}
