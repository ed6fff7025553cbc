import { activityOf } from "../../android/activity.js";
import { whereIs } from "../../android/frames.js";
import { count, listOf } from "../../base/wording.js";
import type { Thread } from "../../model/dump.js";
import { evidenceAt } from "../../report/evidence.js";
import { COLLECT, type Facts, type Finding } from "../facts.js";

const MOST_GROUPS = 3;

function doing(thread: Thread): string {
  return `${activityOf(thread).what}${whereIs(thread)}`;
}

/** Applies when the chain ends at the pool. If the pool's threads wait for one other thread, that one is the root. */
export function binderPoolExhausted({ hang, episode, events }: Facts): Finding | undefined {
  const edge =
    hang?.root &&
    hang.chain.nodes
      .slice(-2)
      .map(hang.graph.edgeOf)
      .find((each) => each?.kind === "binder-pool");
  if (!edge) return undefined;
  const groups = (edge.pool ?? []).flatMap(([first, ...rest]) => (first ? [{ first, size: rest.length + 1 }] : []));
  const busy = groups.reduce((sum, { size }) => sum + size, 0);
  // Many HALs serve on one thread by design; then what that thread does is the cause.
  if (edge.to && busy === 1) return undefined;
  const shown = groups.slice(0, MOST_GROUPS);
  const work =
    groups.length === 1
      ? `all ${busy} busy threads are ${shown.map(({ first }) => doing(first))}`
      : `of ${busy} busy threads, ${listOf(shown.map(({ first, size }) => `${size} ${size === 1 ? "is" : "are"} ${doing(first)}`))}`;
  const logged = events
    .around(episode, { kind: "pool-starved", pid: edge.peerPid ?? episode.pid, beforeMs: 150_000, afterMs: 10_000 })
    .at(-1);
  return {
    cause: "binder-pool-exhausted",
    confidence: "medium",
    summary: `A call waits for ${edge.what}, and there is none${busy > 0 ? `: ${work}` : "; the input does not show what they are doing"}.`,
    evidence: [
      ...(edge.to ? [] : edge.proof),
      ...shown.map(({ first, size }) =>
        evidenceAt(activityOf(first).proof, `${count(size, "pool thread is", "pool threads are")} ${doing(first)}`),
      ),
      ...(logged ? [evidenceAt(logged, "libbinder reported the full pool")] : []),
    ],
    missing: busy > 0 ? [] : [COLLECT.traces, COLLECT.binder],
    nextSteps: [
      "Make that call return promptly or fail, so that it cannot hold a pool thread; then find the client that sends so many of them, in the binder transactions.",
    ],
  };
}
