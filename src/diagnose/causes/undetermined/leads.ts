// Without a root these prove nothing, but they say where to look.

import { MINUTE } from "../../../base/time.js";
import { type Evidence, evidenceAt } from "../../../report/evidence.js";
import { waitedMs } from "../../evidence/anr-reasons.js";
import { exhaustedSwap, lowMemoryKills, pagingTasks, storageErrors } from "../../evidence/device-faults.js";
import { otherAnrs } from "../../evidence/lifetime.js";
import type { Facts } from "../../facts.js";

interface Lead {
  sign: string;
  evidence: Evidence[];
  step?: string;
}

/** Two seconds at 120 Hz. Fewer are ordinary jank. */
const MANY_FRAMES = 240;

/** Signs of trouble on the whole device, those that cause the others first. */
export function deviceLeads(facts: Facts): Lead[] {
  const { pressure } = facts;
  const kills = lowMemoryKills(facts);
  const memory = [...pressure.memory, ...exhaustedSwap(facts), ...(kills.areMany ? kills.evidence : [])];
  const hog = pressure.cpu.length > 0 && pressure.hog;
  const leads: Lead[] = [
    {
      sign: "storage errors",
      evidence: storageErrors(facts),
      step: "Start with the storage errors: while they last, any IO can hang.",
    },
    {
      sign: "memory pressure",
      evidence: memory.length > 0 ? [...memory, ...pagingTasks(facts)] : [],
      step: "Start with the memory pressure: find the process or driver whose memory grew.",
    },
    {
      sign: "CPU pressure",
      evidence: [...pressure.cpu, ...(hog ? [hog.proof] : [])],
      step: `Start with the CPU pressure: find ${hog ? `why ${hog.name} used so much` : "what was running"}.`,
    },
    {
      sign: "IO pressure",
      evidence: pressure.io,
      step: "Start with the IO pressure: find what was reading or writing so much, and whether storage is nearly full.",
    },
    { sign: "ANRs in other processes", evidence: otherAnrs(facts) },
    { sign: "a Watchdog that itself ran late", evidence: facts.lateness ? [facts.lateness] : [] },
  ];
  return leads.filter(({ evidence }) => evidence.length > 0);
}

/** Choreographer counts the frames when main gets to draw again. */
export function skippedFrames({ episode, log }: Facts): { says: string; evidence: Evidence[] } | undefined {
  if (episode.kind !== "anr" || episode.pid === null) return undefined;
  const line = log
    .around(episode, { kind: "skipped-frames", pid: episode.pid, beforeMs: waitedMs(episode), afterMs: MINUTE })
    .find(({ detail, tid }) => Number(detail) >= MANY_FRAMES && (tid ?? episode.pid) === episode.pid);
  return (
    line && {
      says: `Around the ANR, main logged ${line.detail} skipped frames, so it was held up for seconds and then went on.`,
      evidence: [evidenceAt(line, `main skipped ${line.detail} frames`)],
    }
  );
}
