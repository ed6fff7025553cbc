// The services, HALs, daemons, libraries, classes and drivers that a hang's chain leads to.

import { callMadeBy, likelyPeer } from "../android/binder-calls.js";
import { kernelCaller, outerClassOf } from "../android/frames.js";
import { halPackageIn } from "../android/hal-package.js";
import { originOf } from "../android/reading/origin.js";
import { readingOf } from "../android/reading/reading.js";
import { ownNativeFrames } from "../android/reading/stack-top.js";
import { SUBSYSTEMS } from "../android/subsystems.js";
import { isServerName } from "../android/threads.js";
import { isPresent, lazy, uniqueBy } from "../base/collections.js";
import { baseName } from "../base/wording.js";
import { isVictimUnseen } from "../diagnose/facts.js";
import type { Diagnosis } from "../diagnose/incident.js";
import { crowdedDriver, driverOf, moduleOf } from "../diagnose/readings/shared-driver.js";
import type { ProcessDump, Thread } from "../model/dump.js";
import { type Finder, finderOf, spellingOf } from "./spellings.js";

export interface Topic extends Finder {
  called: string;
  /** A `name` is as the input has it. A `word` is broader: a subsystem's, or the stem of a name. A `class` counts only as a tag. */
  kind: "name" | "word" | "class";
}

/** What the input says of one end of the chain. `hints` and `waits` only lead to subsystems. */
type Clues = Record<"names" | "words" | "classes" | "hints" | "waits", (string | undefined)[]>;

const TOP_FRAMES = 8;
const SPELLING_CHARS = { least: 4, most: 200 };
/** Names that are made of these alone are in half of the log. */
const COMMON_WORDS = new Set(
  `android app activity base binder common content core default device epoll file futex generic handler hwbinder impl jni
  lock main manager mutex native package page pipe provider read rwsem schedule server service session sock stream system
  thread unix util utils vendor wait window write`.split(/\s+/),
);
const ROLE_SUFFIX = /(?:[-_.]?(?:Manager|Service|Provider|Daemon|Hal|Hw|Impl))+$/i;

const subsystems = lazy(() =>
  SUBSYSTEMS.map(({ called, spellings, waits = [] }) => ({
    topic: { called, kind: "word", ...finderOf(spellings.split(" ")) } satisfies Topic,
    waits,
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

function cluesOfThread(thread: Thread, dump: ProcessDump): Partial<Clues>[] {
  const { activity, known, library, site, caller } = readingOf(thread, dump);
  const call = callMadeBy(thread);
  const otherEnd = likelyPeer(thread, dump) ?? known?.wait.otherEnd;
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

function cluesOf(diagnosis: Diagnosis, peers: readonly string[]): Partial<Clues>[] {
  const { hang, findings, incident, monitors } = diagnosis;
  const services = findings.flatMap(({ claim }) => (claim.is === "absent-service" && claim.service) || []);
  const ofStacks =
    hang && !isVictimUnseen(diagnosis)
      ? [hang.end, ...hang.onward].flatMap((thread) => cluesOfThread(thread, hang.graph.moment.dumpOf(thread)))
      : // With no stack, the monitor that timed out is all that names a service.
        [{ classes: monitors.map(simpleName), hints: [...monitors] }];
  const driver = incident.cause === "undetermined" ? crowdedDriver(diagnosis) : undefined;
  const ofDriver = driver ? [{ words: [driver.name], hints: driver.held.map(({ frame }) => frame.symbol) }] : [];
  const shortage = { "memory-pressure": "reclaim", "gc-stall": "gc" }[incident.cause as string];
  return [...[...services, ...peers].map(cluesOfName), ...ofStacks, ...ofDriver, { waits: [shortage] }];
}

/** `peers` are the names of the processes that the chain leads to. */
export function topicsOf(diagnosis: Diagnosis, peers: readonly string[]): Topic[] {
  const clues = cluesOf(diagnosis, peers);
  const all = (key: keyof Clues): string[] => clues.flatMap((each) => each[key] ?? []).filter(isPresent);
  const [hints, waits] = [all("hints").join(" "), all("waits")];
  const topics = [
    ...all("names").map((name) => topicOf(name, "name")),
    ...(hints === "" && waits.length === 0 ? [] : subsystems())
      .filter((each) => each.waits.some((wait) => waits.includes(wait)) || each.topic.isIn(hints))
      .map(({ topic }) => topic),
    ...all("words").map((word) => topicOf(word, "word")),
    ...all("classes").map((name) => topicOf(name, "class")),
  ];
  return uniqueBy(topics.filter(isPresent), ({ source }) => source);
}
