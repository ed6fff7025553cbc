import { MINUTE, SECOND } from "../../base/time.js";
import { duration } from "../../base/wording.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";

/** What the connection pool logged of the statement that holds its connection. */
export function slowStatements({ log, episode, suspect }: Facts): Evidence[] {
  const pid = suspect?.dump.pid;
  if (!pid || !suspect.thread.java.some(({ symbol }) => symbol.includes(".SQLite"))) return [];
  const lines = log.around(episode, { kind: "slow-statement", pid, beforeMs: 2 * MINUTE, afterMs: 30 * SECOND });
  return lines
    .slice(-1)
    .map((line) => evidenceAt(line, `a statement had been running for ${duration(line.durationMs ?? 0)}`));
}
