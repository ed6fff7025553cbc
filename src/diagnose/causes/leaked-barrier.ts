import { elapsed, MINUTE, SECOND } from "../../base/time.js";
import { duration } from "../../base/wording.js";
import type { Remark } from "../../model/log.js";
import { evidenceAt } from "../../report/evidence.js";
import { type Facts, type Finding, isVictimUnseen } from "../facts.js";

/** A frame's barrier lives for milliseconds. */
const LEAKED_AFTER_MS = 5 * SECOND;
const QUEUE_TO_HEAD_LINES = 2;

function ageMs({ fields: { days, hours, minutes, seconds } }: Remark): number {
  return (
    ((Number(days ?? 0) * 24 + Number(hours ?? 0)) * 60 + Number(minutes ?? 0)) * MINUTE + Number(seconds ?? 0) * SECOND
  );
}

/** A sync barrier that nobody removes holds back every ordinary message, so main hangs with an idle stack. */
export function leakedBarrier(facts: Facts): Finding | undefined {
  const { episode, capture, remarks } = facts;
  if (episode.kind !== "anr" || !isVictimUnseen(facts)) return undefined;
  const barrier = remarks.all("head-barrier").find((head) => {
    const { file, line } = head;
    const queue = remarks.within("message-queue", { file, first: line - QUEUE_TO_HEAD_LINES, last: line }).at(-1);
    const owner = remarks.within("dumped-activity", { file, first: 1, last: line }).at(-1);
    const sinceAnrMs = elapsed(episode.time, capture.bugreports.find((report) => report.file === file)?.time) ?? 0;
    return (
      queue?.fields.thread === "main" &&
      Number(owner?.fields.pid) === episode.pid &&
      ageMs(head) >= Math.max(LEAKED_AFTER_MS, sinceAnrMs)
    );
  });
  if (!barrier) return undefined;
  return {
    cause: "blocking-wait",
    confidence: "medium",
    summary: `A sync barrier has stood at the head of main's queue for ${duration(ageMs(barrier))}, so main looks idle but runs no ordinary message.`,
    evidence: [evidenceAt(barrier, "the barrier is older than the ANR")],
    nextSteps: [
      "Find what posted the barrier and did not remove it. The usual cause is a view that is changed from another thread than main.",
    ],
    identity: ["MessageQueue.postSyncBarrier", episode.name ?? ""],
    restsOn: "no-thread",
  };
}
