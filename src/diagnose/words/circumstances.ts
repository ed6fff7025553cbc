// What a reader must know of a hang, whatever its cause: how old it is, how late its stacks are, and who shares it.

import { isSystemServer, processLabelOf } from "../../android/threads.js";
import { isPresent } from "../../base/collections.js";
import { count, duration, listOf } from "../../base/wording.js";
import { evidenceAt } from "../../report/evidence.js";
import type { Cause } from "../../report/incident.js";
import type { Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import { hangAge } from "../readings/age.js";
import { lateDump } from "../readings/dump-faults.js";
import { fellowsInDriver, heldBystanders, heldChildren, placesOfTasks } from "../readings/shared-driver.js";
import { anrEndNotes } from "./anr-end.js";
import { omissionCaveat } from "./anr-reasons.js";
import { asideNotes } from "./asides.js";
import { crashNote } from "./crash.js";
import { focusNote, isForFocus } from "./focus.js";
import { quoted } from "./signs.js";
import { audioHalNote, processStartNote } from "./traces-of-delay.js";
import type { Note } from "./wording.js";

const MOST_QUOTED_FELLOWS = 2;
const MOST_PLACES = 3;

function ageNote(facts: Facts): Note[] {
  const { earlierBoot, days, taken, uptime } = hangAge(facts.evidence);
  if (!earlierBoot && days === 0) return [];
  const when = [days > 0 && `${count(days, "day")} before the bugreport`, earlierBoot && "in an earlier boot"];
  const happened = earlierBoot === "logged" ? "This happened" : "By its date, this happened";
  return [
    {
      says: `${happened} ${when.filter(Boolean).join(", ")}${days > 0 ? "" : " than the bugreport's"}.`,
      evidence: [
        ...(taken && (days > 0 || earlierBoot === "dated") ? [evidenceAt(taken, "when the bugreport was taken")] : []),
        ...(uptime && earlierBoot === "dated" ? [evidenceAt(uptime, "how long the device had then been up")] : []),
      ],
    },
  ];
}

function driverNote(facts: Facts): Note[] {
  const fellows = fellowsInDriver(facts);
  const [first] = fellows;
  if (!first) return [];
  const names = listOf(fellows.map(({ dump }) => processLabelOf(dump)));
  return [
    {
      says: `${names} ${fellows.length > 1 ? "are" : "is"} held in ${first.frame.symbol} too, so the fault is likely the device's and not one process's.`,
      evidence: fellows
        .slice(0, MOST_QUOTED_FELLOWS)
        .map(({ dump, frame }) => evidenceAt(frame, `a thread of ${processLabelOf(dump)} is held in the same place`)),
    },
  ];
}

function childNote({ cause }: Finding, facts: Facts): Note[] {
  const [child] = placesOfTasks(cause === "blocking-wait" || cause === "pipe-blocked-io" ? heldChildren(facts) : []);
  if (!child) return [];
  const says = `a child of that process, ${child.names[0]}, is blocked in ${child.frame.symbol}`;
  return [{ says: `The kernel shows that ${says}.`, evidence: [evidenceAt(child.frame, `a lead: ${says}`)] }];
}

function bystandersNote({ cause }: Finding, facts: Facts): Note[] {
  const places = placesOfTasks(heldBystanders(cause, facts))
    .slice(0, MOST_PLACES)
    .map(({ frame, names }) => ({ at: frame, says: `${listOf(names, MOST_PLACES)} in ${frame.symbol}` }));
  if (places.length === 0) return [];
  return [
    {
      says: `The kernel also shows blocked tasks, one of which may hold it up: ${places.map(({ says }) => says).join("; ")}.`,
      evidence: places.map(({ at, says }) => evidenceAt(at, `a lead: ${says}`)),
    },
  ];
}

/** These leave open what the other end is doing, and a daemon's work is often IO. */
const OPEN_ENDED: readonly Cause[] = ["binder-stall", "native-wait"];

function storageNote({ cause }: Finding, { device }: Facts): Note[] {
  const signs = [...device.storageErrors, ...device.io];
  if (signs.length === 0 || !OPEN_ENDED.includes(cause)) return [];
  const state = device.storageErrors.length > 0 ? "logging errors" : "saturated";
  return [{ says: `Storage was ${state} at the time, which may be what holds this up.`, evidence: quoted(signs) }];
}

function cpuNote({ cause }: Finding, { device: { cpu, hog } }: Facts): Note[] {
  const evidence = cause === "binder-stall" && cpu.length > 0 ? quoted([...cpu, ...(hog ? [hog] : [])]) : [];
  const says = `The device was short of CPU, which may be why the reply is slow: ${evidence.map(({ says }) => says).join(", and ")}.`;
  return evidence.length > 0 ? [{ says, evidence }] : [];
}

/** Doubts on a stack that is blamed for an ANR. The quote of a late dump is under `against`. */
function stackDoubts({ depth, restsOn }: Finding, facts: Facts): Note[] {
  if (depth !== "immediate" || restsOn !== undefined) return [];
  const [late] = lateDump(facts).filter(({ ms }) => ms > 2 * facts.evidence.span.timeoutMs);
  const lateness = late && `The stacks were taken ${duration(late.ms)} after the timeout, so they may show later work.`;
  return [lateness, omissionCaveat(facts)].flatMap((says) => (says ? [{ says, evidence: [] }] : []));
}

/** A daemon's dump from after the hang is joined only for the call that it still serves. */
function laterPeerNote({ hang, evidence }: Facts): Note[] {
  const dump = hang?.graph.moment.dumpOf(hang.end);
  const afterMs = dump?.kind === "native" && dump !== hang?.sample.dump ? evidence.offsetOf(dump) : null;
  if (!dump || afterMs === null || afterMs <= evidence.span.during.toMs) return [];
  const says = `The stacks of ${processLabelOf(dump)} are from ${duration(afterMs)} later, and still show such a call.`;
  return [{ says, evidence: [] }];
}

/** With no stack to go by these are the answer itself, and have been told. */
function focusNotes({ claim, depth }: Finding, facts: Facts): Note[] {
  if (!isForFocus(facts) || claim.is === "idle" || claim.is === "no-stack") return [];
  return [focusNote(facts), depth !== "description" && processStartNote(facts)].filter(isPresent);
}

/** A whole dump of system_server has threads in calls and at locks at any moment. Only a trigger says that one hung. */
export function isLoneSample({ episode, hang, end }: Facts): boolean {
  if (episode.kind !== "snapshot" || !hang || hang.chain.cycleStart !== null || end?.progress !== "unknown")
    return false;
  return !hang.sample.dump.isPartial && isSystemServer(hang.sample.dump);
}

const LONE_SAMPLE: Note = {
  says: "No Watchdog event or ANR goes with this dump, and one sample does not show that this lasted.",
  evidence: [],
};

export function circumstancesOf(winner: Finding, facts: Facts): Note[] {
  return [
    ...[crashNote(facts)].filter(isPresent),
    ...(winner.depth === "immediate" && isLoneSample(facts) ? [LONE_SAMPLE] : []),
    ...driverNote(facts),
    ...childNote(winner, facts),
    ...bystandersNote(winner, facts),
    ...storageNote(winner, facts),
    ...cpuNote(winner, facts),
    ...[audioHalNote(facts)].filter(isPresent),
    ...asideNotes(winner, facts),
    ...stackDoubts(winner, facts),
    ...laterPeerNote(facts),
    ...focusNotes(winner, facts),
    ...anrEndNotes(facts),
    ...ageNote(facts),
  ];
}
