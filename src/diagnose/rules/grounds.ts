// The grounds that several rules share.

import type { ChainEnd, Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import { type Ground, ground, lastOf, type Sign } from "../signs.js";

const BUSY_MAIN_PERCENT = 70;

export function activityGround({ thread, activity }: ChainEnd): Ground[] {
  return ground(activity.direct ? "seen" : "inferred", { is: "activity", thread });
}

/** The ANR report's second table samples each thread just after the timeout. */
export function busyMain({ episode }: Facts): Extract<Sign, { figure: number }> | undefined {
  const at = episode.kind === "anr" ? episode.load?.mainThreads.find(({ pid }) => pid === episode.pid) : undefined;
  return at && at.percent >= BUSY_MAIN_PERCENT ? { is: "main-cpu", at, figure: at.percent } : undefined;
}

/** The same, if the chain ends at that main thread. */
export function busyEnd(facts: Facts): Ground[] {
  const { end, episode } = facts;
  const isMain = end?.isVictim && (end.thread.sysTid === episode.pid || end.thread.name === "main");
  return isMain ? ground("measured", busyMain(facts)) : [];
}

/** For a wait: the stack shows it, and a second sample may show that it does not end. */
export function waitGrounds(end: ChainEnd): Pick<Finding, "depth" | "supports"> {
  return { depth: "immediate", supports: [...activityGround(end), ...(end.progress === "stuck" ? end.grounds : [])] };
}

/** What the connection pool logged of the statement that holds its connection. */
export function slowStatements({ evidence, end }: Facts): Sign[] {
  const pid = end?.dump.pid;
  const isInDatabase = end?.thread.java.some(({ symbol }) => symbol.includes(".SQLite"));
  return pid && isInDatabase ? lastOf(evidence.lines("slow-statement", { pid })) : [];
}
