import { evidenceAt } from "../../model/report.js";
import { DESCRIPTOR_KILL } from "../../watchdog/replay.js";
import type { Facts, Finding } from "../facts.js";

export function fdLeak({ episode: { subject } }: Facts): Finding | undefined {
  if (!subject || !DESCRIPTOR_KILL.test(subject.value)) return undefined;
  return {
    cause: "fd-leak",
    confidence: "high",
    summary:
      "system_server had nearly used up its file descriptors, which the Watchdog of a debuggable build kills for. No thread hung.",
    evidence: [evidenceAt(subject, "the descriptor check fired")],
    missing: [
      "The list of open descriptors that the Watchdog wrote: adb root && adb pull /data/anr (the anr_fd_* file)",
    ],
    nextSteps: [
      "Count the targets in the anr_fd_* list: the most common kind (sockets, fences, input channels, one file) is the leak.",
    ],
    identity: [],
  };
}
