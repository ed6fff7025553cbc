// What to collect. A wording says what would help; this leaves out what the input holds and what the reader cannot get.

import { releaseOfFingerprint } from "../../android/releases.js";
import { hasKernelStack, isServerName, isSystemServer } from "../../android/threads.js";
import { only } from "../../base/collections.js";
import { isWatchdogKind, samplesWithRole } from "../../episodes/episode.js";
import type { RemarkKind } from "../../log-lines/table.js";
import type { LogEvent } from "../../model/log.js";
import type { Facts } from "../facts.js";
import { lacksThreads } from "../hang-chain.js";
import { anrEndOf } from "../readings/anr-end.js";
import { failedDumps } from "../readings/dump-faults.js";

interface Collectable {
  what: string;
  isHeld: (facts: Facts) => boolean;
  /** How, for someone with root on the device; for someone without; and for someone with only a console's report. */
  platform: string;
  app?: string;
  console?: string;
}

const BUGREPORT = "adb bugreport, soon after it happens";
const EXIT_INFO = "ApplicationExitInfo.getTraceInputStream() on Android 11 and later";
const FIRST_WITH_EARLY_ENTRY = 13;
const PULL = "adb root && adb pull /data/anr";
const never = (): boolean => false;

function hasWholeDump({ episode }: Facts): boolean {
  return episode.samples.some(({ dump, set }) => set !== null && (dump.kind === "channels" || !dump.isPartial));
}

function holds(listing: RemarkKind): Collectable["isHeld"] {
  return ({ capture }) => capture.remarks.some(({ kind }) => kind === listing);
}

function anywhere(how: string): Pick<Collectable, "platform" | "app"> {
  return { platform: how, app: how };
}

const TRACES: Collectable = {
  what: "The thread dumps of this hang",
  isHeld: (facts) => hasWholeDump(facts) || failedDumps(facts).length > 0,
  platform: `adb bugreport, or ${PULL}`,
  app: `${BUGREPORT}, or ${EXIT_INFO}`,
  console: "the report's list of all threads",
};
const hasEntry: Collectable["isHeld"] = ({ episode }) => episode.sets.length > 0;

/** `<name>` stands for a path or a process that the input gives. */
export const COLLECTABLES = {
  traces: TRACES,
  "logged-traces": { ...TRACES, what: "The thread dumps of this hang, which Android wrote to <name>" },
  "pulled-traces": { ...TRACES, what: "The thread dumps of this hang, if the device still has them", platform: PULL },
  "exit-trace": {
    ...TRACES,
    what: "The trace that Android saved of this ANR",
    ...anywhere("ApplicationExitInfo.getTraceInputStream() in the app, or adb root && adb pull <name>"),
  },
  "peer-stacks": {
    what: "The stacks of <name> during the hang",
    isHeld: never,
    platform: "adb shell debuggerd -b <pid> (as root)",
    app: "adb bugreport, while it is hung",
  },
  "hal-stacks": {
    what: "The stacks of <name> during the hang",
    isHeld: never,
    platform:
      "adb shell debuggerd -b <pid> (as root; lshal gives a HIDL HAL's pid, and dumpsys --pid <service> an AIDL one's)",
    app: "adb bugreport, while it is hung",
  },
  "all-threads": {
    what: "The other threads of the process",
    isHeld: ({ hang }) => hang !== undefined && !lacksThreads(hang.graph.moment.dumpOf(hang.end)),
    platform: `adb bugreport, or ${PULL}`,
    app: `the whole dump, from ${BUGREPORT}, or from ${EXIT_INFO}`,
    console: `the report's list of all threads, or ${EXIT_INFO}`,
  },
  "live-dump": {
    what: "Its stacks, taken while it is hung",
    isHeld: never,
    platform: "adb shell kill -3 <pid> (as root), then pull /data/anr",
    app: "adb bugreport, while it is hung",
    console: "other reports of the same ANR, which may hold the stack",
  },
  "early-dump": {
    what: "The early dump of this hang",
    isHeld: ({ episode }) => samplesWithRole(episode, "early").length > 0,
    platform: PULL,
  },
  "system-trace": {
    what: "A trace of the seconds before it, the next time",
    isHeld: ({ capture }) => capture.systemTraces.length > 0,
    ...anywhere("adb shell perfetto -o /data/misc/perfetto-traces/hang -t 30s sched am wm input binder_driver"),
  },
  logcat: {
    what: "The log around the hang, all buffers",
    isHeld: ({ capture }) => capture.logRecords > 0,
    ...anywhere("adb logcat -b all -d"),
  },
  "boot-log": {
    what: "Why it did not start, in init's lines from boot",
    isHeld: ({ capture }) => capture.sources.some(({ kinds }) => kinds.includes("kernel")),
    platform: "adb shell dmesg (as root)",
  },
  dropbox: {
    what: "The Watchdog's dropbox entry",
    isHeld: hasEntry,
    platform: "adb shell dumpsys dropbox --print system_server_watchdog",
  },
  "early-dropbox": {
    what: `The early dump's dropbox entry, from Android ${FIRST_WITH_EARLY_ENTRY}`,
    isHeld: (facts) =>
      hasEntry(facts) || (releaseOfFingerprint(facts.episode.fingerprint) ?? Infinity) < FIRST_WITH_EARLY_ENTRY,
    platform: "adb shell dumpsys dropbox --print system_server_pre_watchdog",
  },
  binder: {
    what: "Binder state during the hang",
    isHeld: ({ hang }) => (hang?.graph.moment.surroundings.views.length ?? 0) > 0,
    platform:
      "adb shell cat /dev/binderfs/binder_logs/transactions (as root; before Android 11, /sys/kernel/debug/binder/transactions)",
  },
  "second-dump": {
    what: "A second look some seconds later, to tell slow from stuck",
    isHeld: ({ end }) => typeof end?.pair?.runMs === "number",
    platform: "adb shell kill -3 <pid> (as root)",
    app: "a CPU profile of the same action, in Android Studio",
    console: "other reports of the same ANR, to see whether they stop at the same frame",
  },
  "native-stack": {
    what: "The native stack, which a Java stack does not show",
    isHeld: ({ hang }) => (hang?.end.native.length ?? 0) > 0,
    platform: "adb shell debuggerd -b <pid> (as root), during the hang",
    app: `${BUGREPORT}, or ${EXIT_INFO}`,
    console: EXIT_INFO,
  },
  "kernel-stack": {
    what: "The thread's kernel stack during the hang",
    isHeld: ({ hang, capture }) =>
      hang !== undefined &&
      (hasKernelStack(hang.end) ||
        capture.kernelTasks.some(
          ({ isUntied, sysTid }) => isUntied && [0, hang.end.sysTid ?? sysTid].includes(sysTid),
        )),
    // Unlike cat, grep -H says whose frames they are, and a kill's log knows a thread only by the name in comm.
    platform: "adb shell grep -H . /proc/<tid>/comm /proc/<tid>/stack (as root)",
  },
  load: {
    what: "Who had the CPU during the hang",
    isHeld: ({ episode }) => (episode.load?.processes.length ?? 0) > 0,
    ...anywhere("adb shell top -b -n 1 -H"),
  },
  pressure: {
    what: "Whether storage or memory was under pressure",
    isHeld: ({ episode }) => Boolean(episode.load?.total ?? episode.load?.pressure[0]),
    platform: "adb shell grep -H . /proc/pressure/io /proc/pressure/memory (from Android 10)",
  },
  heap: {
    what: "What fills the heap",
    isHeld: never,
    ...anywhere("adb shell am dumpheap <pid> /data/local/tmp/heap.hprof"),
    console: "a heap dump of the same screen, from Android Studio's profiler",
  },
  meminfo: {
    what: "Who holds the memory as the pressure builds",
    isHeld: holds("memory-listing"),
    ...anywhere("adb shell dumpsys meminfo, every minute"),
  },
  "socket-peer": {
    what: "The socket's peer, during the hang",
    isHeld: holds("socket-listing"),
    platform: "adb shell ss -ap (as root)",
  },
  "pipe-peer": {
    what: "Who has the other end of the pipe, during the hang",
    isHeld: holds("open-file-listing"),
    platform: "adb shell lsof (as root)",
  },
  descriptors: {
    what: "The list of open descriptors that the Watchdog wrote",
    isHeld: ({ capture }) => capture.descriptors.size > 0,
    platform: "adb root && adb pull /data/anr (the anr_fd_* file)",
  },
} satisfies Record<string, Collectable>;

export type Need = keyof typeof COLLECTABLES | { stacksOf: string };

/** The platform's own apps, by their process or by the name in their dialog. No app developer can add code to these. */
const PLATFORM_APP = /^(?:com\.android\.(?:systemui|phone|settings|bluetooth|nfc|networkstack)\b|System UI$)/;

/** Who is likely reading, and so what they can do. */
export function readerOf({ episode }: Facts): "platform" | "app" | "console" {
  if (episode.sets.some(({ isReportedAnr }) => isReportedAnr)) return "console";
  const isPlatform =
    isServerName(episode.name) ||
    PLATFORM_APP.test(episode.name ?? "") ||
    episode.samples.some(({ dump }) => isSystemServer(dump) || dump.name?.startsWith("/"));
  return isPlatform || /:(?:userdebug|eng)\//.test(episode.fingerprint ?? "") ? "platform" : "app";
}

/** The file that was logged as this hang was dumped. One thread dumps every ANR, so of several none is sure. */
function loggedTracesOf({ episode: { kind, events }, evidence }: Facts): string | undefined {
  const isOwn = (line: LogEvent): boolean =>
    evidence.span.during.contains(evidence.offsetOf(line) ?? 0) &&
    events.some(({ pid, tid }) => pid === line.pid && tid === line.tid);
  const lines = evidence.lines("dump-file").filter(isOwn);
  const line = isWatchdogKind(kind) ? lines.at(-1) : only(lines);
  return line && `/data/anr/anr_${line.detail}`;
}

function collectableOf(need: Need, facts: Facts): Collectable & { name?: string } {
  if (typeof need !== "string")
    return {
      ...COLLECTABLES[need.stacksOf.includes("vendor HAL") ? "hal-stacks" : "peer-stacks"],
      name: need.stacksOf,
    };
  if (need === "dropbox" && facts.episode.kind === "pre-watchdog") return COLLECTABLES["early-dropbox"];
  if (need !== "traces") return COLLECTABLES[need];
  const [saved, logged] = [anrEndOf(facts).trace?.value, loggedTracesOf(facts)];
  // Another bugreport would lack them too.
  const unnamed = facts.capture.bugreports.length > 0 && readerOf(facts) === "platform" ? "pulled-traces" : need;
  return { ...COLLECTABLES[saved ? "exit-trace" : logged ? "logged-traces" : unnamed], name: saved ?? logged };
}

export function isHeld(need: Need, facts: Facts): boolean {
  return collectableOf(need, facts).isHeld(facts);
}

export function missingFrom(needs: readonly Need[], facts: Facts): string[] {
  const reader = readerOf(facts);
  // The Watchdog dumps the main daemons too, so its traces come before a wait for the next hang.
  const isOnlyLogged = isWatchdogKind(facts.episode.kind) && facts.episode.sets.length === 0;
  const first: Need[] = isOnlyLogged && needs.some((need) => typeof need !== "string") ? ["traces"] : [];
  const lines = [...first, ...needs]
    .map((need) => collectableOf(need, facts))
    .filter((item) => item[reader] && !item.isHeld(facts))
    .map((item) => `${item.what}: ${item[reader]}`.replace("<name>", () => item.name ?? ""));
  return [...new Set(lines)];
}
