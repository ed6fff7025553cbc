// What held a thread up, by its own word afterwards or by its queue. These speak where its stack does not.

import { MINUTE, SECOND } from "../../base/time.js";
import type { LogEventKind } from "../../log-lines/table.js";
import type { Remark } from "../../model/log.js";
import { type Facts, isVictimUnseen } from "../facts.js";
import type { Finding } from "../finding.js";
import { isWorkingOrLocking } from "../hang-chain.js";
import { classesOf, type LoggedDelay, loggedDelay } from "../readings/logged-delay.js";
import { type Directness, ground, lastOf } from "../signs.js";

/** A frame's barrier lives for milliseconds. */
const LEAKED_AFTER_MS = 5 * SECOND;
const QUEUE_TO_HEAD_LINES = 2;

function ageMs({ fields: { days, hours, minutes, seconds } }: Remark): number {
  return (
    ((Number(days ?? 0) * 24 + Number(hours ?? 0)) * 60 + Number(minutes ?? 0)) * MINUTE + Number(seconds ?? 0) * SECOND
  );
}

/** A sync barrier that nobody removes holds back every ordinary message, so main hangs with an idle stack. */
export function leakedBarrier(facts: Facts): Finding | undefined {
  const { episode, capture, evidence } = facts;
  if (episode.kind !== "anr" || !isVictimUnseen(facts)) return undefined;
  const { remarks } = evidence.whole;
  const at = remarks.all("head-barrier").find((head) => {
    const { file, line } = head;
    const queue = remarks.within("message-queue", { file, first: line - QUEUE_TO_HEAD_LINES, last: line }).at(-1);
    const owner = remarks.within("dumped-activity", { file, first: 1, last: line }).at(-1);
    const report = capture.bugreports.find((each) => each.file === file);
    const sinceAnrMs = (report && evidence.offsetOf(report)) ?? 0;
    return (
      queue?.fields.thread === "main" &&
      Number(owner?.fields.pid) === episode.pid &&
      ageMs(head) >= Math.max(LEAKED_AFTER_MS, sinceAnrMs)
    );
  });
  return (
    at && {
      cause: "blocking-wait",
      claim: { is: "barrier", ageMs: ageMs(at) },
      depth: "underlying",
      supports: ground("stated", { is: "barrier", at }),
      identity: ["MessageQueue.postSyncBarrier", episode.name ?? ""],
      restsOn: "no-thread",
    }
  );
}

/** A stack that leads to a root says more than a line about the wait, and the line then only goes on the timeline. */
function unexplainedDelay(facts: Facts, kind: LogEventKind): LoggedDelay | undefined {
  const { hang, end } = facts;
  const isOnlyPlaced = hang?.chain.nodes.length === 1 && isWorkingOrLocking(hang.end);
  // A thread that has just got its lock or its memory is running, and one that still waits may not show the owner.
  const mayHaveWaited =
    hang?.chain.nodes.length === 1 &&
    (end?.activity.kind === "running" ? kind !== "binder-sample" : kind === "contention" && !hang.root);
  return isVictimUnseen(facts) || isOnlyPlaced || mayHaveWaited ? loggedDelay(facts, kind) : undefined;
}

function loggedGrounds({ line }: LoggedDelay, how: Directness): Pick<Finding, "depth" | "supports" | "restsOn"> {
  return { depth: "immediate", supports: ground(how, ...lastOf([line])), restsOn: "no-thread" };
}

export function loggedContention(facts: Facts): Finding | undefined {
  const delay = unexplainedDelay(facts, "contention");
  return (
    delay && {
      cause: "busy-lock-holder",
      claim: { is: "logged-contention", ...delay },
      ...loggedGrounds(delay, "stated"),
      identity: [delay.line.fields.holds ?? ""],
    }
  );
}

export function loggedCall(facts: Facts): Finding | undefined {
  const delay = unexplainedDelay(facts, "binder-sample");
  return (
    delay && {
      cause: "binder-stall",
      claim: { is: "logged-call", ...delay },
      ...loggedGrounds(delay, "stated"),
      identity: [delay.line.detail],
    }
  );
}

export function loggedCollection(facts: Facts): Finding | undefined {
  const delay = unexplainedDelay(facts, "gc-wait");
  return (
    delay && {
      cause: "gc-stall",
      claim: { is: "logged-collection", ...delay },
      ...loggedGrounds(delay, "stated"),
      identity: [facts.episode.name ?? "", "collection"],
    }
  );
}

/** The line says that a message was slow, and not whether it was working or waiting. */
export function loggedMessage(facts: Facts): Finding | undefined {
  const delay = isVictimUnseen(facts) ? loggedDelay(facts, "slow-message") : undefined;
  return (
    delay && {
      cause: "handler-overload",
      claim: { is: "logged-message", ...delay },
      ...loggedGrounds(delay, "inferred"),
      identity: classesOf(delay.line),
    }
  );
}
