import { maxBy } from "../../base/collections.js";
import { evidenceAt } from "../../report/evidence.js";
import { DESCRIPTOR_KILL } from "../../watchdog/replay.js";
import type { Facts, Finding } from "../facts.js";

export function fdLeak({ episode: { subject, pid }, capture: { descriptors } }: Facts): Finding | undefined {
  if (!subject || !DESCRIPTOR_KILL.test(subject.value)) return undefined;
  const own = [...descriptors.values()].filter((tally) => pid === null || tally.pid === pid);
  const most = maxBy(own, ({ count }) => count);
  const share = most && `${most.count} of ${own.reduce((sum, { count }) => sum + count, 0)} are ${most.kind}`;
  return {
    cause: "fd-leak",
    confidence: "high",
    summary: `system_server had nearly used up its file descriptors${share ? ` (${share})` : ""}, which the Watchdog of a debuggable build kills for. No thread hung.`,
    evidence: [evidenceAt(subject, "the descriptor check fired"), ...(most && share ? [evidenceAt(most, share)] : [])],
    needs: ["descriptors"],
    nextSteps: [
      most
        ? `Find what opens ${most.kind} and does not close it.`
        : "Count the targets in the anr_fd_* list: the most common kind is the leak.",
    ],
    identity: [most?.kind ?? ""],
  };
}
