// What a hang's chain names, and so what to look for in its logs.

import { isMainThread, isServerName, isSystemServer, processLabelOf, SYSTEM_SERVER } from "../android/threads.js";
import { isVictimUnseen } from "../diagnose/facts.js";
import { type HangChain, wholeChain } from "../diagnose/hang-chain.js";
import type { Diagnosis } from "../diagnose/incident.js";
import { focusHistory } from "../diagnose/readings/focus.js";
import { isForFocus } from "../diagnose/words/focus.js";
import { isWatchdogKind } from "../episodes/episode.js";
import { type Topic, topicOf, topicsOf } from "./topics.js";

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
}

export interface Terms {
  /** By the kernel's id. */
  threads: Map<number, ChainThread>;
  processes: Map<number, ChainProcess>;
  topics: Topic[];
  /** The app that hung, which system_server's lines give by its name more often than by its pid. */
  app: Topic | undefined;
  /** The packages whose windows focus was waiting for. */
  windowOwners: string[];
}

const HAL_PROGRAM = /(?:android\.hardware|vendor)\.[^/\s]+-service[^/\s]*/;
const SYSTEM_UI = "com.android.systemui";

/** An activity's window is named after its package. Those with a bare title that take focus are mostly SystemUI's. */
function windowOwnersOf(diagnosis: Diagnosis): string[] {
  if (!isForFocus(diagnosis)) return [];
  const { requested, launch, waits } = focusHistory(diagnosis.evidence);
  const packageOf = (window: string): string | undefined => /\b[a-z]\w*(?:\.\w+)+/.exec(window)?.[0];
  const activities = [...(launch ? [launch] : []), ...waits].flatMap(({ detail }) => packageOf(detail) ?? []);
  return requested ? [packageOf(requested.window) ?? SYSTEM_UI, ...activities] : activities;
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
    if (peerPid && !to && !processes.has(peerPid)) processes.set(peerPid, { name: `pid ${peerPid}`, role: "peer" });
  }
}

/** A HAL logs under any tag. If the CPU table or a dump gives the pid of one that the chain names, that ties its lines. */
function addHals(processes: Terms["processes"], topics: readonly Topic[], { episode }: Diagnosis): void {
  const listed = [...(episode.load?.processes ?? []), ...episode.companions.flatMap(({ dumps }) => dumps)];
  for (const { pid, name } of listed) {
    const hal = HAL_PROGRAM.exec(name ?? "")?.[0];
    if (pid !== null && hal && !processes.has(pid) && topics.some((topic) => topic.kind !== "class" && topic.isIn(hal)))
      processes.set(pid, { name: hal, role: "peer" });
  }
}

export function termsOf(diagnosis: Diagnosis): Terms {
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
  if (hang) addChain({ threads, processes }, hang, diagnosis);
  else if (pid !== null && (kind === "anr" || heads.includes("main")))
    threads.set(pid, { name: "main", pid, isEnd: false });
  const peers = [...processes.values()].flatMap((each) =>
    each.role === "peer" && !each.name.includes(" ") ? each.name : [],
  );
  const topics = topicsOf(diagnosis, peers);
  if (diagnosis.incident.cause === "binder-stall") addHals(processes, topics, diagnosis);
  addHog(processes, diagnosis);
  const app = isServer ? undefined : topicOf(name, "name");
  return { threads, processes, topics, app, windowOwners: windowOwnersOf(diagnosis) };
}
