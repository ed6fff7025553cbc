// Without a root these prove nothing, but they say where to look.

import { mainThreadOf, processLabelOf } from "../../android/threads.js";
import { duration, listOf, sentences } from "../../base/wording.js";
import { ORDINARY_CHANNEL } from "../../log-lines/listings.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { type Step, startStep } from "../../report/step.js";
import { type Facts, isVictimUnseen } from "../facts.js";
import { crowdedDriver, placesOfTasks } from "../readings/shared-driver.js";
import { explained, lastOf, type Sign } from "../signs.js";
import { isOmission } from "./anr-reasons.js";
import { memoryHolderNote } from "./memory-holder.js";
import { quoted } from "./signs.js";
import { delayNotes } from "./traces-of-delay.js";
import type { Wording } from "./wording.js";

const MOST_NAMED_TASKS = 4;
export const START_WITH_STORAGE = startStep("Start with the storage errors: while they last, any IO can hang.");
const MOST_QUOTED_PLACES = 2;

interface Strain {
  name: string;
  signs: Sign[];
  step?: Step;
  /** Where it is measured, and grave enough to hang any process: the sentence that says so. */
  grave?: string;
  /** Whether it only slows a process down, so that the process's own code is still worth a look. */
  isPartial?: boolean;
  /** More that is known of it. */
  more?: string;
}

function driverStrain(facts: Facts): Strain[] {
  const { name, held = [] } = crowdedDriver(facts) ?? {};
  const quotes = placesOfTasks(held)
    .slice(0, MOST_QUOTED_PLACES)
    .map(({ frame, names }) =>
      evidenceAt(frame, `a lead: the kernel shows ${listOf(names, MOST_NAMED_TASKS)} blocked in ${frame.symbol}`),
    );
  const step = startStep(
    `Start with the tasks that are blocked in ${name}: find the one that the others wait for, and what it waits for.`,
  );
  return name
    ? [{ name: `${held.length} tasks blocked in the kernel's ${name} code`, signs: explained(quotes), step }]
    : [];
}

function serverHangStrain({ episode: { inServerHang: hang, pid }, evidence }: Facts): Strain[] {
  const at = hang?.subject ?? hang?.events[0];
  if (!hang || !at || hang.pid === pid) return [];
  const fired = `its Watchdog fired ${duration(evidence.offsetOf(hang) ?? 0)} later`;
  return [
    {
      name: "a hang of system_server",
      signs: explained([evidenceAt(at, `a lead: system_server was hung, and ${fired}`)]),
      step: startStep("Start with the hang of system_server: this ANR likely follows from it."),
      grave: `system_server was hung at the time, which can hang any app: ${fired}.`,
    },
  ];
}

/** Signs of trouble on the whole device, those that cause the others first. */
function strains(facts: Facts): Strain[] {
  const { device, evidence } = facts;
  const { hog } = device;
  const memory = [...device.memory, ...device.memoryLines];
  const holder = memory.length > 0 ? memoryHolderNote(facts) : undefined;
  const [stall] = quoted(device.memory.filter(({ is }) => is === "psi"));
  const [errors, waiting] = [quoted(device.storageErrors)[0], quoted(device.io)[0]];
  const [busy, hogging] = [quoted(device.cpu)[0], hog && quoted([hog])[0]];
  return [
    {
      name: "storage errors",
      signs: device.storageErrors,
      step: START_WITH_STORAGE,
      grave:
        errors && waiting && `Storage was failing, which can hang any process: ${errors.says}, and ${waiting.says}.`,
    },
    {
      name: "memory pressure",
      // Every device pages now and then, so that supports other signs and is none by itself.
      signs: holder ? [...memory, ...lastOf(evidence.lines("paging")), ...explained(holder.evidence)] : [],
      step: startStep(`Start with the memory pressure: find ${holder?.toFind}.`),
      grave: stall && `The device was under memory pressure, which can hang any process: ${stall.says}.`,
      more: holder?.says,
    },
    ...driverStrain(facts),
    {
      name: "CPU pressure",
      signs: [...device.cpu, ...(hog ? [hog] : [])],
      step: startStep(
        `Start with the CPU pressure: find ${hog ? `why ${hog.name} used so much` : "what was running"}.`,
      ),
      grave:
        busy &&
        hogging &&
        `The device was short of CPU, which can delay any process: ${busy.says}, and ${hogging.says}.`,
      isPartial: true,
    },
    ...serverHangStrain(facts),
    {
      name: "IO pressure",
      signs: device.io,
      step: startStep(
        "Start with the IO pressure: find what was reading or writing so much, and whether storage is nearly full.",
      ),
    },
    {
      name: "low memory kills",
      signs: memory.length > 0 ? [] : device.someKills,
      step: "See whether memory was short: read the reasons of those kills, and find whose memory grew.",
    },
    { name: "pressure while the bugreport was taken", signs: device.atBugreport },
    { name: "ANRs in other processes", signs: device.otherAnrs },
    { name: "a Watchdog that itself ran late", signs: device.lateness },
  ].filter(({ signs }) => signs.length > 0);
}

/** Threads asleep in a driver, in the processes that were dumped for the same hang. */
export function driverLeads({ episode, hang }: Facts): Evidence[] {
  const endPid = hang?.graph.moment.dumpOf(hang.end).pid;
  const daemons = episode.companions
    .flatMap((set) => set.dumps)
    .filter(
      ({ kind, pid, name }) => kind === "channels" && pid !== episode.pid && pid !== endPid && name?.startsWith("/"),
    );
  return daemons
    .flatMap((dump) => {
      const channel = mainThreadOf(dump)?.kernel[0];
      return channel && !ORDINARY_CHANNEL.test(channel.symbol)
        ? [evidenceAt(channel, `a lead: the main thread of ${processLabelOf(dump)} sleeps in ${channel.symbol}`)]
        : [];
    })
    .slice(0, 2);
}

/** Adds to an account that names no cause whatever else was wrong at the time. */
export function withLeads(wording: Wording, facts: Facts): Wording {
  const found = strains(facts);
  const delays = delayNotes(facts);
  // With no stack to go by, that is the most that is known.
  const opens = ({ grave, isPartial }: Strain, index: number): boolean => Boolean(grave) && (!isPartial || index === 0);
  const first = isVictimUnseen(facts) && !isOmission(facts) ? found.find(opens) : undefined;
  const explainsAll = first !== undefined && !first.isPartial;
  // Failing storage and paging both show as waits for IO.
  const others = found.filter((strain) => strain !== first && !(explainsAll && strain.signs === facts.device.io));
  return {
    ...wording,
    summary: sentences(
      first?.grave,
      first?.more,
      wording.summary,
      ...delays.map(({ says }) => says),
      others.length > 0 &&
        `The device also shows ${listOf(others.map(({ name }) => name))}, so the cause may lie outside this process.`,
      ...others.map(({ more }) => more),
    ),
    evidence: [
      ...(wording.evidence ?? []),
      ...delays.flatMap(({ evidence }) => evidence),
      ...quoted(found.flatMap(({ signs }) => signs)),
      ...driverLeads(facts),
    ],
    nextSteps: [...found.flatMap(({ step }) => step ?? []).slice(0, 1), ...(explainsAll ? [] : wording.nextSteps)],
  };
}
