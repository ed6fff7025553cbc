// Causes that the trigger itself states, and those that someone asked for.

import { maxBy } from "../../base/collections.js";
import { DESCRIPTOR_KILL } from "../../watchdog/replay.js";
import type { Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import { ground, lastOf } from "../signs.js";
import { activityGround } from "./grounds.js";

const PROFILER_THREAD = /^Sampling Profiler$/;
const FEWEST_SUSPENSIONS = 5;

export function descriptorLeak({ episode: { subject, pid }, capture: { descriptors } }: Facts): Finding | undefined {
  if (!subject || !DESCRIPTOR_KILL.test(subject.value)) return undefined;
  const own = [...descriptors.values()].filter((tally) => pid === null || tally.pid === pid);
  const at = maxBy(own, ({ count }) => count);
  const most = at && { target: at.kind, times: at.count, total: own.reduce((sum, { count }) => sum + count, 0) };
  return {
    cause: "fd-leak",
    claim: { is: "descriptors", most },
    depth: "sufficient",
    supports: [
      ...ground("stated", { is: "descriptor-kill", at: subject }),
      ...ground("measured", at && most && { is: "descriptors", at, ...most }),
    ],
    identity: [most?.target ?? ""],
  };
}

export function debuggerStop({ end, episode, hang }: Facts): Finding | undefined {
  const attached = episode.events.filter(({ kind, detail }) => kind === "spared" && detail.startsWith("Debugger"));
  const isSeen = end?.activity.kind === "debugger";
  // At a breakpoint a thread looks as if it were running, but gets nowhere.
  const isMotionless =
    end?.activity.kind === "running" && (end.progress === "stuck" || end.activity.name === "suspended");
  if (!isSeen && !(attached.length > 0 && (isMotionless || !hang))) return undefined;
  return {
    cause: "debugger",
    claim: { is: "debugger", isSeen },
    depth: hang ? "sufficient" : "underlying",
    supports: [
      ...(end ? ground(isSeen ? "seen" : "inferred", { is: "activity", thread: end.thread }) : []),
      ...ground(isSeen ? "stated" : "inferred", ...lastOf(attached.slice(0, 1))),
    ],
    identity: [episode.name ?? ""],
  };
}

/** The runtime's sampling profiler stops every thread for each sample. */
export function profiler({ end, episode, evidence, hang }: Facts): Finding | undefined {
  if (!hang || end?.activity.kind !== "running") return undefined;
  // A pasted thread may not say which process it is of.
  const dumps = [...hang.graph.moment.dumps, ...episode.sets.flatMap((set) => set.dumps)].filter(
    (dump) => dump === end.dump || dump.pid === null,
  );
  const sampler = dumps.flatMap(({ threads }) => threads).find(({ name }) => PROFILER_THREAD.test(name));
  if (!sampler) return undefined;
  const pauses = evidence
    .lines("suspend-all", { pid: end.dump.pid })
    .filter(({ tid }) => sampler.sysTid === null || tid === null || tid === sampler.sysTid);
  const logged = pauses.length >= FEWEST_SUSPENSIONS ? lastOf(pauses) : [];
  if (logged.length === 0 && end.activity.name !== "suspended") return undefined;
  return {
    cause: "debugger",
    claim: { is: "profiler" },
    depth: "underlying",
    supports: [...ground("inferred", { is: "profiler", at: sampler.header }), ...ground("stated", ...logged)],
    context: [{ is: "activity", thread: end.thread }],
    identity: [episode.name ?? ""],
  };
}

export function requestedHang({ end, episode, evidence }: Facts): Finding | undefined {
  const isInHang = end?.thread.java.some(({ symbol }) => symbol.endsWith("ActivityManagerService.hang"));
  const requests = end && isInHang ? evidence.linesBefore("hang-request", { pid: episode.pid }) : [];
  if (!end || requests.length === 0) return undefined;
  return {
    cause: "blocking-wait",
    claim: { is: "requested-hang" },
    depth: "underlying",
    supports: [...activityGround(end), ...ground("stated", ...lastOf(requests))],
  };
}
