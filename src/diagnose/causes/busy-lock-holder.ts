import { sentences } from "../../base/wording.js";
import { adviceFor } from "../advice.js";
import { isDoing, knownWaitOf } from "../describe.js";
import type { Facts, Finding } from "../facts.js";
import { isWorking, workFinding } from "./working.js";

export function busyLockHolder(facts: Facts): Finding | undefined {
  const { suspect, hang } = facts;
  const waiter = hang?.chain.nodes.at(-2);
  const edge = waiter && hang?.graph.edgeOf(waiter);
  if (!hang || !suspect || !edge || !isWorking(suspect)) return undefined;
  const isLock = edge.kind === "monitor" || edge.kind === "native-mutex";
  const known = knownWaitOf(suspect);
  const doing = known ? isDoing(suspect) : `${suspect.name} is working${suspect.where}`;
  return {
    cause: "busy-lock-holder",
    summary: sentences(
      isLock && hang.chain.nodes.length > 2 ? `${doing}${known ? "," : ""} while it holds ${edge.what}.` : `${doing}.`,
      known?.meaning,
    ),
    ...workFinding(facts, suspect),
    nextSteps: [
      ...adviceFor(facts, "work", isLock ? [] : [`Make that work quicker${suspect.where}.`]),
      ...(isLock && !known ? ["If each hold is short, find what takes the lock so often."] : []),
    ],
  };
}
