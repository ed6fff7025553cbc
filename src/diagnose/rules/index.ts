import { activityOf, isIdle } from "../../android/activity.js";
import { isPresent } from "../../base/collections.js";
import { hasStack } from "../../model/dump.js";
import { type Facts, isVictimUnseen } from "../facts.js";
import type { Claim, Finding } from "../finding.js";
import { isWorkingOrLocking } from "../hang-chain.js";
import { absentService } from "./absent-service.js";
import { fullPool, poolMonitor, stalledCall } from "./binder.js";
import { cycle, selfDeadlock, statedDeadlock } from "./deadlocks.js";
import { collector, shortOfMemory, starved, starvedAtStart, storageInKernel } from "./device.js";
import { haltedPeer, haltedVictim } from "./freezer.js";
import { leakedBarrier, loggedCall, loggedCollection, loggedContention, loggedMessage } from "./logged-delays.js";
import { debuggerStop, descriptorLeak, profiler, requestedHang } from "./triggers.js";
import { blockingWait, crash, nativeWait, pipe, socket, storage } from "./waits.js";
import { measuredWork, nativeWork, work } from "./work.js";

/** Every rule runs. The order only settles a tie, for the cause that can bring the other about. */
const RULES: ((facts: Facts) => Finding | undefined)[] = [
  descriptorLeak,
  debuggerStop,
  cycle,
  haltedVictim,
  haltedPeer,
  crash,
  profiler,
  requestedHang,
  selfDeadlock,
  statedDeadlock,
  leakedBarrier,
  fullPool,
  poolMonitor,
  absentService,
  collector,
  shortOfMemory,
  starvedAtStart,
  starved,
  pipe,
  socket,
  storage,
  storageInKernel,
  work,
  measuredWork,
  nativeWork,
  stalledCall,
  blockingWait,
  nativeWait,
  loggedContention,
  loggedCall,
  loggedCollection,
  loggedMessage,
];

function howFarItGoes(facts: Facts): Claim {
  const { hang } = facts;
  if (!hang) return { is: "no-stack" };
  if (hang.hasEnded) return { is: "ended-wait" };
  if (activityOf(hang.end).kind === "monitor") return { is: "missing-owner" };
  if (isVictimUnseen(facts)) return { is: hasStack(hang.end) && isIdle(hang.end) ? "idle" : "no-stack" };
  return { is: isWorkingOrLocking(hang.end) ? "working-or-locking" : "dead-end" };
}

/** The last is always a description, so there is no default cause. */
export function findingsOf(facts: Facts): Finding[] {
  const description: Finding = {
    cause: "undetermined",
    claim: howFarItGoes(facts),
    depth: "description",
    supports: [],
  };
  return [...RULES.map((rule) => rule(facts)).filter(isPresent), description];
}
