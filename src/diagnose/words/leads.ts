// Without a root these prove nothing, but they say where to look.

import { mainThreadOf, processLabelOf } from "../../android/threads.js";
import { listOf, sentences } from "../../base/wording.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import { type Facts, isVictimUnseen } from "../facts.js";
import { crowdedDriver, placesOfTasks } from "../readings/shared-driver.js";
import { explained, lastOf, type Sign } from "../signs.js";
import { isOmission } from "./anr-reasons.js";
import { quoted } from "./signs.js";
import { type Step, startStep } from "./step.js";
import { delayNotes } from "./traces-of-delay.js";
import type { Wording } from "./wording.js";

/** Where a healthy daemon's main thread sleeps. */
const ORDINARY_CHANNEL =
  /binder|poll|select|futex|sigtimedwait|sigsuspend|nanosleep|pause|do_wait|pipe_|skb|unix_|accept|sk_wait|inotify/;

const MEMORY_PRESSURE = "memory pressure";
const MOST_NAMED_TASKS = 4;
const MOST_QUOTED_PLACES = 2;

interface Strain {
  name: string;
  signs: Sign[];
  step?: Step;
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

/** With no stack to go by, measured thrashing is the most that is known. */
function thrashing(facts: Facts): string | undefined {
  const stall = facts.device.memory.find(({ is }) => is === "psi");
  if (!stall || !isVictimUnseen(facts) || isOmission(facts)) return undefined;
  return `The device was under memory pressure, which can hang any process: ${quoted([stall])[0]?.says}.`;
}

/** Signs of trouble on the whole device, those that cause the others first. */
function strains(facts: Facts): Strain[] {
  const { device, evidence } = facts;
  const { hog } = device;
  const memory = [...device.memory, ...device.memoryLines];
  return [
    {
      name: "storage errors",
      signs: device.storageErrors,
      step: startStep("Start with the storage errors: while they last, any IO can hang."),
    },
    {
      name: MEMORY_PRESSURE,
      // Every device pages now and then, so that supports other signs and is none by itself.
      signs: memory.length > 0 ? [...memory, ...lastOf(evidence.lines("paging"))] : [],
      step: startStep("Start with the memory pressure: find the process or driver whose memory grew."),
    },
    ...driverStrain(facts),
    {
      name: "CPU pressure",
      signs: [...device.cpu, ...(hog ? [hog] : [])],
      step: startStep(
        `Start with the CPU pressure: find ${hog ? `why ${hog.name} used so much` : "what was running"}.`,
      ),
    },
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
  const opening = thrashing(facts);
  const others = found.map(({ name }) => name).filter((name) => !opening || name !== MEMORY_PRESSURE);
  return {
    ...wording,
    summary: sentences(
      opening,
      wording.summary,
      ...delays.map(({ says }) => says),
      others.length > 0 && `The device also shows ${listOf(others)}, so the cause may lie outside this process.`,
    ),
    evidence: [
      ...(wording.evidence ?? []),
      ...delays.flatMap(({ evidence }) => evidence),
      ...quoted(found.flatMap(({ signs }) => signs)),
      ...driverLeads(facts),
    ],
    nextSteps: [...found.flatMap(({ step }) => step ?? []).slice(0, 1), ...wording.nextSteps],
  };
}
