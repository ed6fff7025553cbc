// Without a root these prove nothing, but they say where to look.

import { mainThreadOf, processLabelOf } from "../../android/threads.js";
import { listOf, sentences } from "../../base/wording.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";
import { lastOf, type Sign } from "../signs.js";
import { quoted } from "./signs.js";
import { delayNotes } from "./traces-of-delay.js";
import type { Wording } from "./wording.js";

/** Where a healthy daemon's main thread sleeps. */
const ORDINARY_CHANNEL =
  /binder|poll|select|futex|sigtimedwait|sigsuspend|nanosleep|pause|do_wait|pipe_|skb|unix_|accept|sk_wait|inotify/;

/** Signs of trouble on the whole device, those that cause the others first. */
function strains({ device, evidence }: Facts): { name: string; signs: Sign[]; step?: string }[] {
  const { hog } = device;
  const memory = [...device.memory, ...device.memoryLines];
  return [
    {
      name: "storage errors",
      signs: device.storageErrors,
      step: "Start with the storage errors: while they last, any IO can hang.",
    },
    {
      name: "memory pressure",
      // Every device pages now and then, so that supports other signs and is none by itself.
      signs: memory.length > 0 ? [...memory, ...lastOf(evidence.lines("paging"))] : [],
      step: "Start with the memory pressure: find the process or driver whose memory grew.",
    },
    {
      name: "CPU pressure",
      signs: [...device.cpu, ...(hog ? [hog] : [])],
      step: `Start with the CPU pressure: find ${hog ? `why ${hog.name} used so much` : "what was running"}.`,
    },
    {
      name: "IO pressure",
      signs: device.io,
      step: "Start with the IO pressure: find what was reading or writing so much, and whether storage is nearly full.",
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
  return {
    ...wording,
    summary: sentences(
      wording.summary,
      ...delays.map(({ says }) => says),
      found.length > 0 &&
        `The device also shows ${listOf(found.map(({ name }) => name))}, so the cause may lie outside this process.`,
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
