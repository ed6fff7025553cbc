// A wait for a service that has not registered.

import { namedNativeFrames, shortSymbol } from "../../android/frames.js";
import { halPackageIn } from "../../android/hal-package.js";
import { sentences } from "../../base/wording.js";
import { isWatchdogKind } from "../../episodes/episode.js";
import type { Facts } from "../facts.js";
import { knownAdvice } from "./advice.js";
import { type Described, describe, isDoing, knownWaitOf } from "./describe.js";
import { absenceWords } from "./service-absence.js";
import type { ClaimOf, Wording } from "./wording.js";

/** The native function that asks for it is the best name that an unnamed service has. */
function unnamedService(end: Described | undefined): string {
  const frames = end && end.thread.java.length > 0 ? namedNativeFrames(end.thread) : [];
  const asker = frames.find(({ library }) => !/libhidl|libutils/.test(library));
  return asker ? `the service that ${shortSymbol(asker.symbol)} asks for` : "a service or HAL";
}

/** Where the input does not say why it is absent. */
function stepsToFindOut(service: string | undefined, end: Described | undefined, { episode }: Facts): string[] {
  const isHal = service === undefined ? end?.activity.name === "hal-wait" : /hardware|^vendor\./.test(service);
  return [
    `Check that it is installed and starts: adb shell ${isHal ? "lshal, or adb shell " : ""}service list.`,
    ...(isHal && isWatchdogKind(episode.kind)
      ? ["If the device does not have it, take it out of the VINTF manifest, so that clients stop waiting."]
      : []),
  ];
}

/** A client waits for a daemon's own service, and it is the daemon that needs the HAL. */
function waitOf(service: string | undefined, end: Described | undefined): string {
  const server = end?.activity.kind === "service-wait" ? knownWaitOf(end)?.otherEnd : undefined;
  const isBehind =
    service && halPackageIn(service) && server?.in === "other-process" && server.processName?.test(service) === false;
  return end && isBehind
    ? `${isDoing(end)}. For that, ${server.called} needs ${service}`
    : `${end?.name ?? "main"} is waiting${end?.where ?? ""} for ${service ?? unnamedService(end)}`;
}

export function absentService({ service, absence }: ClaimOf<"absent-service">, facts: Facts): Wording {
  const { hang } = facts;
  const end = hang && facts.end && describe(hang.end, hang);
  const isKnown = end?.activity.kind === "service-wait" && knownWaitOf(end) !== undefined;
  const waits = waitOf(service, end);
  if (absence) {
    const { why, step, evidence } = absenceWords(absence);
    const isSettled = absence.kind !== "never-started" && absence.kind !== "started";
    return {
      summary: `${waits}, which is not available: ${why}.`,
      evidence,
      needs: isSettled ? [] : ["boot-log"],
      nextSteps: [step, ...((absence.kind === "started" && isKnown && knownAdvice(end)) || []).slice(0, 1)],
    };
  }
  return {
    summary:
      isKnown && !service
        ? sentences(`${isDoing(end)}.`, knownWaitOf(end)?.meaning)
        : `${waits}, which has not registered.`,
    needs: ["logcat", "boot-log"],
    nextSteps: (isKnown ? knownAdvice(end) : undefined) ?? stepsToFindOut(service, end, facts),
  };
}
