import { shortSymbol, taskFrames } from "../../android/frames.js";
import { isLibraryFrame } from "../../android/libraries.js";
import { isRunningProbe } from "../../android/threads.js";
import { sentences } from "../../base/wording.js";
import { adviceFor } from "./advice.js";
import type { Need } from "./collect.js";
import { type Described, describe, isDoing, knownWaitOf } from "./describe.js";
import type { ChainFacts, Wording } from "./wording.js";

function stateOf({ activity, name, where }: Described, isMoving: boolean): string {
  if (activity.kind !== "running")
    return `${name} is not blocked: it is making calls that do return${where && `,${where}`}`;
  if (isMoving) return `${name} is not blocked: it is working${where}`;
  if (activity.name === "suspended")
    return `${name} is Suspended${where}: the runtime paused it in the middle of its work, as it does for a dump or a collection`;
  return `${name} was working${where} when it was dumped, not waiting`;
}

function ownWork(facts: ChainFacts, end: Described): Wording {
  const { progress, pair } = facts.end;
  const known = knownWaitOf(end);
  const frame = taskFrames(end.thread).findLast((each) => !isLibraryFrame(each));
  const task = frame && shortSymbol(frame.symbol);
  const work = task ?? end.caller;
  const isMoving = progress === "slow";
  const message =
    isMoving && pair
      ? `Both samples are in one message${task && task !== end.caller ? ` (${task})` : ""}.`
      : task && task !== end.caller && `The work starts in ${task}.`;
  const move =
    work &&
    !isRunningProbe(end.thread) &&
    `Move ${work} off ${end.name}, or split it into short messages. If it should be quick, look for a loop that does not end.`;
  return {
    summary: known
      ? sentences(
          `${isDoing(end)}.`,
          known.meaning,
          isMoving && `It is not stuck, but getting through one long task${task ? ` (${task})` : ""}.`,
        )
      : sentences(`${stateOf(end, isMoving)}.`, message),
    nextSteps: move && !known?.advice ? [move] : adviceFor(facts, "work"),
  };
}

function holdersWork(facts: ChainFacts, end: Described): Wording {
  const { chain, graph } = facts.hang;
  const edge = chain.nodes.slice(-2, -1).map(graph.edgeOf)[0];
  const isLock = edge?.kind === "monitor" || edge?.kind === "native-mutex";
  const known = knownWaitOf(end);
  const doing = known ? isDoing(end) : `${end.name} is working${end.where}`;
  return {
    summary: sentences(
      isLock && chain.nodes.length > 2 ? `${doing}${known ? "," : ""} while it holds ${edge.what}.` : `${doing}.`,
      known?.meaning,
    ),
    nextSteps: [
      ...adviceFor(facts, "work", isLock ? [] : [`Make that work quicker${end.where}.`]),
      ...(isLock && !known ? ["If each hold is short, find what takes the lock so often."] : []),
    ],
  };
}

export function work(facts: ChainFacts): Wording {
  const { thread, progress, isVictim } = facts.end;
  const needs: Need[] = progress === "slow" ? [] : [thread.kernelState === "D" ? "kernel-stack" : "second-dump"];
  return { ...(isVictim ? ownWork : holdersWork)(facts, describe(thread, facts.hang)), needs };
}
