// A process that cannot run at all: the one that hung, or the one that it calls.

import { haltOf } from "../../android/freezer.js";
import { appNameOf } from "../../android/threads.js";
import { isPresent } from "../../base/collections.js";
import { SECOND } from "../../base/time.js";
import type { HangEvidence } from "../../episodes/hang-evidence.js";
import { peerDumpOf } from "../../graph/binder-servers.js";
import { LOG_EVENT_KINDS } from "../../log-lines/table.js";
import type { ProcessDump } from "../../model/dump.js";
import type { LogEvent } from "../../model/log.js";
import type { Quote } from "../../model/source.js";
import type { Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import { explained, ground, lastOf } from "../signs.js";
import { busyMain } from "./grounds.js";

/** A freeze just before the ANR cannot have used up its timeout. */
const SHORTEST_FREEZE_MS = 2 * SECOND;
/** A line that was on its way as the process froze is logged a moment later. */
const LOGGING_LAG_MS = SECOND;

interface LoggedFreeze {
  freeze: LogEvent;
  agoMs: number;
  thaw: LogEvent | undefined;
}

function hasLoggedSince(evidence: HangEvidence, pid: number, offsetMs: number): boolean {
  const isLater = (line: LogEvent): boolean => (evidence.offsetOf(line) ?? -Infinity) > offsetMs + LOGGING_LAG_MS;
  return LOG_EVENT_KINDS.some((kind) => evidence.linesBefore(kind, { pid }).some(isLater));
}

/** The freeze that held a process when the hang was declared, and the thaw that came after. */
function loggedFreeze(evidence: HangEvidence, pid: number | null, name: string | null): LoggedFreeze | undefined {
  const own = evidence
    .lines("freezer")
    .filter(({ fields, detail }) => (fields.pid ? Number(fields.pid) === pid : detail === appNameOf(name)))
    .filter((line) => pid === null || evidence.isInLifeOf(pid, line));
  const freeze = own.findLast((line) => (evidence.offsetOf(line) ?? 0) < 0);
  const agoMs = -((freeze && evidence.offsetOf(freeze)) ?? 0);
  if (!freeze || freeze.fields.thaw || agoMs < SHORTEST_FREEZE_MS) return undefined;
  if (pid !== null && hasLoggedSince(evidence, pid, -agoMs)) return undefined;
  return { freeze, agoMs, thaw: own.slice(own.indexOf(freeze)).find(({ fields }) => fields.thaw) };
}

function halted(
  { evidence, episode }: Facts,
  is: "halted-victim" | "halted-peer",
  pid: number | null,
  dump: ProcessDump | undefined,
  stated?: Quote,
): Finding | undefined {
  const known = dump?.name ?? (pid === episode.pid ? episode.name : null);
  const logged = loggedFreeze(evidence, pid, known);
  // A frozen process cannot write a Java dump, so with one and no thaw the log has lost a line.
  const { freeze, agoMs = 0, thaw } = (dump?.kind !== "java" || logged?.thaw ? logged : undefined) ?? {};
  const halt = dump && haltOf(dump);
  if (!halt && !stated && !freeze) return undefined;
  const isCertain = stated !== undefined || thaw !== undefined;
  const how = halt && !(halt.how === "likely-frozen" && (isCertain || freeze)) ? halt.how : "frozen";
  const name = known ?? (freeze?.detail || null);
  return {
    cause: "process-frozen",
    claim: { is, process: { pid, name, how } },
    depth: "sufficient",
    supports: [
      ...(halt
        ? ground(halt.how === "likely-frozen" ? "inferred" : "seen", { is: "halted", at: halt.frame, how: halt.how })
        : []),
      ...ground("stated", stated && { is: "stated-frozen", at: stated }),
      // That it was still frozen is a guess until a thaw says so, as a log may lose lines.
      ...ground(
        thaw ? "stated" : "inferred",
        freeze && { is: "freeze", at: freeze, agoMs },
        ...lastOf([thaw].filter(isPresent)),
      ),
    ],
    identity: [name ?? ""],
  };
}

export function haltedVictim(facts: Facts): Finding | undefined {
  const { episode, evidence, hang } = facts;
  // Cached apps are frozen all the time; only an ANR makes that a fault.
  if (episode.kind !== "anr") return undefined;
  const stated = episode.load?.frozen ?? evidence.remarks("frozen")[0];
  const finding = halted(facts, "halted-victim", episode.pid, hang?.sample.dump, stated);
  // Once thawed, a process does catch up at full speed.
  const wasThawed = finding?.supports.some(({ how }) => how === "stated");
  return (
    finding && { ...finding, contradicts: wasThawed ? [] : ground("measured", busyMain(facts)), restsOn: "no-thread" }
  );
}

export function haltedPeer(facts: Facts): Finding | undefined {
  const { hang, end } = facts;
  if (!hang || !end) return undefined;
  const { moment } = hang.graph;
  const edge = hang.graph.edgeOf(hang.onward.findLast(hang.graph.edgeOf) ?? end.thread);
  const isCalling = end.activity.kind === "binder-call" && !edge?.youngCall;
  const isInPeer = !end.isVictim && haltOf(end.dump) !== undefined;
  if (!isCalling && !isInPeer) return undefined;
  const called = edge?.peerPid ? moment.dumpOfPid(edge.peerPid) : peerDumpOf(end.thread, moment);
  const peer = isInPeer ? end.dump : called;
  const pid = peer?.pid ?? edge?.peerPid;
  const finding = pid ? halted(facts, "halted-peer", pid, peer) : undefined;
  return finding && { ...finding, context: explained(edge?.proof ?? []) };
}
