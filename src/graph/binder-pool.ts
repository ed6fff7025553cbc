import { activityOf, isIdle, wantedLock } from "../android/activity.js";
import { type PoolName, poolOf } from "../android/binder-calls.js";
import { ownFrames } from "../android/frames.js";
import { isSystemServer, processLabelOf } from "../android/threads.js";
import { groupBy, memoize } from "../base/collections.js";
import { hasStack, type ProcessDump, type Thread } from "../model/dump.js";
import type { Evidence } from "../report/evidence.js";
import type { Edge } from "./edge.js";

const DEFAULT_POOL_THREADS = 15;
const SYSTEM_SERVER_POOL_THREADS = 31;

interface Pool {
  size: number;
  busy: number;
  groups: Thread[][];
}

const poolsOf = memoize((dump: ProcessDump) => {
  const pools = groupBy(dump.threads.filter(hasStack), poolOf);
  const describe = (threads: Thread[]): Pool => {
    const busy = threads.filter((thread) => !isIdle(thread));
    const groups = groupBy(
      busy,
      (thread) => wantedLock(thread)?.address ?? `${activityOf(thread).kind} ${ownFrames(thread)[0]?.symbol}`,
    );
    return {
      size: threads.length,
      busy: busy.length,
      groups: [...groups.values()].sort((a, b) => b.length - a.length),
    };
  };
  return new Map([...pools].filter(([name]) => name !== null).map(([name, threads]) => [name, describe(threads)]));
});

export function hasIdlePoolThread(dump: ProcessDump, name: PoolName): boolean {
  const pool = poolsOf(dump).get(name);
  return pool !== undefined && pool.busy < pool.size;
}

/** The threads of a pool that are at work, those that do the same together, the largest group first. */
export function busyPoolThreads(dump: ProcessDump, name: PoolName): Thread[][] {
  return poolsOf(dump).get(name)?.groups ?? [];
}

/** Whether the stacks alone show a pool at its limit. system_server's limit has been 31 since Android 7. */
export function isPoolFull(dump: ProcessDump, name: PoolName): boolean {
  const pool = poolsOf(dump).get(name);
  const hasLargePool = isSystemServer(dump) && /^[Bb]inder:\d/.test(pool?.groups[0]?.[0]?.name ?? "");
  const limit = hasLargePool && name === "binder" ? SYSTEM_SERVER_POOL_THREADS : DEFAULT_POOL_THREADS;
  return pool !== undefined && pool.size >= limit && !hasIdlePoolThread(dump, name);
}

/** An edge into a pool with no free thread. It goes on to one of the pool's threads if most of them do the same. */
export function poolEdge(dump: ProcessDump | undefined, name: PoolName, proof: Evidence[], caller: Thread): Edge {
  const { groups = [], size = 0, busy = 0 } = (dump && poolsOf(dump).get(name)) ?? {};
  const [largest = []] = groups;
  const hasDrained = busy < size && busy < DEFAULT_POOL_THREADS;
  const isDominant = largest.length * 2 > busy && !hasDrained;
  const to = (isDominant && largest.find((thread) => thread !== caller)) || null;
  return {
    kind: "binder-pool",
    to,
    inferred: true,
    what: `a free ${name} thread${dump?.name ? ` in ${processLabelOf(dump)}` : ""}`,
    proof,
    pool: groups,
  };
}
