import { shortSymbol, taskFrames } from "../../android/frames.js";
import type { Facts, Finding } from "../facts.js";
import { isWorking, workFinding } from "./working.js";

export function handlerOverload({ suspect }: Facts): Finding | undefined {
  if (!suspect?.isVictim || !isWorking(suspect)) return undefined;
  const task = taskFrames(suspect.thread).at(-1);
  const work = task ? shortSymbol(task.symbol) : "its current message";
  const calls = suspect.activity.kind === "running" ? "" : ", making calls that do return";
  return {
    cause: "handler-overload",
    summary: `${suspect.name} is not blocked: it is working through one long message (${work})${calls}.`,
    ...workFinding(suspect),
    nextSteps: [
      `Move ${work} off ${suspect.thread.name}, or split it into short messages. If it should be quick, look for a loop that does not end.`,
    ],
  };
}
