import { activityOf, heldLocks } from "../../android/activity.js";
import { mainThreadOf } from "../../android/threads.js";
import { isPresent } from "../../base/collections.js";
import { kindOfCycle } from "../deadlocks.js";
import type { Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import { explained, ground } from "../signs.js";
import { activityGround } from "./grounds.js";

export function cycle({ hang, end }: Facts): Finding | undefined {
  if (!hang || hang.chain.cycleStart === null) return undefined;
  const members = hang.chain.nodes.slice(hang.chain.cycleStart);
  const edges = members.map(hang.graph.edgeOf).filter(isPresent);
  const cause = kindOfCycle(members, hang.graph);
  // ART samples threads one by one, so an owner that does not show the lock may have been named a moment too early.
  const isUnconfirmed =
    cause === "monitor-deadlock" &&
    members.some(({ state }, index) => (edges[index]?.proof.length ?? 0) < 2 && state !== "MONITOR");
  return {
    cause,
    claim: { is: "cycle", members, edges },
    depth: "sufficient",
    // The chain's own lines are quoted with it, and of a long cycle only some.
    supports: [
      ...ground(isUnconfirmed ? "inferred" : "seen", ...explained(edges.at(-1)?.proof ?? [])),
      ...(end?.progress === "stuck" ? end.grounds : []),
    ],
  };
}

/** A thread that waits for something which needs a lock that it holds itself, or which only it can do. */
export function selfDeadlock({ end }: Facts): Finding | undefined {
  const { otherEndNeeds, onlyMainEnds } = end?.known?.wait ?? {};
  if (!end) return undefined;
  const held = otherEndNeeds && heldLocks(end.thread).find(({ type }) => otherEndNeeds.test(type ?? ""));
  if (!held && !(onlyMainEnds && end.thread === mainThreadOf(end.dump))) return undefined;
  return {
    cause: "monitor-deadlock",
    claim: { is: "self-deadlock", held },
    depth: "underlying",
    supports: activityGround(end),
    context: held ? [{ is: "holds-needed-lock", at: held }] : [],
  };
}

/** The Play Console says which threads are in a deadlock, though a paste may hold only one of them. */
export function statedDeadlock({ hang }: Facts): Finding | undefined {
  if (!hang || hang.chain.cycleStart !== null || activityOf(hang.end).kind !== "monitor") return undefined;
  const { statedDeadlocks } = hang.graph.moment.dumpOf(hang.end);
  const stated = statedDeadlocks.find(({ threads }) => threads.some(({ name }) => name === hang.end.name));
  return (
    stated && {
      cause: "monitor-deadlock",
      claim: { is: "stated-deadlock", threads: stated.threads.map(({ name }) => name) },
      depth: "underlying",
      supports: ground("stated", { is: "stated-deadlock", at: stated.quote }),
      context: [{ is: "activity", thread: hang.end }],
      restsOn: "no-thread",
    }
  );
}
