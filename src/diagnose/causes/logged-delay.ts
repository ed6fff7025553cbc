// A thread that is idle in its dump, or has none, may have logged afterwards what held it up.

import { isIdle } from "../../android/activity.js";
import { methodOf, shortSymbol } from "../../android/frames.js";
import { isPresent, maxBy } from "../../base/collections.js";
import { elapsed, MINUTE, SECOND } from "../../base/time.js";
import { duration, sentences } from "../../base/wording.js";
import type { LogEventKind } from "../../log-lines/table.js";
import type { LogEvent } from "../../model/log.js";
import { evidenceAt } from "../../report/evidence.js";
import { waitedMs } from "../evidence/anr-reasons.js";
import { type Facts, type Finding, isVictimUnseen } from "../facts.js";

/** These lines are written when the wait ends, which can be long after the hang was declared. */
const LOGGED_WITHIN_MS = 2 * MINUTE;
const BUSY_MAIN_PERCENT = 70;

/** The longest line of a kind whose wait began before the hang was declared and fills most of the timeout. */
export function spanningLine(facts: Facts, kind: LogEventKind): LogEvent | undefined {
  const { episode, log, heads } = facts;
  const { pid } = episode;
  if (pid === null || episode.kind === "snapshot") return undefined;
  const isAnr = episode.kind === "anr";
  const timeoutMs = isAnr ? waitedMs(episode) : 15 * SECOND;
  const names = isAnr ? ["main"] : heads;
  const isOfVictim = ({ tid, detail }: LogEvent): boolean =>
    kind === "slow-message" ? names.includes(detail) : tid === pid && names.includes("main");
  // An ANR's report is printed after its dumps, so with no other line its time is later than the ANR's.
  const slackMs =
    isAnr && episode.samples.length === 0 && episode.events.every((event) => event.kind === "anr-report")
      ? 20 * SECOND
      : 0;
  const overlapMs = ({ time, durationMs }: LogEvent): number => {
    const end = elapsed(episode.time, time);
    return end === null ? 0 : Math.min(end, 0) - Math.max(end - (durationMs ?? 0), -timeoutMs - slackMs);
  };
  const lines = log.around(episode, { kind, pid, beforeMs: timeoutMs + slackMs, afterMs: LOGGED_WITHIN_MS });
  return maxBy(
    lines.filter((line) => isOfVictim(line) && !line.fields.delivery && overlapMs(line) >= timeoutMs / 2),
    overlapMs,
  );
}

function caughtUp({ hang }: Facts): string {
  return hang && isIdle(hang.end) ? "It had caught up by the time of the dump." : "";
}

export function loggedContention(facts: Facts): Finding | undefined {
  const line = isVictimUnseen(facts) && spanningLine(facts, "contention");
  if (!line) return undefined;
  const { owner = "another thread", holds } = line.fields;
  const where = holds ? ` in ${shortSymbol(holds)}` : "";
  return {
    cause: "busy-lock-holder",
    confidence: "medium",
    summary: sentences(
      `main waited ${duration(line.durationMs ?? 0)} for a lock that ${owner} held${where}.`,
      caughtUp(facts),
      "The log does not say whether the owner was working or waiting.",
    ),
    evidence: [evidenceAt(line, "main logged this wait, which spans the timeout")],
    needs: ["system-trace"],
    nextSteps: [`Find what takes so long${where || ` on ${owner}`}, and do it outside the lock.`],
    identity: [holds ?? ""],
    restsOn: "no-thread",
  };
}

export function loggedSlowCall(facts: Facts): Finding | undefined {
  const line = isVictimUnseen(facts) && spanningLine(facts, "binder-sample");
  if (!line) return undefined;
  const service = methodOf(line.detail);
  return {
    cause: "binder-stall",
    confidence: "medium",
    summary: sentences(`main spent ${duration(line.durationMs ?? 0)} in one call to ${service}.`, caughtUp(facts)),
    evidence: [evidenceAt(line, "main logged this call, which spans the timeout")],
    needs: ["system-trace"],
    nextSteps: [`Find what held up ${service} at that time: look for lock contention in its process's log.`],
    identity: [line.detail],
    restsOn: "no-thread",
  };
}

export function loggedSlowMessage(facts: Facts): Finding | undefined {
  const line = isVictimUnseen(facts) && spanningLine(facts, "slow-message");
  if (!line) return undefined;
  const classes = [line.fields.handler, line.fields.callback].filter((name) => name !== "null").filter(isPresent);
  const code = classes.at(-1)?.replace(/\$\$.*/, "");
  return {
    cause: "handler-overload",
    confidence: "low",
    summary: sentences(
      `One message${code ? ` of ${methodOf(code)}` : ""} kept ${line.detail} busy for ${duration(line.durationMs ?? 0)}.`,
      caughtUp(facts),
      "The log does not say whether it was working or waiting.",
    ),
    evidence: [evidenceAt(line, "the Looper logged this message, which spans the hang")],
    needs: ["traces"],
    nextSteps: [`Find what is slow in that message, and move it off ${line.detail}.`],
    identity: classes,
    restsOn: "no-thread",
  };
}

/** The ANR report's second table samples each thread just after the timeout. */
export function busyMainThread(facts: Facts): Finding | undefined {
  const { episode, hang, log } = facts;
  const row = episode.load?.mainThreads.find(({ pid }) => pid === episode.pid);
  if (episode.kind !== "anr" || !isVictimUnseen(facts) || !row || row.percent < BUSY_MAIN_PERCENT) return undefined;
  const skipped = log
    .around(episode, { kind: "skipped-frames", pid: episode.pid, beforeMs: 20 * SECOND, afterMs: MINUTE })
    .slice(-1);
  const unseen =
    hang && isIdle(hang.end)
      ? "The dump caught it between messages, so it may be a flood of short ones."
      : "The input does not show on what.";
  return {
    cause: "handler-overload",
    confidence: "medium",
    summary: `main was working, not blocked: it used ${row.percent}% of a core just after the ANR. ${unseen}`,
    evidence: [
      evidenceAt(row, "the main thread, whose id is the pid"),
      ...skipped.map((line) => evidenceAt(line, `main skipped ${line.detail} frames`)),
    ],
    needs: ["traces", "system-trace"],
    nextSteps: ["Profile the main thread during the same action, and move the heavy work off it."],
    restsOn: "no-thread",
  };
}
