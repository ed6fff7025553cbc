// What a hang's chain names, and so what to look for in its logs.

import { PROVIDER_HOST } from "../android/known-waits/other-ends.js";
import {
  appNameOf,
  isMainThread,
  isServerName,
  isSystemServer,
  processLabelOf,
  SYSTEM_SERVER,
} from "../android/threads.js";
import { lazy, uniqueBy } from "../base/collections.js";
import { isVictimUnseen } from "../diagnose/facts.js";
import { type HangChain, wholeChain } from "../diagnose/hang-chain.js";
import type { Diagnosis } from "../diagnose/incident.js";
import { focusHistory } from "../diagnose/readings/focus.js";
import { isForFocus } from "../diagnose/words/focus.js";
import { isWatchdogKind } from "../episodes/episode.js";
import type { HangLog } from "./hang-log.js";
import { type Naming, type Program, programsOf } from "./programs.js";
import { endsInCall, farEndOf, type Topic, topicOf, topicsOf } from "./topics.js";

export interface ChainThread {
  name: string;
  pid: number | null;
  /** Whether the chain ends at it, in a stack that shows what it is doing. */
  isEnd: boolean;
}

export interface ChainProcess {
  name: string;
  /** A `peer` is one that the chain leads to. system_server does too much for all that it logs to bear on one hang. */
  role: "victim" | "peer" | "server";
  /** Whether it is blamed for taking the CPU. */
  isHog?: boolean;
  /** The log line that ties its pid to its name. */
  namedAt?: Naming;
}

/** A package that the hang likely waited for, of which only a crash is news. */
export interface Awaited {
  name: string;
  for: "focus" | "provider";
}

export interface Terms {
  /** By the kernel's id. */
  threads: Map<number, ChainThread>;
  processes: Map<number, ChainProcess>;
  topics: Topic[];
  /** The app that hung, which system_server's lines give by its name more often than by its pid. */
  app: Topic | undefined;
  awaited: Awaited[];
}

/** As its command, its interface, its name in init or its SELinux domain starts. */
const HAL_PROGRAM = /^(?:android\.hardware\.|vendor\.|hal_)/;
/** A crash loop has a new pid each time. */
const MOST_PEERS = 64;
const SYSTEM_UI = "com.android.systemui";

/** An activity's window is named after its package. Those with a bare title that take focus are mostly SystemUI's. */
function windowOwnersOf(diagnosis: Diagnosis): string[] {
  if (!isForFocus(diagnosis)) return [];
  const { requested, launch, waits } = focusHistory(diagnosis.evidence);
  const packageOf = (window: string): string | undefined => /\b[a-z]\w*(?:\.\w+)+/.exec(window)?.[0];
  const activities = [...(launch ? [launch] : []), ...waits].flatMap(({ detail }) => packageOf(detail) ?? []);
  return requested ? [packageOf(requested.window) ?? SYSTEM_UI, ...activities] : activities;
}

/** A stack does not say which provider it asks for, so any that was started for the wait may be it. */
function providerHostsOf(diagnosis: Diagnosis): string[] {
  const { evidence, sinceOnset } = diagnosis;
  if (farEndOf(diagnosis) !== PROVIDER_HOST) return [];
  return evidence
    .linesBefore("process-start")
    .filter((line) => sinceOnset.contains(evidence.offsetOf(line)) && /content ?provider/i.test(line.message))
    .map(({ detail }) => appNameOf(detail) ?? detail);
}

/** The process that the verdict blames for taking the CPU is as much the far end as a binder peer. */
function addHog(processes: Terms["processes"], { incident, device, episode }: Diagnosis): void {
  if (incident.cause !== "cpu-starvation") return;
  for (const { pid, name } of episode.load?.processes ?? [])
    if (name === device.hog?.name && !isServerName(name) && !processes.has(pid))
      processes.set(pid, { name, role: "peer", isHog: true });
}

function addChain(
  { threads, processes }: Pick<Terms, "threads" | "processes">,
  hang: HangChain,
  diagnosis: Diagnosis,
  programs: () => Program[],
): void {
  const { graph, chain, others, end } = hang;
  const victims = graph.moment.dumpOf(chain.nodes[0] ?? end);
  for (const thread of [wholeChain(hang), ...others].flatMap(({ nodes }) => nodes)) {
    const dump = graph.moment.dumpOf(thread);
    // A paste has no pid. Its first thread is of the process that hung, and the others may be of any.
    const pid = dump.pid ?? (thread === chain.nodes[0] ? diagnosis.episode.pid : null);
    const tid = thread.sysTid ?? (isMainThread(thread) ? pid : null);
    const isEnd = thread === end && !isVictimUnseen(diagnosis);
    if (tid !== null && !threads.has(tid)) threads.set(tid, { name: thread.name, pid, isEnd });
    const role = isSystemServer(dump) ? "server" : dump === victims ? "victim" : "peer";
    if (pid !== null && !processes.has(pid)) processes.set(pid, { name: processLabelOf(dump), role });
    const { peerPid, to } = graph.edgeOf(thread) ?? {};
    if (!peerPid || to || processes.has(peerPid)) continue;
    const { name = `pid ${peerPid}`, namedAt } = programs().find((each) => each.pid === peerPid) ?? {};
    processes.set(peerPid, { name, namedAt, role: isServerName(name) ? "server" : "peer" });
  }
}

/** The process that is called, and the HALs of what the chain names. */
function addPeers(
  processes: Terms["processes"],
  programs: readonly Program[],
  topics: readonly Topic[],
  diagnosis: Diagnosis,
): void {
  const command = farEndOf(diagnosis)?.processName;
  const named = topics.filter(({ kind }) => kind === "name" || kind === "word");
  const isPeer = ({ name }: Program): boolean =>
    !isServerName(name) && (command?.test(name) || (HAL_PROGRAM.test(name) && named.some((topic) => topic.isIn(name))));
  for (const { pid, name, namedAt } of uniqueBy(programs.filter(isPeer), ({ pid }) => pid).slice(-MOST_PEERS))
    if (!processes.has(pid)) processes.set(pid, { name, namedAt, role: "peer" });
}

export function termsOf(diagnosis: Diagnosis, log: HangLog): Terms {
  const { hang, episode, heads } = diagnosis;
  const { kind, pid, name } = episode;
  const threads: Terms["threads"] = new Map();
  const processes: Terms["processes"] = new Map();
  const isServer = isWatchdogKind(kind) || isServerName(name);
  if (pid !== null)
    processes.set(
      pid,
      isServer ? { name: SYSTEM_SERVER, role: "server" } : { name: name ?? `pid ${pid}`, role: "victim" },
    );
  const programs = lazy(() => programsOf(diagnosis, log));
  if (hang) addChain({ threads, processes }, hang, diagnosis, programs);
  else if (pid !== null && (kind === "anr" || heads.includes("main")))
    threads.set(pid, { name: "main", pid, isEnd: false });
  const peers = [...processes.values()].flatMap((each) =>
    each.role === "peer" && !each.name.includes(" ") ? each.name : [],
  );
  const topics = topicsOf(diagnosis, peers);
  if (endsInCall(diagnosis) || diagnosis.incident.cause === "service-unavailable")
    addPeers(processes, programs(), topics, diagnosis);
  addHog(processes, diagnosis);
  const app = isServer ? undefined : topicOf(name, "name");
  const awaited = [
    ...windowOwnersOf(diagnosis).map((each): Awaited => ({ name: each, for: "focus" })),
    ...providerHostsOf(diagnosis).map((each): Awaited => ({ name: each, for: "provider" })),
  ];
  return { threads, processes, topics, app, awaited };
}
