// Causes that the log or a table gives, where the victim's stack does not.

import { isIdle } from "../../android/activity.js";
import { methodOf, shortSymbol } from "../../android/frames.js";
import { duration, sentences } from "../../base/wording.js";
import type { Facts } from "../facts.js";
import { classesOf } from "../readings/logged-delay.js";
import type { ClaimOf, Wording } from "./wording.js";

function caughtUp({ hang }: Facts): string {
  return hang && isIdle(hang.end) ? "It had caught up by the time of the dump." : "";
}

export function barrier({ ageMs }: ClaimOf<"barrier">): Wording {
  return {
    summary: `A sync barrier has stood at the head of main's queue for ${duration(ageMs)}, so main looks idle but runs no ordinary message.`,
    nextSteps: [
      "Find what posted the barrier and did not remove it. The usual cause is a view that is changed from another thread than main.",
    ],
  };
}

export function contention({ line, victim }: ClaimOf<"logged-contention">, facts: Facts): Wording {
  const { owner = "another thread", holds, waits } = line.fields;
  const afterMs = facts.episode.kind === "pre-watchdog" ? (facts.evidence.offsetOf(line) ?? 0) : 0;
  const where = holds ? ` in ${shortSymbol(holds)}` : "";
  return {
    summary: sentences(
      `${victim} waited ${duration(line.durationMs ?? 0)}${waits ? ` in ${shortSymbol(waits)}` : ""} for a lock that ${owner} held${where}.`,
      caughtUp(facts) || (afterMs > 0 && `It got the lock ${duration(afterMs)} after the early dump.`),
      "The log does not say whether the owner was working or waiting.",
    ),
    needs: ["traces", "system-trace"],
    nextSteps: [`Find what takes ${owner} so long${where}, and do it outside the lock.`],
  };
}

export function call({ line, victim }: ClaimOf<"logged-call">, facts: Facts): Wording {
  const service = methodOf(line.detail);
  return {
    summary: sentences(`${victim} spent ${duration(line.durationMs ?? 0)} in one call to ${service}.`, caughtUp(facts)),
    needs: ["system-trace"],
    nextSteps: [`Find what held up ${service} at that time: look for lock contention in its process's log.`],
  };
}

export function collection({ line, victim }: ClaimOf<"logged-collection">, facts: Facts): Wording {
  return {
    summary: sentences(
      `${victim} waited ${duration(line.durationMs ?? 0)} for the garbage collector.`,
      caughtUp(facts),
    ),
    needs: ["heap"],
    nextSteps: ["Find why one collection took so long: a heap near its limit, or a device that was paging it back in."],
  };
}

export function message({ line, victim }: ClaimOf<"logged-message">, facts: Facts): Wording {
  const code = classesOf(line)
    .at(-1)
    ?.replace(/\$\$.*/, "");
  return {
    summary: sentences(
      `One message${code ? ` of ${methodOf(code)}` : ""} kept ${victim} busy for ${duration(line.durationMs ?? 0)}.`,
      caughtUp(facts),
      "The log does not say whether it was working or waiting.",
    ),
    needs: ["traces"],
    nextSteps: [`Find what is slow in that message, and move it off ${victim}.`],
  };
}

export function busyMain({ percent }: ClaimOf<"busy-main">, { hang, end }: Facts): Wording {
  const unseen =
    hang && isIdle(hang.end)
      ? "The dump caught it between messages, so it may be a flood of short ones."
      : end?.activity.kind === "blocking-wait"
        ? `The dump caught it ${end.activity.what}, which cannot have lasted.`
        : "The input does not show on what.";
  return {
    summary: `main was working, not blocked: it used ${percent}% of a core just after the ANR. ${unseen}`,
    needs: ["traces", "system-trace"],
    nextSteps: ["Profile the main thread during the same action, and move the heavy work off it."],
  };
}
