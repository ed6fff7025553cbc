import { activityOf } from "../../android/activity.js";
import { waitOfMonitor } from "../../android/known-waits/match.js";
import { count, listOf } from "../../base/wording.js";
import { hasStack, type Thread } from "../../model/dump.js";
import { evidenceAt } from "../../report/evidence.js";
import { describe, knownWaitOf } from "../describe.js";
import type { Facts, Finding } from "../facts.js";

const MOST_GROUPS = 3;
const FIND_HOLDER = "Find what the binder threads are in: most of them will share one call or one lock.";

/** Applies when the chain ends at the pool. If the pool's threads wait for one other thread, that one is the root. */
function fullPool({ hang, suspect, episode, log }: Facts): Finding | undefined {
  const edge =
    hang?.root &&
    hang.chain.nodes
      .slice(-2)
      .map(hang.graph.edgeOf)
      .find((each) => each?.kind === "binder-pool");
  if (!edge) return undefined;
  const groups = (edge.pool ?? []).flatMap(([first, ...rest]) => (first ? [{ first, size: rest.length + 1 }] : []));
  const busy = groups.reduce((sum, { size }) => sum + size, 0);
  const caller = describe(hang.chain.nodes.findLast((thread) => hang.graph.edgeOf(thread) === edge) as Thread, hang);
  // Many HALs serve on one thread by design; then what that thread does is the cause.
  if (edge.to && busy === 1 && caller.activity.kind !== "pool-wait") return undefined;
  const doing = (thread: Thread): string => {
    const described = describe(thread, hang);
    return `${knownWaitOf(described)?.doing ?? described.activity.what}${described.where}`;
  };
  const shown = groups.slice(0, MOST_GROUPS);
  const work =
    groups.length === 1
      ? `${busy === 1 ? "the one that the input shows is" : `all ${busy} busy threads are`} ${shown.map(({ first }) => doing(first))}`
      : `of ${busy} busy threads, ${listOf(shown.map(({ first, size }) => `${size} ${size === 1 ? "is" : "are"} ${doing(first)}`))}`;
  const logged = log
    .around(episode, { kind: "pool-starved", pid: edge.peerPid ?? episode.pid, beforeMs: 150_000, afterMs: 10_000 })
    .at(-1);
  return {
    cause: "binder-pool-exhausted",
    confidence: "medium",
    summary: `${caller.name} waits${caller.where} for ${edge.what}, and there is none${busy > 0 ? `: ${work}` : "; the input does not show what they are doing"}.`,
    evidence: [
      ...(edge.to ? [] : edge.proof),
      ...shown.map(({ first, size }) =>
        evidenceAt(activityOf(first).proof, `${count(size, "pool thread is", "pool threads are")} ${doing(first)}`),
      ),
      ...(logged ? [evidenceAt(logged, "libbinder reported the full pool")] : []),
    ],
    needs: busy > 0 ? [] : edge.peerPid ? [{ stacksOf: `pid ${edge.peerPid}` }] : ["all-threads", "binder"],
    nextSteps: [
      ...(edge.to && suspect
        ? (knownWaitOf(suspect)?.advice?.({ caller: suspect.caller, thread: suspect.thread.name }) ?? []).slice(0, 1)
        : []),
      busy > 0
        ? "Make that call return promptly or fail, so that it cannot hold a pool thread; then find the client that sends so many of them, in the binder transactions."
        : FIND_HOLDER,
    ],
  };
}

/** The Watchdog's binder monitor does nothing but wait for a free thread, so naming it says as much as its stack would. */
function namedInSubject({ hang, episode, monitors }: Facts): Finding | undefined {
  const isNamed = monitors.some((monitor) => waitOfMonitor(monitor)?.is === "pool-wait");
  if (!isNamed || !episode.subject || (hang && hasStack(hang.end))) return undefined;
  return {
    cause: "binder-pool-exhausted",
    confidence: "medium",
    summary:
      "system_server had no free binder thread: the overdue monitor does nothing but wait for one. The input does not show what held them.",
    evidence: [evidenceAt(episode.subject, "the subject names the binder thread monitor")],
    needs: ["traces", "dropbox"],
    nextSteps: [FIND_HOLDER],
    restsOn: "no-thread",
  };
}

export function binderPoolExhausted(facts: Facts): Finding | undefined {
  return fullPool(facts) ?? namedInSubject(facts);
}
