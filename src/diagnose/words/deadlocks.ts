import { heldFor, heldLocks, wantedLock } from "../../android/activity.js";
import { lockName } from "../../android/frames.js";
import { only } from "../../base/collections.js";
import { listOf, sentences } from "../../base/wording.js";
import type { Edge } from "../../graph/edge.js";
import { hasStack } from "../../model/dump.js";
import type { HangChain } from "../hang-chain.js";
import { knownAdvice } from "./advice.js";
import { type Described, describe, doingOf, isDoing, knownWaitOf } from "./describe.js";
import { hasTellingOccasion } from "./occasion.js";
import { frameName, namedLibrary } from "./place.js";
import type { ChainFacts, ClaimOf, Wording } from "./wording.js";

const MOST_DESCRIBED = 3;

function clauseOf(member: Described, edge: Edge): string {
  const during = member.reading.isMain && hasTellingOccasion(member.reading) ? member.during : "";
  if (edge.kind === "binder") return `${member.name} calls ${edge.what}${member.where}${during}`;
  return edge.kind !== "monitor" && knownWaitOf(member)
    ? `${member.name} is ${doingOf(member)}${during}`
    : `${member.name} waits${member.where} for ${edge.what}${during}`;
}

/** How to break a cycle at an edge that is not a lock. */
function stepsAt(member: Described, edge: Edge): string[] {
  if (edge.kind === "class-init")
    return [
      "Break the circle between the static initializers: make one class stop using the other while it is initialized, or have one thread load both first.",
    ];
  const held = heldLocks(member.thread).at(-1);
  return [
    `Do not wait for ${edge.what}${member.caller ? ` in ${member.caller}` : ""} while holding ${held ? lockName(held) : "what the other thread needs"}.`,
    ...(knownAdvice(member) ?? []).slice(0, 1),
  ];
}

/** The reader cannot change the order in which a library takes its locks, only what they hold when they call it. */
function stepAroundLibrary(members: readonly Described[]): string | undefined {
  for (const [index, member] of members.entries()) {
    const { reading, thread } = member;
    const library = namedLibrary(reading);
    const held = heldFor(thread, (members.at(index - 1) as Described).thread);
    const taker = held && thread.java[held.frame];
    if (library && reading.api && held && taker && reading.ownFrames.includes(taker))
      return `Do not hold ${lockName(held)} during the call of ${frameName(reading.api.frame)}; ${frameName(taker)} takes it. The order of the locks inside ${library.owner.name} is not yours to change.`;
  }
  const owner = only([...new Set(members.map(({ reading }) => namedLibrary(reading)?.owner.name))]);
  return owner && `All these locks are taken inside ${owner}: update it, or report it to its maker with these stacks.`;
}

/** The classes that lock while they make a value once: lazy values, and the singletons of injection containers. */
const MAKES_ONCE = /Lazy|Single(?:ton|Instance|Check)|DoubleCheck|Scoped\w*Provider|Memoiz|InstanceFactory/;

/** Whether it waits for another thread to finish making something, on a lock that the reader did not write. */
function awaitsInitialization({ thread, reading }: Described, edge: Edge): boolean {
  if (edge.kind !== "monitor") return edge.kind === "class-init";
  const lock = wantedLock(thread);
  const taker = lock && thread.java[Math.max(0, lock.frame)];
  return taker !== undefined && !reading.ownFrames.includes(taker) && MAKES_ONCE.test(`${lock?.type} ${taker.symbol}`);
}

/** The reader's frames from the initializer that `next` waits for to this thread's own wait, outermost first. */
function initializerPath({ thread, reading }: Described, next: Described): string[] {
  const held = heldFor(thread, next.thread);
  const end = held?.frame ?? thread.java.findLastIndex(({ symbol }) => symbol.endsWith(".<clinit>"));
  const own = thread.java.slice(0, end + 1).filter((frame) => reading.ownFrames.includes(frame));
  const named = own.filter(({ symbol }) => !symbol.endsWith(".invoke"));
  const names = [...new Set((named.length > 0 ? named : own).map(frameName))].reverse();
  return names.length > MOST_DESCRIBED ? [...names.slice(0, 2), ...names.slice(-1)] : names;
}

function circularInitializationStep(members: readonly Described[]): string {
  const paths = members.flatMap((member, index) => {
    const path = initializerPath(member, members.at(index - 1) as Described);
    return path.length > 0 ? [`${path.join(" > ")} on ${member.home}`] : [];
  });
  return `Break the circle between the initializers${paths.length > 0 ? ` (${paths.join("; ")})` : ""}: have one of them ask for the other's value when it is first used, and not while it is being made.`;
}

export function cycle({ members: threads, edges }: ClaimOf<"cycle">, hang: HangChain): Wording {
  const members = threads.map((thread) => describe(thread, hang));
  const names = listOf(members.map(({ name }) => name));
  const waits = listOf([...new Set(edges.map(({ what }) => what))]);
  const each = members.flatMap((member, index) =>
    hasStack(member.thread) ? [clauseOf(member, edges[index] as Edge)] : [],
  );
  const clauses = each.length > 0 && each.length <= MOST_DESCRIBED && `${each.join("; ")}.`;
  if (edges.some(({ kind }) => kind.startsWith("binder")))
    return {
      summary: sentences(
        `${names} are deadlocked through binder: a call cannot be served until its own caller lets go.`,
        clauses,
      ),
      nextSteps: [
        `Break the loop of ${waits}: make no synchronous binder call while holding a lock that the callee's callback needs, or make the callback oneway.`,
      ],
    };
  const other = edges.findIndex(({ kind }) => kind !== "monitor" && kind !== "native-mutex");
  const isCircular =
    edges.some(({ kind }) => kind === "monitor") &&
    members.every((member, index) => awaitsInitialization(member, edges[index] as Edge));
  const next = members.length === 2 ? "the other" : "the next";
  const how = other < 0 ? `each waits for a lock that ${next} holds` : `each waits for ${next}`;
  return {
    summary: sentences(
      `${names} are ${edges.some(({ inferred }) => inferred) ? "likely " : ""}deadlocked: ${how}.`,
      clauses,
      isCircular &&
        `This is circular initialization: each is making a value that ${members.length === 2 ? "the other" : "another"} needs.`,
    ),
    nextSteps: isCircular
      ? [circularInitializationStep(members)]
      : other < 0
        ? [
            stepAroundLibrary(members) ??
              `Give ${waits} one order, and change the path that breaks it: release the first lock before the call that takes the second, or post that call to a handler.`,
          ]
        : stepsAt(members[other] as Described, edges[other] as Edge),
  };
}

export function selfDeadlock({ held }: ClaimOf<"self-deadlock">, { hang }: ChainFacts): Wording {
  const end = describe(hang.end, hang);
  const call = `Do not make this call${end.caller ? ` from ${end.caller}` : ""}`;
  const why = held
    ? `It holds ${lockName(held)}, which is needed to end that wait`
    : "Only this same thread can end that wait";
  return {
    summary: `${isDoing(end)}. ${why}, so the wait cannot end.`,
    nextSteps: held
      ? [`${call} while ${lockName(held)} is held.`]
      : (knownAdvice(end) ?? [`${call} on the main thread.`]),
  };
}

export function statedDeadlock({ threads }: ClaimOf<"stated-deadlock">, hang: HangChain): Wording {
  const end = describe(hang.end, hang);
  const lock = wantedLock(hang.end);
  const lacking = listOf(threads.filter((name) => !end.dump.threads.some((thread) => thread.name === name)));
  return {
    summary: sentences(
      `The report says that ${listOf(threads)} are deadlocked.`,
      `${end.name} waits${end.where} for ${lock ? lockName(lock) : "a lock"}.`,
      lacking && `The input lacks the stack of ${lacking}.`,
    ),
    needs: ["all-threads"],
    nextSteps: ["Give the locks that these threads take one order."],
  };
}
