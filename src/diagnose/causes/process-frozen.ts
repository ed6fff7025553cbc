import { activityOf } from "../../android/activity.js";
import { callMadeBy, callName } from "../../android/binder-calls.js";
import { frozenThreadOf } from "../../android/threads.js";
import { isPresent } from "../../base/collections.js";
import { DAY, elapsed, MINUTE, SECOND } from "../../base/time.js";
import { duration } from "../../base/wording.js";
import { peerDumpOf } from "../../graph/binder-servers.js";
import type { ProcessDump } from "../../model/dump.js";
import type { LogEvent } from "../../model/log.js";
import type { Quote } from "../../model/source.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { Facts, Finding } from "../facts.js";

/** A freeze just before the ANR cannot have used up its timeout. */
const SHORTEST_FREEZE_MS = 2 * SECOND;
const FREEZER_WINDOW_MS = DAY;

interface Freeze {
  /** The frozen process, for a sentence and for the signature. */
  label: string;
  name: string | null;
  evidence: Evidence[];
}

/** The freeze that held a process when the hang was declared, and the thaw that came after. */
function loggedFreeze(
  { log, episode }: Facts,
  pid: number | null,
  name: string | null,
): { freeze: LogEvent; thaw?: LogEvent } | undefined {
  const own = log
    .around(episode, { kind: "freezer", beforeMs: FREEZER_WINDOW_MS, afterMs: MINUTE })
    .filter(({ fields, detail }) => (fields.pid ? Number(fields.pid) === pid : detail === name?.split(":", 1)[0]));
  const freeze = own.findLast(({ time }) => (elapsed(time, episode.time) ?? -1) > 0);
  if (!freeze || freeze.fields.thaw || (elapsed(freeze.time, episode.time) ?? 0) < SHORTEST_FREEZE_MS) return undefined;
  return { freeze, thaw: own.slice(own.indexOf(freeze)).find(({ fields }) => fields.thaw) };
}

function freezeOf(
  facts: Facts,
  pid: number | null,
  dump: ProcessDump | undefined,
  stated: readonly Quote[] = [],
): Freeze {
  const { episode } = facts;
  const known = dump?.name ?? (pid === episode.pid ? episode.name : null);
  const logged = loggedFreeze(facts, pid, known);
  // A frozen process cannot write a Java dump, so with one and no thaw the log has lost a line.
  const { freeze, thaw } = (dump?.kind !== "java" || logged?.thaw ? logged : undefined) ?? {};
  const name = known ?? freeze?.detail ?? null;
  const label = name ?? `pid ${pid}`;
  const thread = dump && frozenThreadOf(dump);
  const evidence = [
    ...(thread ? [evidenceAt(activityOf(thread).proof, `the threads of ${label} sleep in the kernel's freezer`)] : []),
    ...stated.slice(0, 1).map((line) => evidenceAt(line, "the system found it frozen")),
    ...(freeze
      ? [
          evidenceAt(
            freeze,
            `${label} was frozen ${duration(elapsed(freeze.time, episode.time) ?? 0)} before the hang was declared`,
          ),
        ]
      : []),
    ...(thaw ? [evidenceAt(thaw, "it was thawed only afterwards")] : []),
  ];
  return { label, name, evidence };
}

function finding({ name, evidence }: Freeze, summary: string, step: string): Finding {
  return {
    cause: "process-frozen",
    confidence: evidence.length > 1 ? "high" : "medium",
    summary,
    evidence,
    nextSteps: [step],
    identity: [name ?? ""],
  };
}

function frozenVictim(facts: Facts): Finding | undefined {
  const { episode, remarks, hang } = facts;
  // Cached apps are frozen all the time; only an ANR makes that a fault.
  if (episode.kind !== "anr") return undefined;
  const stated = [episode.load?.frozen, ...episode.sets.flatMap((set) => remarks.ofSet("frozen", set))].filter(
    isPresent,
  );
  const freeze = freezeOf(facts, episode.pid, hang?.sample.dump, stated);
  if (freeze.evidence.length === 0) return undefined;
  const summary = `${freeze.label} was frozen, so none of its threads could run. Its own code is not at fault.`;
  const step = "Find why the freezer took a process that still had work to do, or why that work did not thaw it.";
  return { ...finding(freeze, summary, step), restsOn: "no-thread" };
}

function frozenPeer(facts: Facts): Finding | undefined {
  const { hang, suspect } = facts;
  if (!hang || !suspect) return undefined;
  const { moment } = hang.graph;
  const edge = hang.graph.edgeOf(suspect.thread);
  const isCalling = suspect.activity.kind === "binder-call" && !edge?.youngCall;
  const isFrozen = suspect.activity.name === "frozen" && !suspect.isVictim;
  const peer = isFrozen
    ? suspect.dump
    : edge?.peerPid
      ? moment.dumpOfPid(edge.peerPid)
      : isCalling
        ? peerDumpOf(suspect.thread, moment)
        : undefined;
  const pid = peer?.pid ?? edge?.peerPid;
  if (!pid || !(isCalling || isFrozen)) return undefined;
  const freeze = freezeOf(facts, pid, peer);
  if (freeze.evidence.length === 0) return undefined;
  const call = callMadeBy(suspect.thread);
  const summary = isFrozen
    ? `${suspect.name} cannot run, because its process is frozen.`
    : `${suspect.name} is waiting${suspect.where} for a reply${call ? ` to ${callName(call)}` : ""} from ${freeze.label}, which is frozen and cannot take the call.`;
  const found = finding(
    freeze,
    summary,
    `Keep ${freeze.label} from being frozen while it has clients, by binding to it, or make the call oneway.`,
  );
  return { ...found, evidence: [...(edge?.proof ?? []), ...found.evidence] };
}

export function processFrozen(facts: Facts): Finding | undefined {
  return frozenVictim(facts) ?? frozenPeer(facts);
}
