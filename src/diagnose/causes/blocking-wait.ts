import { isLibraryFrame } from "../../android/libraries.js";
import { MINUTE } from "../../base/time.js";
import { isFrame } from "../../model/frame.js";
import { evidenceAt } from "../../report/evidence.js";
import { adviceFor } from "../advice.js";
import { activityEvidence, isDoing, knownWaitOf } from "../describe.js";
import { slowStatements } from "../evidence/database.js";
import { type Facts, type Finding, type Suspect, waitConfidence } from "../facts.js";
import { explainWait } from "../other-end.js";

const WAIT_PRIMITIVE = /^(?:java|jdk|sun)\.|^android\.os\.(?:SystemClock|ConditionVariable)\./;

const POLLS = /\.\w*(?:[wW]ait|[pP]oll|[rR]etr[yi]|[uU]ntil)\w*$/;

/** The reader can change a wait only if their own code makes it. */
function isOwnWait(suspect: Suspect): boolean {
  const maker = suspect.thread.java.find(({ symbol }) => !WAIT_PRIMITIVE.test(symbol));
  return maker !== undefined && !isLibraryFrame(maker) && !knownWaitOf(suspect);
}

function isOwnSleep(suspect: Suspect): boolean {
  const { name, proof } = suspect.activity;
  return name === "sleeping" && isFrame(proof) && proof.kind === "java" && isOwnWait(suspect);
}

function generalAdvice(suspect: Suspect): string[] {
  const { activity, caller } = suspect;
  const where = caller ? ` in ${caller}` : "";
  if (activity.name === "child") return ["Find why the child process did not exit."];
  if (activity.name === "property") return ["Find what should set that property, and why it did not."];
  if (isOwnSleep(suspect) && POLLS.test(caller ?? ""))
    return [`Find what ${caller} is polling for, and why that does not happen; then bound its retries.`];
  if (activity.name === "sleeping")
    return [
      isOwnSleep(suspect)
        ? `Remove the sleep${where}, or post the rest of the work with a delay.`
        : "Find what the sleeping code is polling for, and why that does not happen.",
    ];
  return [
    `Find what should end the wait${where}, and why it did not happen${isOwnWait(suspect) ? "; give the wait a timeout" : ""}.`,
  ];
}

export function blockingWait(facts: Facts): Finding | undefined {
  const { suspect, episode, log } = facts;
  if (suspect?.activity.kind !== "blocking-wait") return undefined;
  const isAmHang = suspect.thread.java.some(({ symbol }) => symbol.endsWith("ActivityManagerService.hang"));
  const requested =
    isAmHang &&
    log.around(episode, { kind: "hang-request", pid: episode.pid, beforeMs: 60 * MINUTE, afterMs: 0 }).at(-1);
  const finding = { cause: "blocking-wait" as const, confidence: waitConfidence(suspect) };
  if (requested) {
    const evidence = [...activityEvidence(suspect), evidenceAt(requested, "the hang was asked for")];
    return {
      ...finding,
      summary: `${isDoing(suspect)}, as \`am hang\` asked.`,
      evidence,
      nextSteps: ["Stop the `am hang` command."],
    };
  }
  const explained = explainWait(facts, suspect);
  return {
    ...finding,
    ...explained,
    evidence: [...explained.evidence, ...slowStatements(facts)],
    nextSteps:
      isOwnSleep(suspect) && suspect.isVictim
        ? generalAdvice(suspect)
        : adviceFor(facts, "wait", generalAdvice(suspect)),
  };
}
