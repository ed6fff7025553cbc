import type { Facts, Finding } from "../facts.js";
import { isWorking, workFinding } from "./working.js";

export function busyLockHolder({ suspect, hang }: Facts): Finding | undefined {
  const waiter = hang?.chain.nodes.at(-2);
  const edge = waiter && hang?.graph.edgeOf(waiter);
  if (!suspect || !edge || !isWorking(suspect)) return undefined;
  const isLock = edge.kind === "monitor" || edge.kind === "native-mutex";
  return {
    cause: "busy-lock-holder",
    summary: `${suspect.name} is working${suspect.where} while ${isLock ? `it holds ${edge.what}` : `${waiter.name} waits for it (${edge.what})`}.`,
    ...workFinding(suspect),
    nextSteps: [
      isLock
        ? "Do the long work outside the lock, on a copy of the data. If each hold is short, find what takes the lock so often."
        : `Make that work quicker, or stop ${waiter.name} from waiting for it.`,
    ],
  };
}
