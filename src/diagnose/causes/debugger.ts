import { MINUTE, SECOND } from "../../base/time.js";
import { count } from "../../base/wording.js";
import { evidenceAt } from "../../report/evidence.js";
import { activityEvidence, isDoing } from "../describe.js";
import type { Facts, Finding } from "../facts.js";

const PROFILER_THREAD = /^Sampling Profiler$/;
const FEWEST_SUSPENSIONS = 5;

function stoppedByDebugger({ suspect, episode, hang }: Facts): Finding | undefined {
  const attached = episode.events.find(({ kind, detail }) => kind === "spared" && detail.startsWith("Debugger"));
  const isStopped = suspect?.activity.kind === "debugger";
  // At a breakpoint a thread looks as if it were running, but gets nowhere.
  const isMotionless =
    suspect?.activity.kind === "running" &&
    (suspect.reading.progress === "stuck" || suspect.activity.name === "suspended");
  if (!isStopped && !(attached && (isMotionless || !hang))) return undefined;
  const summary = isStopped
    ? isDoing(suspect)
    : `A debugger is attached and has likely stopped ${suspect?.name ?? "system_server"}`;
  return {
    cause: "debugger",
    confidence: isStopped ? "high" : suspect ? "medium" : "low",
    summary: `${summary}; this is not a fault in the code.`,
    evidence: [
      ...(suspect ? activityEvidence(suspect) : []),
      ...(attached ? [evidenceAt(attached, "a debugger is attached")] : []),
    ],
    needs: suspect ? [] : ["traces"],
    nextSteps: ["Resume or detach the debugger. If none should be there: adb shell am clear-debug-app"],
    identity: [episode.name ?? ""],
  };
}

/** The runtime's sampling profiler stops every thread for each sample. */
function slowedByProfiler({ suspect, episode, log, hang }: Facts): Finding | undefined {
  if (!hang || suspect?.activity.kind !== "running") return undefined;
  // A pasted thread may not say which process it is of.
  const dumps = [...hang.graph.moment.dumps, ...episode.sets.flatMap((set) => set.dumps)].filter(
    (dump) => dump === suspect.dump || dump.pid === null,
  );
  const profiler = dumps.flatMap(({ threads }) => threads).find(({ name }) => PROFILER_THREAD.test(name));
  if (!profiler) return undefined;
  const pauses = log
    .around(episode, { kind: "suspend-all", pid: suspect.dump.pid, beforeMs: MINUTE, afterMs: 10 * SECOND })
    .filter(({ tid }) => profiler.sysTid === null || tid === null || tid === profiler.sysTid);
  const last = pauses.length >= FEWEST_SUSPENSIONS ? pauses.at(-1) : undefined;
  if (!last && suspect.activity.name !== "suspended") return undefined;
  return {
    cause: "debugger",
    confidence: last ? "medium" : "low",
    summary: `A sampling profiler is running in the process, and suspends ${suspect.name} for every sample. The code that it was caught in is likely incidental.`,
    evidence: [
      evidenceAt(profiler.header, "the profiler's thread"),
      ...(last ? [evidenceAt(last, `it logged ${count(pauses.length, "slow suspension")}`)] : []),
      ...activityEvidence(suspect),
    ],
    nextSteps: [
      "Stop the profiler (adb shell am profile stop <process>), or find the Debug.startMethodTracingSampling call that starts it.",
    ],
    identity: [episode.name ?? ""],
  };
}

export function debuggerStop(facts: Facts): Finding | undefined {
  return stoppedByDebugger(facts) ?? slowedByProfiler(facts);
}
