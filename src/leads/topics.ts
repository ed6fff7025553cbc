// The services, HALs, daemons, libraries, classes and drivers that a hang's chain leads to.

import { callMadeBy, likelyPeer } from "../android/binder-calls.js";
import { kernelCaller, outerClassOf } from "../android/frames.js";
import { halPackageIn } from "../android/hal-package.js";
import type { OtherEnd, OtherProcess } from "../android/known-waits/known-wait.js";
import { originOf } from "../android/reading/origin.js";
import { readingOf } from "../android/reading/reading.js";
import { ownNativeFrames } from "../android/reading/stack-top.js";
import { SUBSYSTEMS } from "../android/subsystems.js";
import { isServerName } from "../android/threads.js";
import { isPresent, lazy, uniqueBy } from "../base/collections.js";
import { baseName } from "../base/wording.js";
import { type Facts, isVictimUnseen } from "../diagnose/facts.js";
import type { HangChain } from "../diagnose/hang-chain.js";
import type { Diagnosis } from "../diagnose/incident.js";
import {
  crowdedDriver,
  driverOf,
  type HeldTask,
  heldBystanders,
  heldVictim,
  moduleOf,
} from "../diagnose/readings/shared-driver.js";
import { describe } from "../diagnose/words/describe.js";
import { likelyEnder } from "../diagnose/words/other-end.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import type { Incident } from "../report/incident.js";
import { type Finder, finderOf, spellingOf } from "./spellings.js";

export interface Topic extends Finder {
  called: string;
  /**
   * A `name` is as the input has it. A `word` is broader: a subsystem's, or the stem of a name. A `class` counts only as
   * a tag. A `driver` is one step beyond the chain, and counts only in the kernel's lines.
   */
  kind: "name" | "word" | "class" | "driver";
}

/** What the input says of one end of the chain. `hints` and `waits` only lead to subsystems. */
type Clues = Record<"names" | "words" | "classes" | "hints" | "waits", (string | undefined)[]>;

const TOP_FRAMES = 8;
const MOST_TASKS = 16;
const SPELLING_CHARS = { least: 4, most: 200 };
/** Names that are made of these alone are in half of the log. */
const COMMON_WORDS = new Set(
  `android app activity base binder common content core default device epoll file futex generic handler hwbinder impl jni
  lock main manager mutex native package page pipe provider read rwsem schedule server service session sock stream system
  thread unix util utils vendor wait window write`.split(/\s+/),
);
const ROLE_SUFFIX = /(?:[-_.]?(?:Manager|Service|Provider|Daemon|Hal|Hw|Impl))+$/i;

const subsystems = lazy(() =>
  SUBSYSTEMS.map(({ called, spellings, waits = [], restsOn }) => ({
    topic: { called, kind: "word", ...finderOf(spellings.split(" ")) } satisfies Topic,
    waits,
    restsOn,
  })),
);

export function topicOf(name: string | null | undefined, kind: Topic["kind"]): Topic | undefined {
  const spelling = spellingOf(name ?? "");
  const isTelling =
    spelling.length >= SPELLING_CHARS.least &&
    spelling.length <= SPELLING_CHARS.most &&
    spelling.split("-").some((word) => /[a-z]/.test(word) && !COMMON_WORDS.has(word));
  return name && isTelling ? { called: name, kind, ...finderOf([spelling]) } : undefined;
}

function simpleName(className: string): string {
  return className.slice(className.search(/[^.:]*$/));
}

function halWordIn(name: string): string | undefined {
  return halPackageIn(name.replaceAll("::", "."))?.path.split(".")[0];
}

/** `vendor.acme.hardware.fan@1.0::IFanService/default` is also logged by its package, by its interface, and as `fan`. */
function cluesOfName(name: string): Partial<Clues> {
  const [, scope, iface] = /^([\w.]+?)(?:@[\d.]+::|\.)(I[A-Z]\w+)/.exec(name) ?? [];
  const stem = /[.@]/.test(iface ?? name)
    ? undefined
    : (iface ?? name).replace(/^I(?=[A-Z])/, "").replace(ROLE_SUFFIX, "");
  return { names: scope ? [scope, iface] : [name], words: [stem, halWordIn(name)], hints: [name] };
}

function otherEndOf(thread: Thread, dump: ProcessDump): OtherEnd | undefined {
  return likelyPeer(thread, dump) ?? readingOf(thread, dump).known?.wait.otherEnd;
}

/** The process that the chain's last thread is known to wait for. */
export function farEndOf(facts: Facts): OtherProcess | undefined {
  const { hang } = facts;
  const last = hang && !isVictimUnseen(facts) ? (hang.onward.at(-1) ?? hang.end) : undefined;
  const end = hang && last && otherEndOf(last, hang.graph.moment.dumpOf(last));
  return end?.in === "other-process" ? end : undefined;
}

/** Whether the thread that could say more is in a process that the chain does not reach. */
export function endsInCall(diagnosis: Diagnosis): boolean {
  const { cause } = diagnosis.incident;
  return cause === "binder-stall" || (cause === "native-wait" && farEndOf(diagnosis) !== undefined);
}

function cluesOfThread(thread: Thread, dump: ProcessDump): Partial<Clues>[] {
  const { activity, library, site, caller } = readingOf(thread, dump);
  const call = callMadeBy(thread);
  const otherEnd = otherEndOf(thread, dump);
  const peer = otherEnd?.in === "same-process" || isServerName(otherEnd?.called) ? undefined : otherEnd?.called;
  const native = ownNativeFrames(thread).slice(0, TOP_FRAMES);
  const libraries = native
    .filter((frame) => originOf(frame) === "unlisted" || /^\/(?:vendor|odm)\//.test(frame.library))
    .map(({ library: path }) => /^(?:lib)?([\w.@-]+)\.so$/.exec(baseName(path))?.[1]);
  const modules = thread.kernel.map(({ text }) => moduleOf(text));
  // A driver logs under the name of its function, or of the word that all its functions start with.
  const inKernel = activity.kind === "binder-call" ? undefined : kernelCaller(thread);
  const jni = thread.java.slice(0, 1).filter(({ isNativeMethod }) => isNativeMethod);
  const waitsIn = activity.kind === "running" ? [] : [...thread.kernel, ...native, ...jni, call?.frame];
  const own: Clues = {
    names: [
      library?.owner.sort === "toolkit" ? undefined : library?.owner.name,
      ...libraries,
      ...modules,
      inKernel?.symbol,
    ],
    words: [call && halWordIn(call.frame.symbol), inKernel && driverOf(inKernel)],
    classes: [site, caller].map((each) => each && simpleName(outerClassOf(each.frame.symbol))),
    hints: [peer, ...libraries, ...waitsIn.map((frame) => frame?.symbol)],
    waits: [activity.kind, activity.name],
  };
  const named = [peer?.includes(" ") ? undefined : peer, call && `I${call.service}`];
  return [own, ...named.filter(isPresent).map(cluesOfName)];
}

/** The thread that the summary calls the likely one to end the root's wait. */
function endersOf(hang: HangChain, { cause }: Incident): Thread[] {
  const likely = cause === "blocking-wait" ? likelyEnder(hang, describe(hang.end, hang)) : undefined;
  return likely ? [likely.ender.thread] : [];
}

function cluesOfTasks(held: readonly HeldTask[]): Pick<Clues, "words" | "hints"> {
  const frames = held
    .slice(0, MOST_TASKS)
    .flatMap(({ frame, task }) => [frame, task.frames.find(({ text }) => moduleOf(text))])
    .filter(isPresent);
  // A driver's lines rarely have the whole name of its module.
  const words = frames.map(driverOf).flatMap((name) => [name, name?.split("_")[0]]);
  return { words, hints: [...frames.map(({ symbol }) => symbol), ...words] };
}

function cluesOf(diagnosis: Diagnosis, peers: readonly string[]): Partial<Clues>[] {
  const { hang, findings, incident, monitors } = diagnosis;
  const services = findings.flatMap(({ claim }) => (claim.is === "absent-service" && claim.service) || []);
  const ofStacks =
    hang && !isVictimUnseen(diagnosis)
      ? [hang.end, ...hang.onward, ...endersOf(hang, incident)].flatMap((thread) =>
          cluesOfThread(thread, hang.graph.moment.dumpOf(thread)),
        )
      : // With no stack, the monitor that timed out is all that names a service.
        [{ classes: monitors.map(simpleName), hints: [...monitors] }];
  const driver = incident.cause === "undetermined" ? crowdedDriver(diagnosis) : undefined;
  const victim = isVictimUnseen(diagnosis) ? heldVictim(diagnosis) : undefined;
  const ofKernel = cluesOfTasks([...(driver?.held ?? []), ...(victim ? [victim] : [])]);
  const shortage = { "memory-pressure": "reclaim", "gc-stall": "gc" }[incident.cause as string];
  return [...[...services, ...peers].map(cluesOfName), ...ofStacks, ofKernel, { waits: [shortage] }];
}

function subsystemsOf(hints: Clues["hints"], waits: Clues["waits"] = []): ReturnType<typeof subsystems> {
  const text = hints.filter(isPresent).join(" ");
  if (text === "" && waits.length === 0) return [];
  return subsystems().filter((each) => each.waits.some((wait) => waits.includes(wait)) || each.topic.isIn(text));
}

/** An unseen process may be held up in the driver below it, or in one where the kernel shows a task blocked. */
function driversBeyond(diagnosis: Diagnosis, reached: ReturnType<typeof subsystems>): (Topic | undefined)[] {
  const { words, hints } = cluesOfTasks(heldBystanders(diagnosis.incident.cause, diagnosis));
  const below = reached.flatMap(({ restsOn }) => subsystems().filter(({ topic }) => topic.called === restsOn));
  return [
    ...[...below, ...subsystemsOf(hints)].map(({ topic }): Topic => ({ ...topic, kind: "driver" })),
    ...words.map((word) => topicOf(word, "driver")),
  ];
}

/** `peers` are the names of the processes that the chain leads to. */
export function topicsOf(diagnosis: Diagnosis, peers: readonly string[]): Topic[] {
  const clues = cluesOf(diagnosis, peers);
  const all = (key: keyof Clues): string[] => clues.flatMap((each) => each[key] ?? []).filter(isPresent);
  const reached = subsystemsOf(all("hints"), all("waits"));
  const topics = [
    ...all("names").map((name) => topicOf(name, "name")),
    ...reached.map(({ topic }) => topic),
    ...all("words").map((word) => topicOf(word, "word")),
    ...all("classes").map((name) => topicOf(name, "class")),
    ...driversBeyond(diagnosis, reached),
  ];
  return uniqueBy(topics.filter(isPresent), ({ source }) => source);
}

export function isOfOtherSubsystem(tag: string, topics: readonly Topic[]): boolean {
  const own = subsystemsOf([tag]);
  return own.length > 0 && !own.some(({ topic }) => topics.some(({ source }) => source === topic.source));
}
