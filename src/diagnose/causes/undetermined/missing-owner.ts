import { wantedLock } from "../../../android/activity.js";
import { lockName } from "../../../android/frames.js";
import { sentences } from "../../../base/wording.js";
import { threadsByTid } from "../../../graph/monitor-edges.js";
import type { ProcessDump } from "../../../model/dump.js";
import type { LockNote } from "../../../model/frame.js";
import { evidenceAt } from "../../../report/evidence.js";
import { describe, isDoing, knownWaitOf } from "../../describe.js";
import { failedDumps } from "../../evidence/dump-faults.js";
import type { Facts } from "../../facts.js";
import type { HangChain } from "../../hang-chain.js";
import { candidatesNote } from "../../other-end.js";
import type { Explanation } from "./explanation.js";

function whyMissing({ sample }: HangChain, dump: ProcessDump, lock: LockNote): string {
  const owner = lock.ownerTid === null ? "Its owner" : `Its owner, thread ${lock.ownerTid},`;
  if (dump.kind === "log") return `${owner} is not in the input: a log prints only the checkers' own stacks.`;
  if (threadsByTid(dump).has(lock.ownerTid) && lock.ownerTid !== null)
    return `${owner} had let go by the time that it was dumped.`;
  if (sample.set?.truncated) return `${owner} is not in the input: dropbox cut the entry short.`;
  if (dump.isPartial) return `${owner} is not among the threads in the input.`;
  return lock.ownerTid === null
    ? "No thread in the dump holds it, so its owner had just let go."
    : `${owner} is not in the dump.`;
}

export function missingOwner(facts: Facts, hang: HangChain): Explanation {
  const end = describe(hang.end, hang);
  const lock = wantedLock(hang.end);
  const known = knownWaitOf(end);
  const waits = `${end.name} waits${end.where} for ${lock ? lockName(lock) : "a lock"}.`;
  const evidence = [evidenceAt(end.activity.proof, `${end.name} waits for ${lock ? lockName(lock) : "a lock"}`)];
  if (hang.disproof) {
    return {
      summary: `${waits} The dump shows a cycle, but a later one shows that it ended, so this was contention: a deadlock never ends.`,
      evidence: [...evidence, hang.disproof],
      needs: ["system-trace"],
      nextSteps: ["Check the order of these locks all the same, and find what holds them for so long."],
    };
  }
  const { truncated } = hang.sample.set ?? {};
  const candidates = candidatesNote(hang, "its owner");
  const why = lock
    ? whyMissing(hang, end.dump, lock)
    : (candidates?.says ?? "The input names neither the lock nor its owner.");
  return {
    summary: sentences(
      known ? `${isDoing(end)}.` : waits,
      known?.meaning,
      known && lock && `The lock is ${lockName(lock)}.`,
      why,
    ),
    evidence: [
      ...evidence,
      ...(candidates?.evidence ?? []),
      ...(truncated ? [evidenceAt(truncated, "the entry ends here")] : []),
      ...failedDumps(facts),
    ],
    needs: [end.dump.kind === "log" ? "traces" : "all-threads"],
    nextSteps: [
      "Find the other code that takes this lock: the cause is what it does while it holds it.",
      ...(known?.advice?.({ caller: end.caller, thread: hang.end.name }) ?? []),
    ],
  };
}
