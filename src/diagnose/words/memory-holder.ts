// Who held the memory. A size shows no growth, so the process is named and not blamed.

import { evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";
import { type MemoryHolder, memoryHolder } from "../readings/memory-holder.js";
import type { Note } from "./wording.js";

function sizeOf(kb: number): string {
  return kb < 2 ** 20 ? `${Math.round(kb / 2 ** 10)} MB` : `${(kb / 2 ** 20).toFixed(1)} GB`;
}

export function heldMemory({ at, name, kb }: MemoryHolder): string {
  if (at.fields.pages) return `${name} had the most memory in the OOM killer's table (${at.fields.pages} pages)`;
  const held = `${name} held ${sizeOf(kb)}`;
  if (at.kind === "memory-holder") return `${held} when dumpsys meminfo was taken`;
  if (at.kind === "low-memory") return `${held} when lmkd killed it`;
  return at.fields.bytes ? held : `${held} when the kernel killed it`;
}

/** For a device that is short of memory. `toFind` is what the advice tells its reader to find. */
export function memoryHolderNote({ evidence }: Facts): Note & { toFind: string } {
  const holder = memoryHolder(evidence);
  if (!holder) return { says: "", evidence: [], toFind: "the process or driver whose memory grew" };
  return {
    says: `${heldMemory(holder)}.`,
    evidence: [evidenceAt(holder.at, "the largest process that the input gives a size for")],
    toFind: `why ${holder.name} held so much`,
  };
}
