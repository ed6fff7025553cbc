import { activityOf } from "../../../android/activity.js";
import { type Evidence, evidenceAt } from "../../../report/evidence.js";
import { readerOf } from "../../collect.js";
import { anrReasonOf, waitedMs } from "../../evidence/anr-reasons.js";
import { lateDump } from "../../evidence/dump-faults.js";
import type { Facts } from "../../facts.js";
import type { HangChain } from "../../hang-chain.js";
import type { Explanation } from "./explanation.js";

/** A wait that main logged and that had ended may still have used up part of the timeout. */
function endedWaits({ log, episode }: Facts): Evidence[] {
  if (episode.pid === null) return [];
  const query = { pid: episode.pid, tid: episode.pid, beforeMs: 2 * waitedMs(episode), afterMs: 0 };
  return log
    .around(episode, { kind: "service-wait", ...query })
    .slice(-1)
    .map((line) => evidenceAt(line, `a lead: shortly before, main logged a wait for ${line.detail}`));
}

export function idleVictim(facts: Facts, hang: HangChain): Explanation {
  const { episode } = facts;
  const { end, sample } = hang;
  const evidence = [evidenceAt(activityOf(end).proof, `${end.name} is idle`)];
  if (sample.dump.kind === "log") {
    const summary = `The Java stack of ${end.name} looks idle: either the hang had cleared, or a native callback is stuck under the looper, which only a traces file shows.`;
    return { summary, evidence, needs: ["traces"], nextSteps: [] };
  }
  if (episode.kind === "snapshot") {
    const summary = `${end.name} is idle and waits for no other thread, so ${sample.dump.isPartial ? "these stacks show" : "this dump shows"} no hang.`;
    return {
      summary,
      evidence,
      needs: ["logcat"],
      nextSteps: [
        "If the process did hang, it was not hanging on this thread when the dump was taken; the log says why it was taken.",
      ],
    };
  }
  const isAnr = episode.kind === "anr";
  const { goAsync } = sample.dump;
  const pending =
    goAsync && episode.subject?.value.startsWith("Broadcast")
      ? [evidenceAt(goAsync, "a receiver did call goAsync()")]
      : [];
  const step =
    readerOf(facts) === "console"
      ? "Look at the app's other ANRs first: when the dump comes too late, the same bug usually shows there with its real stack."
      : "Look at what the process logged in the seconds before.";
  return {
    summary: `${end.name} is idle in the dump, so its stack does not show the cause. ${isAnr ? anrReasonOf(episode).whenIdle : "The hang had cleared by then."}`,
    evidence: [...evidence, ...pending, ...lateDump(facts), ...(isAnr ? endedWaits(facts) : [])],
    needs: isAnr ? ["logcat", "system-trace"] : ["early-dump"],
    nextSteps: [step],
  };
}
