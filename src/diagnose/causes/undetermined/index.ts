import { activityOf, isIdle } from "../../../android/activity.js";
import { listOf, sentences } from "../../../base/wording.js";
import { hasStack } from "../../../model/dump.js";
import { activityEvidence, describe, isDoing } from "../../describe.js";
import { driverLeads } from "../../evidence/device-faults.js";
import { type Facts, type Finding, isVictimUnseen } from "../../facts.js";
import type { Explanation } from "./explanation.js";
import { idleVictim } from "./idle-victim.js";
import { deviceLeads, skippedFrames } from "./leads.js";
import { missingOwner } from "./missing-owner.js";
import { noStack } from "./no-stack.js";

function explain(facts: Facts): Explanation {
  const { hang } = facts;
  if (hang && activityOf(hang.end).kind === "monitor") return missingOwner(facts, hang);
  if (!hang || (isVictimUnseen(facts) && !(hasStack(hang.end) && isIdle(hang.end)))) return noStack(facts);
  if (isVictimUnseen(facts)) return idleVictim(facts, hang);
  const end = describe(hang.end, hang);
  const summary = hang.disproof
    ? `${isDoing(end)}. The dump shows a cycle, but a later one shows that it ended.`
    : isIdle(hang.end)
      ? `The chain ends at ${end.name}, which is idle: it had let go by the time that it was dumped.`
      : hasStack(hang.end) || hang.end.isCut
        ? `${isDoing(end)}, which does not say why.`
        : `The chain ends at ${end.name}, whose stack is not in the input.`;
  return {
    summary,
    evidence: [...activityEvidence(end), ...(hang.disproof ? [hang.disproof] : [])],
    needs: ["all-threads", "second-dump"],
    nextSteps: [],
  };
}

/** Always applies. */
export function undetermined(facts: Facts): Finding {
  const explanation = explain(facts);
  const leads = deviceLeads(facts);
  const strain =
    leads.length > 0 &&
    `The device also shows ${listOf(leads.map(({ sign }) => sign))}, so the cause may lie outside this process.`;
  const skipped = isVictimUnseen(facts) ? skippedFrames(facts) : undefined;
  return {
    cause: "undetermined",
    confidence: "low",
    ...explanation,
    summary: sentences(explanation.summary, skipped?.says, strain),
    evidence: [
      ...explanation.evidence,
      ...(skipped?.evidence ?? []),
      ...leads.flatMap(({ evidence }) => evidence),
      ...driverLeads(facts),
    ],
    nextSteps: [...leads.flatMap(({ step }) => step ?? []).slice(0, 1), ...explanation.nextSteps],
  };
}
