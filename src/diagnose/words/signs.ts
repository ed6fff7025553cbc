// How each sign is quoted.

import { callMadeBy, callName } from "../../android/binder-calls.js";
import { count, cpuGained, duration, percent } from "../../base/wording.js";
import type { LogEventKind, RemarkKind } from "../../log-lines/table.js";
import type { LogEvent, Remark } from "../../model/log.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { HangChain } from "../hang-chain.js";
import type { PlainSign, SamplePair, Sign } from "../signs.js";
import { activityEvidence, describe } from "./describe.js";

const PLAIN: Record<PlainSign, string> = {
  "descriptor-kill": "the descriptor check fired",
  "pool-monitor": "the subject names the binder thread monitor",
  "stated-deadlock": "the console found the cycle",
  profiler: "the profiler's thread",
  uninterruptible: "the kernel has it in uninterruptible sleep, not on a CPU",
  "serves-dump": "it is serving a dump request",
  "holds-needed-lock": "it holds the lock",
  "stated-frozen": "the system found it frozen",
  "swap-exhausted": "swap was used up at lmkd's last kill before the hang",
  barrier: "the barrier is older than the ANR",
};

const HALTS = {
  frozen: "its threads sleep in the kernel's freezer",
  "likely-frozen": "all its threads sit in signal delivery, where this kernel would hold them if frozen",
  stopped: "its threads are stopped by a signal",
};

const took = ({ durationMs }: LogEvent): string => duration(durationMs ?? 0);
const killed = ({ fields: { distress } }: LogEvent, times: number): string =>
  `the low memory killer acted ${count(times, "time")} in the minutes before${distress ? `, giving the reason "${distress}"` : ""}`;

const LINES: Partial<Record<LogEventKind, (line: LogEvent, times: number) => string>> = {
  spared: () => "a debugger is attached",
  "suspend-all": (_, times) => `it logged ${count(times, "slow suspension")}`,
  "hang-request": () => "the hang was asked for",
  freezer: () => "it was thawed only afterwards",
  "heap-exhausted": () => "the runtime logged the heap at its limit",
  "low-memory": killed,
  "kill-info": killed,
  paging: () => "a task in the kernel log waits for a page",
  "storage-error": (_, times) => `the kernel logged ${count(times, "storage error")} around the hang`,
  "slow-statement": (line) => `a statement had been running for ${took(line)}`,
  "pool-starved": () => "libbinder reported the full pool",
  "service-wait": ({ detail }, times) => `the wait for ${detail} was logged ${count(times, "time")}`,
  "service-fault": () => "the service manager was asked for it, and does not have it",
  "lmkd-stuck": () => "lmkd itself was stuck for seconds",
  "gc-wait": (line) => `it logged a wait of ${took(line)} for the collector, under way when the hang was noticed`,
  "fence-timeout": () => "a fence did not signal",
  "skipped-frames": ({ detail }) => `main skipped ${detail} frames`,
  contention: (line) => `it logged a wait of ${took(line)}, under way when the hang was noticed`,
  "binder-sample": (line) => `it logged a call of ${took(line)}, under way when the hang was noticed`,
  "slow-message": () => "the Looper logged this message, which spans the hang",
};

const REMARKS: Partial<Record<RemarkKind, (remark: Remark) => string>> = {
  heap: ({ fields: { used = "some" } }) => `the heap has ${used} in use`,
  "heap-room": () => "what is left before an OutOfMemoryError",
  "heap-limit": () => "the heap's limit",
  "dump-failure": () => "the device failed to dump its stacks",
};

function gain({ later, gapMs, runMs, queuedMs }: SamplePair): string {
  const share = gapMs && queuedMs && queuedMs > gapMs / 10 ? ` (${percent(Math.min(1, queuedMs / gapMs))})` : "";
  const queued = queuedMs === null ? "" : ` and waited ${duration(queuedMs)} for a CPU${share}`;
  return `${gapMs ? `in the ${duration(gapMs)} ` : ""}between two dumps ${later.name} ${cpuGained(runMs ?? 0, queuedMs)}${queued}`;
}

function sameStack({ later, gapMs, runMs, queuedMs }: SamplePair): string {
  const flat = runMs === null ? "" : `, and ${cpuGained(runMs, queuedMs)} between them`;
  return `${later.name} has the same stack in two samples${gapMs ? ` ${duration(gapMs)} apart` : ""}${flat}`;
}

export function cpuSplit({ runMs, queuedMs }: { runMs: number; queuedMs: number }): string {
  return `has run ${duration(runMs)} and waited ${duration(queuedMs)} for a CPU`;
}

function says(sign: Exclude<Sign, { is: "activity" }>): string {
  switch (sign.is) {
    case "logged":
      return LINES[sign.at.kind]?.(sign.at, sign.times) ?? sign.at.kind;
    case "remark":
      return REMARKS[sign.at.kind]?.(sign.at) ?? sign.at.kind;
    case "explained":
      return sign.at.says;
    case "cpu-gain":
      return gain(sign.pair);
    case "same-stack":
      return sameStack(sign.pair);
    case "moved":
      return `earlier ${sign.pair.later.name} was elsewhere in the same work, so it is moving`;
    case "young-call":
      return `the call that ${sign.thread.name} is in was only ${duration(sign.ms)} old, so it is no stall`;
    case "logged-steps":
      return `${sign.thread.name} logged ${count(sign.times, "step")} in ${duration(sign.ms)} of the hang, so its calls return`;
    case "lifetime-cpu":
      return `${sign.isYoung ? "since its process started" : "over its whole life"}, ${sign.thread.name} ${cpuSplit(sign)}`;
    case "too-little":
      return `in its whole life ${sign.thread.name} has ${sign.counter === "runMs" ? "run" : "waited for a CPU"} only ${duration(sign.ms)}, too little to fill the timeout`;
    case "own-cpu":
      return `its process used ${sign.figure}% of a core over the CPU table's period`;
    case "freeze":
      return `it was frozen ${duration(sign.agoMs)} before the hang was declared`;
    case "halted":
      return HALTS[sign.how];
    case "cpu-busy":
      return `the CPUs were ${sign.figure}% busy`;
    case "cpu-spare":
      return `the CPUs were only ${sign.figure}% busy`;
    case "iowait":
      return `the CPUs spent ${sign.figure}% of the time waiting for IO`;
    case "load-average":
      return `the load average was ${sign.figure}`;
    case "main-cpu":
      return `the main thread, whose id is the pid, used ${sign.figure}% of a core`;
    case "kswapd":
      return `kswapd used ${sign.figure}% of a core reclaiming memory`;
    case "process-cpu":
      return `${sign.name}${sign.processes > 1 ? `, in ${sign.processes} processes,` : ""} used ${sign.figure}% of a core`;
    case "psi":
      return `${sign.scope === "full" ? "all tasks were" : "some task was"} stalled on ${sign.resource} ${sign.figure}% of the last 10 s`;
    case "other-anrs":
      return `other processes had ${sign.times} ANRs in the five minutes before`;
    case "descriptors":
      return `${sign.times} of ${sign.total} are ${sign.target}`;
    case "late-dump":
      return `the stacks were taken ${duration(sign.ms)} after the timeout`;
    default:
      return PLAIN[sign.is];
  }
}

/** `hang` is the chain that the signs' threads are on. */
export function quoted(signs: readonly Sign[], hang?: HangChain): Evidence[] {
  return signs.flatMap((sign) => {
    if (sign.is === "explained") return [sign.at];
    if (sign.is !== "activity") return [evidenceAt(sign.at, says(sign))];
    if (!hang) return [];
    const described = describe(sign.thread, hang);
    const call = described.activity.kind === "binder-call" && callMadeBy(sign.thread);
    return call ? [evidenceAt(call.frame, `${described.name} calls ${callName(call)}`)] : activityEvidence(described);
  });
}
