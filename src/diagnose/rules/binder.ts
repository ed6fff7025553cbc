import { stockMonitorOf } from "../../android/monitors.js";
import { hasStack } from "../../model/dump.js";
import type { Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import { explained, ground, lastOf } from "../signs.js";
import { activityGround, busyEnd } from "./grounds.js";

/** Applies when the chain ends at the pool. If the pool's threads wait for one other thread, that one is the root. */
export function fullPool({ hang, episode, evidence }: Facts): Finding | undefined {
  const nodes = hang?.root ? [...hang.chain.nodes.slice(-2), ...hang.onward] : [];
  const caller = nodes.find((thread) => hang?.graph.edgeOf(thread)?.kind === "binder-pool");
  const edge = caller && hang?.graph.edgeOf(caller);
  if (!hang || !caller || !edge) return undefined;
  const isProbe = hang.graph.moment.readingOf(caller).activity.kind === "pool-wait";
  // Many HALs serve on one thread by design; then what that thread does is the cause.
  if (edge.to && edge.pool?.flat().length === 1 && !isProbe) return undefined;
  return {
    cause: "binder-pool-exhausted",
    claim: { is: "full-pool", caller, edge },
    depth: "underlying",
    supports: ground("seen", ...explained(edge.proof)),
    context: lastOf(evidence.lines("pool-starved", { pid: edge.peerPid ?? episode.pid })),
  };
}

/** The Watchdog's binder monitor does nothing but wait for a free thread, so naming it says as much as its stack would. */
export function poolMonitor({ hang, episode: { subject }, monitors }: Facts): Finding | undefined {
  const isNamed = monitors.some((monitor) => stockMonitorOf(monitor)?.does === "pool");
  if (!isNamed || !subject || (hang && hasStack(hang.end) && !hang.hasEnded)) return undefined;
  return {
    cause: "binder-pool-exhausted",
    claim: { is: "pool-monitor" },
    depth: "underlying",
    supports: ground("stated", { is: "pool-monitor", at: subject }),
    restsOn: "no-thread",
  };
}

export function stalledCall(facts: Facts): Finding | undefined {
  const { end, hang } = facts;
  if (!end || (end.activity.kind !== "binder-call" && hang?.graph.edgeOf(end.thread)?.kind !== "binder"))
    return undefined;
  // Without counters, one call that never returns and many that do look the same.
  const isCounted = end.progress === "stuck" && typeof end.pair?.runMs === "number";
  return {
    cause: "binder-stall",
    claim: { is: "binder-call" },
    depth: "immediate",
    supports: [...activityGround(end), ...(isCounted ? end.grounds : [])],
    contradicts: [...(end.progress === "slow" ? end.grounds : []), ...busyEnd(facts)],
    context: end.progress === "stuck" ? end.grounds.flatMap(({ signs }) => signs) : [],
  };
}
