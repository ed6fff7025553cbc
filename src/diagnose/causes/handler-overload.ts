import { shortSymbol, taskFrames } from "../../android/frames.js";
import { isLibraryFrame } from "../../android/libraries.js";
import { isRunningProbe } from "../../android/threads.js";
import { sentences } from "../../base/wording.js";
import { adviceFor } from "../advice.js";
import { isDoing, knownWaitOf } from "../describe.js";
import type { Facts, Finding, Suspect } from "../facts.js";
import { isWorking, workFinding } from "./working.js";

function stateOf({ activity, reading, name, where }: Suspect): string {
  if (reading.progress === "slow")
    return activity.kind === "running"
      ? `${name} is not blocked: it is working${where}`
      : `${name} is not blocked: it is making calls that do return${where && `,${where}`}`;
  if (activity.name === "no-wait-shown")
    return `${name} was caught${where || " in code that does not wait"}. With no thread state in the input, it was either working there or entering a lock`;
  if (activity.name === "suspended")
    return `${name} is Suspended${where}: the runtime paused it in the middle of its work, as it does for a dump or a collection`;
  return `${name} was working${where} when it was dumped, not waiting`;
}

export function handlerOverload(facts: Facts): Finding | undefined {
  const { suspect } = facts;
  if (!suspect?.isVictim || !isWorking(suspect)) return undefined;
  const known = knownWaitOf(suspect);
  const frame = taskFrames(suspect.thread).findLast((each) => !isLibraryFrame(each));
  const task = frame && shortSymbol(frame.symbol);
  const work = task ?? suspect.caller;
  const isLong = suspect.reading.progress === "slow" && suspect.reading.comparison !== null;
  const message = isLong
    ? `Both samples are in one message${task && task !== suspect.caller ? ` (${task})` : ""}.`
    : task && task !== suspect.caller && `The work starts in ${task}.`;
  const move =
    work &&
    !isRunningProbe(suspect.thread) &&
    `Move ${work} off ${suspect.name}, or split it into short messages. If it should be quick, look for a loop that does not end.`;
  return {
    cause: "handler-overload",
    summary: known
      ? sentences(
          `${isDoing(suspect)}.`,
          known.meaning,
          suspect.reading.progress === "slow" &&
            `It is not stuck, but getting through one long task${task ? ` (${task})` : ""}.`,
        )
      : sentences(`${stateOf(suspect)}.`, message),
    ...workFinding(facts, suspect),
    nextSteps: move && !known?.advice ? [move] : adviceFor(facts, "work"),
  };
}
