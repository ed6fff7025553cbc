import { activityOf, heldLocks, wantedLock } from "../../android/activity.js";
import { lockName } from "../../android/frames.js";
import { listOf, sentences } from "../../base/wording.js";
import type { Edge } from "../../graph/edge.js";
import { evidenceAt } from "../../report/evidence.js";
import { activityEvidence, type Described, describe, isDoing, knownWaitOf } from "../describe.js";
import type { Facts, Finding } from "../facts.js";
import { cycleOf } from "./cycle.js";

/** How to break a cycle at an edge that is not a lock. */
function stepAt(member: Described, edge: Edge): string[] {
  if (edge.kind === "class-init")
    return [
      "Break the circle between the static initializers: make one class stop using the other while it is initialized, or have one thread load both first.",
    ];
  const known = knownWaitOf(member)?.advice?.({ caller: member.caller, thread: member.thread.name }).slice(0, 1) ?? [];
  const [held] = heldLocks(member.thread).slice(-1);
  return [
    `Do not wait for ${edge.what}${member.caller ? ` in ${member.caller}` : ""} while holding ${held ? lockName(held) : "what the other thread needs"}.`,
    ...known,
  ];
}

function cycleDeadlock(facts: Facts): Finding | undefined {
  const cycle = cycleOf(facts, "monitor-deadlock");
  if (!cycle) return undefined;
  const { members, edges, names, waits, clauses } = cycle;
  // ART samples threads one by one, so an owner that does not show the lock may have been named a moment too early.
  const isUnconfirmed = members.some(
    ({ thread }, index) => (edges[index]?.proof.length ?? 0) < 2 && thread.state !== "MONITOR",
  );
  const other = edges.findIndex(({ kind }) => kind !== "monitor" && kind !== "native-mutex");
  const next = members.length === 2 ? "the other" : "the next";
  const how = other < 0 ? `each waits for a lock that ${next} holds` : `each waits for ${next}`;
  return {
    cause: "monitor-deadlock",
    confidence: isUnconfirmed && facts.suspect?.reading.progress !== "stuck" ? "medium" : "high",
    summary: sentences(
      `${names} are ${edges.some(({ inferred }) => inferred) ? "likely " : ""}deadlocked: ${how}.`,
      clauses,
    ),
    evidence: [],
    nextSteps:
      other < 0
        ? [
            `Give ${waits} one order, and change the path that breaks it: release the first lock before the call that takes the second, or post that call to a handler.`,
          ]
        : stepAt(members[other] as Described, edges[other] as Edge),
  };
}

/** A thread that waits for something which needs a lock that it holds itself. */
function selfDeadlock({ suspect }: Facts): Finding | undefined {
  const needed = suspect?.known?.wait.otherEndNeeds;
  const held = suspect && needed && heldLocks(suspect.thread).find(({ type }) => needed.test(type ?? ""));
  if (!suspect || !held) return undefined;
  return {
    cause: "monitor-deadlock",
    confidence: "medium",
    summary: `${isDoing(suspect)}. It holds ${lockName(held)}, which is needed to end that wait, so the wait cannot end.`,
    evidence: [...activityEvidence(suspect), evidenceAt(held, `${suspect.name} holds the lock`)],
    nextSteps: [
      `Do not make this call${suspect.caller ? ` from ${suspect.caller}` : ""} while ${lockName(held)} is held.`,
    ],
  };
}

/** The Play Console says which threads are in a deadlock, though a paste may hold only one of them. */
function statedDeadlock({ hang }: Facts): Finding | undefined {
  if (!hang || activityOf(hang.end).kind !== "monitor") return undefined;
  const end = describe(hang.end, hang);
  const stated = end.dump.statedDeadlocks.find(({ threads }) => threads.some(({ name }) => name === hang.end.name));
  if (!stated) return undefined;
  const lock = wantedLock(hang.end);
  const others = listOf(
    stated.threads.map(({ name }) => name).filter((name) => !hang.chain.nodes.some((node) => node.name === name)),
  );
  return {
    cause: "monitor-deadlock",
    confidence: "medium",
    summary: sentences(
      `The report says that ${listOf(stated.threads.map(({ name }) => name))} are deadlocked.`,
      `${end.name} waits${end.where} for ${lock ? lockName(lock) : "a lock"}.`,
      others && `The input lacks the stack of ${others}.`,
    ),
    evidence: [evidenceAt(stated.quote, "the console found the cycle"), ...activityEvidence(end)],
    needs: ["all-threads"],
    nextSteps: ["Give the locks that these threads take one order."],
    restsOn: "no-thread",
  };
}

export function monitorDeadlock(facts: Facts): Finding | undefined {
  return cycleDeadlock(facts) ?? selfDeadlock(facts) ?? statedDeadlock(facts);
}
