// What a hang's chain names, and so what to look for in its logs.

import { isMainThread, isServerName, isSystemServer, processLabelOf, SYSTEM_SERVER } from "../android/threads.js";
import { isVictimUnseen } from "../diagnose/facts.js";
import { type HangChain, wholeChain } from "../diagnose/hang-chain.js";
import type { Diagnosis } from "../diagnose/incident.js";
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
}

export interface Terms {
  /** By the kernel's id. */
  threads: Map<number, ChainThread>;
  processes: Map<number, ChainProcess>;
  topics: Topic[];
  /** The app that hung, which system_server's lines give by its name more often than by its pid. */
  app: Topic | undefined;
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
  return { threads, processes, topics: topicsOf(diagnosis, peers), app: isServer ? undefined : topicOf(name, "name") };
}
