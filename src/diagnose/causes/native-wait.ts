import type { ActivityName } from "../../android/activities.js";
import { ownNativeFrames } from "../../android/activity.js";
import { kernelCaller, shortSymbol } from "../../android/frames.js";
import { hasKernelStack } from "../../android/threads.js";
import { MINUTE } from "../../base/time.js";
import { baseName, sentences } from "../../base/wording.js";
import { hasStack } from "../../model/dump.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { adviceFor, reliefSteps } from "../advice.js";
import { readerOf } from "../collect.js";
import { knownWaitOf } from "../describe.js";
import { driverLeads } from "../evidence/device-faults.js";
import { type Facts, type Finding, type Suspect, waitConfidence } from "../facts.js";
import { explainWait } from "../other-end.js";

const ADVICE: Partial<Record<ActivityName, string>> = {
  fence: "Find why the fence was not signalled: look in the kernel log for GPU or display driver faults.",
  "native-mutex":
    "Dumps do not name the owner of a native mutex: look for another thread of this process inside the same library.",
  "kernel-lock": "Find the lock's owner: look for another task inside the same driver, in the output of sysrq w.",
  "kernel-completion":
    "Find why the device or driver never completed the operation: check the kernel log for its errors.",
  "special-file": "Find why the kernel code behind that file does not return: check the kernel log for its errors.",
  driver: "Find why the driver does not return: check the kernel log for its errors.",
};
const SYSTEM_LIBRARY = /\/?lib(?:c|c\+\+|art|utils|base|cutils|sync)\.so$|vdso|\.(?:oat|odex)\b|^\[|^\?*$/;

/** The library, the JNI method and the kernel function, which a Java caller's name does not give. */
function whereBelow(suspect: Suspect): { says: string; evidence: Evidence[] } {
  const { thread, where, name } = suspect;
  const inner = ownNativeFrames(thread).find(({ library }) => !SYSTEM_LIBRARY.test(library));
  const method = thread.java[0]?.isNativeMethod ? thread.java[0] : undefined;
  const frame = knownWaitOf(suspect) ? undefined : (inner ?? method);
  const place = frame && (frame.symbol ? shortSymbol(frame.symbol) : baseName(frame.library));
  const kernel = hasKernelStack(thread) && hasStack(thread) ? kernelCaller(thread) : undefined;
  return {
    says: sentences(
      place && !where.endsWith(place) && `It is inside ${place}.`,
      kernel && `In the kernel it waits in ${kernel.symbol}.`,
    ),
    evidence: kernel ? [evidenceAt(kernel, `where ${name} waits in the kernel`)] : [],
  };
}

export function nativeWait(facts: Facts): Finding | undefined {
  const { suspect, hang, episode, log } = facts;
  if (suspect?.activity.kind !== "native-wait" || !hang?.root) return undefined;
  const { thread, activity, dump } = suspect;
  const fences =
    activity.name === "fence"
      ? log.around(episode, { kind: "fence-timeout", pid: dump.pid, beforeMs: 2 * MINUTE, afterMs: 0 })
      : [];
  const below = whereBelow(suspect);
  const explained = explainWait(facts, suspect, below.says);
  const isInKernel = activity.name === "driver" || thread.kernelState === "D";
  const isForReader = readerOf(facts) === "platform" || activity.name === "native-mutex";
  const step = (isForReader && ADVICE[activity.name]) || `Find what the native code${suspect.where} is waiting for.`;
  return {
    cause: "native-wait",
    confidence: waitConfidence(suspect),
    summary: explained.summary,
    evidence: [
      ...explained.evidence,
      ...below.evidence,
      ...fences.slice(-1).map((line) => evidenceAt(line, "a fence did not signal")),
      ...driverLeads(facts),
    ],
    needs: [
      ...explained.needs,
      ...(thread.java.length > 0 ? (["native-stack"] as const) : []),
      ...(isInKernel ? (["kernel-stack"] as const) : []),
    ],
    nextSteps: knownWaitOf(suspect)?.advice ? adviceFor(facts, "wait") : [step, ...reliefSteps(facts, "wait")],
  };
}
