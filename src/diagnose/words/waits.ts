// What the root waits in, where that is no other thread or process of the input.

import type { ActivityName } from "../../android/activities.js";
import { kernelCaller } from "../../android/frames.js";
import { isManaged, isTelling } from "../../android/reading/origin.js";
import { taskStack } from "../../android/reading/site.js";
import { hasKernelStack } from "../../android/threads.js";
import { sentences } from "../../base/wording.js";
import { threadsOfComponent } from "../../graph/likely-enders.js";
import { hasStack } from "../../model/dump.js";
import { isFrame } from "../../model/frame.js";
import { evidenceAt } from "../../report/evidence.js";
import { type Step, searchStep, startStep } from "../../report/step.js";
import { heldBystanders, placesOfTasks } from "../readings/shared-driver.js";
import { adviceFor } from "./advice.js";
import { readerOf } from "./collect.js";
import { type Described, describe, isDoing, knownWaitOf } from "./describe.js";
import { driverLeads } from "./leads.js";
import { explainWait, isPolling, likelyEnder } from "./other-end.js";
import { frameName, isCalledByReader, namedLibrary } from "./place.js";
import { compareDevices } from "./relief.js";
import type { ChainFacts, ClaimOf, Wording } from "./wording.js";

const PIPE_ENDS = {
  "dump-reader": "dumpsys, or whatever asked for the dump and stopped reading",
  child: "a child process",
};

/** Whether it is inside an SDK or an engine, whose workings the reader can neither see nor change. */
function isLibrarysOwn({ reading }: Described): boolean {
  const library = namedLibrary(reading);
  return library !== undefined && library.owner.sort !== "tool";
}

/** Steps that need the code at the root to be the reader's to change. */
function ifOwn({ end, hang }: ChainFacts, ...steps: string[]): string[] {
  return isLibrarysOwn(describe(end.thread, hang)) ? [] : steps;
}

export function pipe({ otherEnd }: ClaimOf<"pipe">, facts: ChainFacts): Wording {
  const end = describe(facts.end.thread, facts.hang);
  return {
    summary: `${isDoing(end)}${otherEnd && end.activity.name !== "child-output" ? `; the other end is likely ${PIPE_ENDS[otherEnd]}` : ""}.`,
    needs: end.activity.direct ? ["pipe-peer"] : ["kernel-stack", "pipe-peer"],
    nextSteps:
      otherEnd === "dump-reader"
        ? [
            "Write the dump to a buffer under the lock, and to the descriptor after releasing it.",
            "Find the caller that does not drain the output, such as a script that waits for dumpsys to exit before reading.",
          ]
        : adviceFor(facts, "IO", ifOwn(facts, "Find why the other end of the pipe stalled.")),
  };
}

export function socket(facts: ChainFacts): Wording {
  const { known, thread } = facts.end;
  const isZygote = !known && thread.java.some(({ symbol }) => /Zygote(?:Process|State)|zygoteSend/.test(symbol));
  const isLookUp = facts.end.activity.name === "dns";
  const explained = explainWait(facts, isZygote ? "The other end is zygote." : "");
  return {
    ...explained,
    needs: isZygote || isLookUp || known ? explained.needs : ["socket-peer"],
    nextSteps: adviceFor(
      facts,
      "call",
      ifOwn(
        facts,
        `Find why the ${isLookUp ? "DNS server" : "peer"} did not answer, and check that the call has a timeout.`,
      ),
    ),
  };
}

function storageSteps(facts: ChainFacts): Step[] {
  const { name } = facts.end.activity;
  if (name === "database") {
    const end = describe(facts.end.thread, facts.hang);
    const where = facts.end.isVictim || !end.caller ? "" : ` of ${end.caller}`;
    // The reader tells an ORM what to do, but not an SDK that keeps a database of its own.
    return isLibrarysOwn(end) && !(end.reading.library?.owner.isGuess && isCalledByReader(end.reading))
      ? []
      : [`Make the statement or transaction${where} shorter: check its query plan and indexes, and work in batches.`];
  }
  if (readerOf(facts) !== "platform") return [];
  return name === "fuse"
    ? ["Look at the FUSE daemon (MediaProvider, or sdcard before Android 11): it is not answering."]
    : [
        searchStep(
          `Check whether /data is nearly full${facts.device.io.length > 0 ? "" : ", and what else was writing at the time"}.`,
        ),
      ];
}

const ASLEEP_IN_KERNEL = "It is in uninterruptible sleep (state D), as a thread is until storage answers.";

export function storage(facts: ChainFacts): Wording {
  const { device, end } = facts;
  const hasErrors = device.storageErrors.length > 0;
  const isOnCpu = end.thread.kernelState === "R";
  const strain = hasErrors
    ? "The kernel is logging storage errors."
    : device.io.length > 0 && "Storage is slow for the whole device.";
  const explained = explainWait(
    facts,
    isOnCpu
      ? "It is on a CPU, so the time may go into the work itself and not into waiting for storage."
      : strain || (end.thread.kernelState === "D" && !hasKernelStack(end.thread) ? ASLEEP_IN_KERNEL : ""),
  );
  return {
    ...explained,
    needs: [...explained.needs, ...(isOnCpu || hasErrors ? [] : (["kernel-stack", "pressure"] as const))],
    nextSteps: hasErrors
      ? [
          startStep(
            "Take the storage errors to the storage driver's owner, and check the health of the part: while they last, any IO can hang.",
          ),
        ]
      : [
          ...(device.io.length > 0
            ? [searchStep("Start with the device: find what else was reading or writing so much at the time.")]
            : []),
          ...adviceFor(facts, "IO", storageSteps(facts)),
        ],
  };
}

export function crash({ hang }: ChainFacts): Wording {
  const { subject, where, during } = describe(hang.end, hang);
  return {
    summary: `${subject} has crashed in native code${where}${during}, and is still in the signal handler. The hang only follows from the crash.`,
    nextSteps: ["Fix the crash: look for a tombstone or a native crash report of the same time."],
  };
}

export function requestedHang({ hang }: ChainFacts): Wording {
  return {
    summary: `${isDoing(describe(hang.end, hang))}, as \`am hang\` asked.`,
    nextSteps: ["Stop the `am hang` command."],
  };
}

/** The reader can change a wait only if their own code makes it. */
function isOwnWait({ reading, known }: Described): boolean {
  return reading.site?.owner.kind === "own" && !known;
}

const TIMED_WAIT =
  /^java\.util\.concurrent\..*\.(?:\w+Nanos|\w+Until|timedGet|tryAcquire|tryLock|poll|awaitTermination)$/;

function isTimed({ thread }: Described): boolean {
  return /timed/i.test(thread.state ?? "") || thread.java.slice(0, 8).some(({ symbol }) => TIMED_WAIT.test(symbol));
}

function isOwnSleep(end: Described): boolean {
  const { name, proof } = end.activity;
  return name === "sleeping" && isFrame(proof) && proof.kind === "java" && isOwnWait(end);
}

function waitSteps(end: Described, isPlatform: boolean, isEnderSeen: boolean): string[] {
  const { activity, caller } = end;
  const where = caller ? ` in ${caller}` : "";
  if (activity.name === "child") return ["Find why the child process did not exit."];
  if (activity.name === "property") return ["Find what should set that property, and why it did not."];
  if (activity.name === "nested-loop")
    return [`Return from the callback, instead of running a loop${where} until the result comes.`];
  const isFrameworks = end.reading.isMain && end.reading.site?.owner.kind === "platform" && !caller && !isPlatform;
  if (isLibrarysOwn(end) || (isFrameworks && !end.reading.isFragment)) return [];
  if (activity.name !== "sleeping" && isEnderSeen)
    return isOwnWait(end) && !isTimed(end) ? [`Give the wait${where} a timeout.`] : [];
  if (activity.name !== "sleeping")
    return [
      `Find what should end the wait${where}, and why it did not happen${isOwnWait(end) && !isTimed(end) ? "; give the wait a timeout" : ""}.`,
    ];
  if (!isOwnSleep(end)) return ["Find what the sleeping code is polling for, and why that does not happen."];
  return [
    isPolling(end)
      ? `Find what ${caller} is polling for, and why that does not happen; then bound its retries.`
      : `Remove the sleep${where}, or post the rest of the work with a delay.`,
  ];
}

export function blockingWait(facts: ChainFacts): Wording {
  const end = describe(facts.end.thread, facts.hang);
  const explained = explainWait(facts);
  const steps = waitSteps(end, readerOf(facts) === "platform", explained.evidence.length > 0);
  const advice = isOwnSleep(end) && facts.end.isVictim ? steps : adviceFor(facts, "wait", steps);
  const ender = likelyEnder(facts.hang, end)?.ender;
  const isWorthAStep =
    ender && (advice.length === 0 || (ender.activity.kind === "binder-call" && readerOf(facts) === "platform"));
  return {
    ...explained,
    nextSteps: isWorthAStep ? [searchStep(`Find why ${ender.name} takes so long${ender.where}.`), ...advice] : advice,
  };
}

const NATIVE_STEPS: Partial<Record<ActivityName, string>> = {
  fence: "Find why the fence was not signalled: look in the kernel log for GPU or display driver faults.",
  "native-mutex":
    "Dumps do not name the owner of a native mutex: look for another thread of this process inside the same library.",
  "kernel-lock": "Find the lock's owner: look for another task inside the same driver, in the output of sysrq w.",
  "kernel-completion":
    "Find why the device or driver never completed the operation: check the kernel log for its errors.",
  "special-file": "Find why the kernel code behind that file does not return: check the kernel log for its errors.",
  gpu: "Find why the GPU does not finish: look in the kernel log for its faults and resets.",
  driver: "Find why the driver does not return: check the kernel log for its errors.",
};

/** The library or the JNI method, which a Java caller's name does not give. */
function nativePlace(end: Described): string | undefined {
  const frame = taskStack(end.thread).find((each) =>
    isManaged(each) ? each.isNativeMethod && each === end.thread.java[0] : isTelling(each),
  );
  return frame && !knownWaitOf(end) ? frameName(frame) : undefined;
}

function nativeSteps(facts: ChainFacts, end: Described): Step[] {
  const { activity, reading, where } = end;
  const isPlatform = readerOf(facts) === "platform";
  if (activity.name === "file-lock")
    return ["Find which other process uses that file, and what it does while it holds the lock."];
  const isMutex = activity.name === "native-mutex";
  if (isMutex && threadsOfComponent(end.thread, end.dump).length > 0) return [];
  const [owner] = placesOfTasks(activity.name === "kernel-lock" ? heldBystanders("native-wait", facts) : []);
  if (owner && isPlatform)
    return [searchStep(`Find why ${owner.names[0]} does not leave ${owner.frame.symbol}: it may own the lock.`)];
  const step = (isPlatform || isMutex) && NATIVE_STEPS[activity.name];
  if (step) return [isMutex ? step : searchStep(step)];
  if (isLibrarysOwn(end)) return [];
  if (isPlatform || reading.site?.owner.kind === "own")
    return [searchStep(`Find what the native code${where} is waiting for.`)];
  // An app's developer cannot look inside the platform's code.
  return facts.end.isVictim ? [] : [compareDevices()];
}

export function nativeWait(facts: ChainFacts): Wording {
  const end = describe(facts.end.thread, facts.hang);
  const { thread, activity, where, name } = end;
  const place = nativePlace(end);
  const kernel = hasKernelStack(thread) && hasStack(thread) ? kernelCaller(thread) : undefined;
  const explained = explainWait(
    facts,
    sentences(
      place && !where.includes(place) && `It is inside ${place}.`,
      kernel && `In the kernel it waits in ${kernel.symbol}.`,
    ),
  );
  const isInKernel = activity.name === "driver" || thread.kernelState === "D";
  return {
    summary: explained.summary,
    evidence: [
      ...explained.evidence,
      ...(kernel ? [evidenceAt(kernel, `where ${name} waits in the kernel`)] : []),
      ...driverLeads(facts),
    ],
    needs: [
      ...explained.needs,
      ...(thread.java.length > 0 && !(kernel && isInKernel) ? (["native-stack"] as const) : []),
      ...(isInKernel ? (["kernel-stack"] as const) : []),
    ],
    nextSteps: adviceFor(facts, activity.name === "native-code" ? "call" : "wait", nativeSteps(facts, end)),
  };
}
