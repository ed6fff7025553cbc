// Advice that passed over the lines just quoted would send the reader elsewhere.

import { CHECK_FREE_SPACE } from "../diagnose/words/waits.js";
import type { Incident } from "../report/incident.js";
import type { Lead } from "./rank.js";
import { nameOf } from "./words.js";

/** A driver that tells of its own stall or breakdown comes before the steps that the stacks suggest. */
export function stepsWith(leads: readonly Lead[], { nextSteps, cause, confidence }: Incident): string[] {
  const lead = leads.find(
    ({ line, gravity, ties }) => line.isKernel && gravity.sort === "grave" && ties[0].is === "by-topic",
  );
  const isSettled = confidence === "high" && cause !== "disk-io";
  if (!lead || isSettled || nextSteps[0]?.startsWith("Start with")) return nextSteps;
  const hedge = lead.offsetMs === null ? "if they are of this hang, " : "";
  const step = `Start with the kernel's lines about ${nameOf(lead.ties[0])}: ${hedge}suspect the driver or the hardware.`;
  return [step, ...nextSteps.filter((each) => !each.startsWith(CHECK_FREE_SPACE))];
}
