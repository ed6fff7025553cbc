import { classOf } from "../../android/frames.js";
import { kindOfWork } from "../../android/reading/computing.js";
import { sentences } from "../../base/wording.js";
import { evidenceAt } from "../../report/evidence.js";
import { adviceFor } from "./advice.js";
import type { Need } from "./collect.js";
import { type Described, describe, isDoing, knownWaitOf } from "./describe.js";
import { frameName, namedLibrary } from "./place.js";
import type { ChainFacts, Wording } from "./wording.js";

function stateOf({ activity, subject, where, during }: Described, isMoving: boolean): string {
  const place = `${where}${during}`;
  if (activity.kind !== "running")
    return `${subject} is not blocked: it is making calls that do return${where && ","}${place}`;
  if (isMoving) return `${subject} is not blocked: it is working${place}`;
  if (activity.name === "suspended")
    return `${subject} is Suspended${place}: the runtime paused it in the middle of its work, as it does for a dump or a collection`;
  return `${subject} is not waiting: it is working${place}`;
}

function workNote({ thread, where }: Described): string | undefined {
  const work = kindOfWork(thread);
  const name = work && frameName(work.frame);
  if (!name) return undefined;
  const isShown = where.includes(classOf(name) ? `${classOf(name)}.` : name);
  return `It is ${work.what}${isShown ? "" : ` (${name})`}.`;
}

function ownWork(facts: ChainFacts, end: Described): Wording {
  const { progress, pair } = facts.end;
  const known = knownWaitOf(end);
  const isMoving = progress === "slow";
  const { scroller, recursion } = end.reading;
  const state = known
    ? sentences(`${isDoing(end)}.`, known.meaning, isMoving && "It is not stuck, but getting through one long task.")
    : sentences(`${stateOf(end, isMoving)}.`, workNote(end), isMoving && pair && "Both samples are in one message.");
  const summary = sentences(
    state,
    recursion && `${frameName(recursion.frame)} recurses, at least ${recursion.depth} deep.`,
  );
  if (!scroller) return { summary, nextSteps: adviceFor(facts, "work") };
  const view = classOf(frameName(scroller));
  return {
    summary: `${summary} That list is inside a ${view}, which sets no bound to its size: if both scroll the same way, it lays out all its items at once.`,
    evidence: [evidenceAt(scroller, "a scroll view measures the list")],
    nextSteps: [
      `Take the list out of the ${view}, and make what scrolls with it into items of the list, so that only the visible ones are laid out. If they scroll in different directions, make the items simpler.`,
    ],
  };
}

function quickerSteps({ reading, caller, where }: Described): string[] {
  if (!namedLibrary(reading)) return [`Make that work quicker${where}.`];
  return caller ? [`Have ${caller} do less at this point, or do it on a thread that nothing waits for.`] : [];
}

function holdersWork(facts: ChainFacts, end: Described): Wording {
  const { chain, graph } = facts.hang;
  const edge = chain.nodes.slice(-2, -1).map(graph.edgeOf)[0];
  const isLock = edge?.kind === "monitor" || edge?.kind === "native-mutex";
  const known = knownWaitOf(end);
  const doing = known ? isDoing(end) : `${end.subject} is working${end.where}${end.during}`;
  return {
    summary: sentences(
      isLock && chain.nodes.length > 2 ? `${doing}, and holds ${edge.what} meanwhile.` : `${doing}.`,
      known ? known.meaning : workNote(end),
    ),
    nextSteps: [
      ...adviceFor(facts, "work", isLock ? [] : quickerSteps(end)),
      ...(isLock && !known && !namedLibrary(end.reading)
        ? ["If each hold is short, find what takes the lock so often."]
        : []),
    ],
  };
}

export function work(facts: ChainFacts): Wording {
  const { thread, progress, isVictim } = facts.end;
  const needs: Need[] = progress === "slow" ? [] : [thread.kernelState === "D" ? "kernel-stack" : "second-dump"];
  return { ...(isVictim ? ownWork : holdersWork)(facts, describe(thread, facts.hang)), needs };
}
