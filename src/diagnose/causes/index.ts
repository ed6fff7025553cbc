import type { Facts, Finding, Rule } from "../facts.js";
import { binderDeadlock } from "./binder-deadlock.js";
import { binderPoolExhausted } from "./binder-pool-exhausted.js";
import { binderStall } from "./binder-stall.js";
import { blockingWait } from "./blocking-wait.js";
import { busyLockHolder } from "./busy-lock-holder.js";
import { cpuStarvation, starvedSinceStart } from "./cpu-starvation.js";
import { debuggerStop } from "./debugger.js";
import { diskIo } from "./disk-io.js";
import { fdLeak } from "./fd-leak.js";
import { gcStall } from "./gc-stall.js";
import { handlerOverload } from "./handler-overload.js";
import { leakedBarrier } from "./leaked-barrier.js";
import { busyMainThread, loggedContention, loggedSlowCall, loggedSlowMessage } from "./logged-delay.js";
import { memoryPressure } from "./memory-pressure.js";
import { monitorDeadlock } from "./monitor-deadlock.js";
import { nativeWait } from "./native-wait.js";
import { networkIo } from "./network-io.js";
import { pipeBlockedIo } from "./pipe-blocked-io.js";
import { processFrozen } from "./process-frozen.js";
import { serviceUnavailable } from "./service-unavailable.js";
import { undetermined } from "./undetermined/index.js";

/** The order of precedence, which docs/causes.md explains: the first rule that applies decides. */
const RULES: Rule[] = [
  fdLeak,
  debuggerStop,
  binderDeadlock,
  monitorDeadlock,
  processFrozen,
  starvedSinceStart,
  binderPoolExhausted,
  serviceUnavailable,
  gcStall,
  memoryPressure,
  cpuStarvation,
  pipeBlockedIo,
  networkIo,
  diskIo,
  handlerOverload,
  busyLockHolder,
  binderStall,
  blockingWait,
  nativeWait,
  leakedBarrier,
  loggedContention,
  loggedSlowCall,
  loggedSlowMessage,
  busyMainThread,
];

export function findCause(facts: Facts): Finding {
  for (const rule of RULES) {
    const finding = rule(facts);
    if (finding) return finding;
  }
  return undetermined(facts);
}
