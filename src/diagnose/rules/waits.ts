// What the root is waiting in.

import { SERVES_DUMP } from "../../android/activity-patterns.js";
import { hasStack, userFrames } from "../../model/dump.js";
import type { Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import { ground, lastOf } from "../signs.js";
import { busyEnd, slowStatements, waitGrounds } from "./grounds.js";

const USES_CHILD = /Process\w*(?:In|Out)putStream|ForkExecvp|^popen$/;

export function pipe({ end }: Facts): Finding | undefined {
  if (end?.activity.kind !== "pipe") return undefined;
  const dump = end.thread.java.find(({ symbol }) => SERVES_DUMP.test(symbol));
  const isChild =
    end.activity.name === "child-output" || userFrames(end.thread).some(({ symbol }) => USES_CHILD.test(symbol));
  const { depth, supports } = waitGrounds(end);
  return {
    cause: "pipe-blocked-io",
    claim: { is: "pipe", otherEnd: dump ? "dump-reader" : isChild ? "child" : undefined },
    depth,
    supports: [...supports, ...ground("seen", dump && { is: "serves-dump", at: dump })],
  };
}

export function socket({ end }: Facts): Finding | undefined {
  return end?.activity.kind === "socket"
    ? { cause: "network-io", claim: { is: "socket" }, ...waitGrounds(end) }
    : undefined;
}

export function storage(facts: Facts): Finding | undefined {
  const { end, device } = facts;
  if (!end) return undefined;
  const { activity, thread } = end;
  const strain = [...device.storageErrors, ...device.io];
  const isLikelyInIo = thread.kernelState === "D" && !activity.direct && hasStack(thread) && strain.length > 0;
  if (activity.kind !== "disk" && activity.kind !== "page-fault" && !isLikelyInIo) return undefined;
  // A page read back from storage is as often a sign of low memory as of a slow disk.
  const isAmbiguous = activity.kind === "page-fault" && device.storageErrors.length === 0;
  const { depth, supports } = waitGrounds(end);
  return {
    cause: "disk-io",
    claim: { is: "storage" },
    depth,
    supports: isAmbiguous ? supports.slice(0, 1) : supports,
    context: [...slowStatements(facts), ...strain, ...supports.flatMap(({ signs }) => signs)],
  };
}

export function blockingWait(facts: Facts): Finding | undefined {
  const { end } = facts;
  if (end?.activity.kind !== "blocking-wait") return undefined;
  return {
    cause: "blocking-wait",
    claim: { is: "blocking-wait" },
    ...waitGrounds(end),
    contradicts: busyEnd(facts),
    context: slowStatements(facts),
  };
}

/** The hang only follows from the crash, whatever the handler is caught in. */
export function crash({ end }: Facts): Finding | undefined {
  return end?.activity.kind === "crash"
    ? { cause: "native-wait", claim: { is: "crash" }, ...waitGrounds(end), depth: "underlying" }
    : undefined;
}

export function nativeWait(facts: Facts): Finding | undefined {
  const { end, hang, evidence } = facts;
  if (end?.activity.kind !== "native-wait" || !hang?.root) return undefined;
  const fences = end.activity.name === "fence" ? evidence.linesBefore("fence-timeout", { pid: end.dump.pid }) : [];
  return {
    cause: "native-wait",
    claim: { is: "native-wait" },
    ...waitGrounds(end),
    contradicts: [...(end.progress === "slow" ? end.grounds : []), ...busyEnd(facts)],
    context: lastOf(fences),
  };
}
