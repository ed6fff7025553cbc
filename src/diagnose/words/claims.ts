import type { Facts } from "../facts.js";
import type { Claim } from "../finding.js";
import { absentService } from "./absent-service.js";
import * as calls from "./calls.js";
import * as conditions from "./conditions.js";
import { nativeWork, withLoopAdvice } from "./cpu-totals.js";
import * as deadlocks from "./deadlocks.js";
import { withLeads } from "./leads.js";
import * as logged from "./logged-delays.js";
import * as noCause from "./no-cause.js";
import { noStack, storageInKernel } from "./no-stack.js";
import * as waits from "./waits.js";
import type { ChainFacts, ClaimOf, Wording } from "./wording.js";
import { work } from "./work.js";

type Speaker<Name extends Claim["is"]> = (claim: ClaimOf<Name>, facts: ChainFacts) => Wording;

const SPEAKERS: { [Name in Claim["is"]]: Speaker<Name> } = {
  descriptors: conditions.descriptors,
  debugger: conditions.debuggerStop,
  profiler: (_, facts) => conditions.profiler(facts),
  "halted-victim": conditions.haltedVictim,
  "halted-peer": conditions.haltedPeer,
  starved: conditions.starved,
  "short-of-memory": conditions.shortOfMemory,
  collector: conditions.collector,
  cycle: (claim, { hang }) => deadlocks.cycle(claim, hang),
  "self-deadlock": deadlocks.selfDeadlock,
  "stated-deadlock": (claim, { hang }) => deadlocks.statedDeadlock(claim, hang),
  "full-pool": calls.fullPool,
  "pool-monitor": calls.poolMonitor,
  "absent-service": absentService,
  "binder-call": (_, facts) => calls.binderCall(facts),
  crash: (_, facts) => waits.crash(facts),
  pipe: waits.pipe,
  socket: (_, facts) => waits.socket(facts),
  storage: (_, facts) => waits.storage(facts),
  "storage-in-kernel": (_, facts) => storageInKernel(facts),
  "requested-hang": (_, facts) => waits.requestedHang(facts),
  "blocking-wait": (_, facts) => waits.blockingWait(facts),
  "native-wait": (_, facts) => waits.nativeWait(facts),
  work: (_, facts) => withLoopAdvice(work(facts), facts),
  "native-work": nativeWork,
  barrier: logged.barrier,
  "logged-contention": logged.contention,
  "logged-call": logged.call,
  "logged-collection": logged.collection,
  "logged-message": logged.message,
  "busy-main": logged.busyMain,
  "missing-owner": (_, facts) => withLeads(noCause.missingOwner(facts, facts.hang), facts),
  "working-or-locking": (_, facts) => withLeads(noCause.workingOrLocking(facts.hang), facts),
  "ended-wait": (_, facts) => withLeads(noCause.endedWait(facts, facts.hang), facts),
  idle: (_, facts) => withLeads(noCause.idle(facts, facts.hang), facts),
  "dead-end": (_, facts) => withLeads(noCause.deadEnd(facts.hang), facts),
  "no-stack": (_, facts) => withLeads(noStack(facts), facts),
};

/** A rule makes a claim about a chain or its end only where the facts have one. */
export function wordingOf(claim: Claim, facts: Facts): Wording {
  return (SPEAKERS[claim.is] as Speaker<Claim["is"]>)(claim, facts as ChainFacts);
}
