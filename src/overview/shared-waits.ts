// Hangs of several processes that all end in one daemon or one driver.

import { processLabelOf } from "../android/threads.js";
import { groupBy, uniqueBy } from "../base/collections.js";
import { baseName, count } from "../base/wording.js";
import { driverFrameOf } from "../diagnose/readings/shared-driver.js";
import { runsOf } from "../episodes/runs.js";
import { lineKey, type Quote } from "../model/source.js";
import { evidenceAt } from "../report/evidence.js";
import { type Case, conditionOver, type FoundCondition, isSameSpell, processesIn } from "./case.js";

const MOST_EVIDENCE = 3;

interface EndOfHang {
  of: Case;
  /** Completes "waited for ...". */
  what: string;
  at: Quote;
}

/** Every app calls system_server, for a thousand things, so that is no daemon here; links tell of it. */
function stuckIn(of: Case): EndOfHang[] {
  const { hang, end, incident } = of;
  const isIncidental = incident.cause === "cpu-starvation" || incident.cause === "memory-pressure";
  if (!hang || !end || isIncidental || incident.cause === "handler-overload" || incident.kind === "snapshot") return [];
  const driver = driverFrameOf(end.thread);
  if (driver) return [{ of, what: `the kernel, in ${driver.symbol}`, at: driver }];
  const { dump, known, activity } = end;
  const peerPid = hang.graph.edgeOf(end.thread)?.peerPid;
  const peer = peerPid === undefined ? (end.isVictim ? undefined : dump) : hang.graph.moment.dumpOfPid(peerPid);
  if (peer?.name?.startsWith("/")) return [{ of, what: baseName(processLabelOf(peer)), at: activity.proof }];
  const other = known?.wait.isSlowByNature ? undefined : known?.wait.otherEnd;
  const isDaemon = other?.in === "other-process" && other.processName && !other.processName.test("system_server");
  return known && isDaemon ? [{ of, what: other.called, at: known.frame }] : [];
}

function conditionOf(spell: readonly EndOfHang[]): FoundCondition[] {
  const cases = spell.map(({ of }) => of);
  const processes = processesIn(cases);
  const what = spell[0]?.what;
  if (processes < 2) return [];
  const evidence = uniqueBy(spell, ({ of }) => of.incident.process.name).map(({ of, at }) =>
    evidenceAt(at, `incident ${of.index + 1} ends here`),
  );
  const summary = `${count(cases.length, "incident")} in ${processes} processes all waited for ${what}, so the fault is likely there.`;
  return [conditionOver(cases, "shared-wait", summary, uniqueBy(evidence, lineKey).slice(0, MOST_EVIDENCE))];
}

export function sharedWaits(cases: readonly Case[]): FoundCondition[] {
  return [...groupBy(cases.flatMap(stuckIn), ({ what }) => what).values()].flatMap((stuck) =>
    runsOf(stuck, (last, next) => isSameSpell(last.of, next.of)).flatMap(conditionOf),
  );
}
