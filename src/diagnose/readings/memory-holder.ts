// The process that held the memory, where one stands out.

import { groupBy, maxBy } from "../../base/collections.js";
import type { HangEvidence } from "../../episodes/hang-evidence.js";
import { LINGERING_MS } from "../../episodes/hang-span.js";
import type { LogEvent, Remark } from "../../model/log.js";
import { hangAge } from "./age.js";

const MIB_IN_KB = 1024;
/** A large app on a healthy device has some hundreds of MB. */
const LEAST_KB = 400 * MIB_IN_KB;
const LEAST_ALONE_KB = 1024 * MIB_IN_KB;
const TIMES_THE_NEXT = 2;
/** Only for comparing: some devices have larger pages. */
const PAGE_KB = 4;

export interface MemoryHolder {
  at: LogEvent | Remark;
  name: string;
  kb: number;
}

function sizeIn(at: LogEvent | Remark): MemoryHolder[] {
  const { name, kb, swapKb = 0, bytes, pages } = at.fields;
  const own = kb ? Number(kb.replaceAll(",", "")) : pages ? Number(pages) * PAGE_KB : Number(bytes) / 1024;
  return name ? [{ at, name, kb: own + Number(swapKb) }] : [];
}

/** Of lines that give sizes, the largest, unless another process has nearly as much. */
export function holderAmong(lines: readonly (LogEvent | Remark)[]): MemoryHolder | undefined {
  const [first, next] = [...groupBy(lines.flatMap(sizeIn), ({ name }) => name).values()]
    .flatMap((own) => maxBy(own, ({ kb }) => kb) ?? [])
    .sort((a, b) => b.kb - a.kb);
  const leastKb = next ? Math.max(LEAST_KB, next.kb * TIMES_THE_NEXT) : LEAST_ALONE_KB;
  return first && first.kb >= leastKb ? first : undefined;
}

/** A leak outlasts a hang, so a bugreport soon after may still show it. A listing by itself has no date. */
function listedSizes(evidence: HangEvidence): Remark[] {
  const { capture, remarks } = evidence.whole;
  return remarks.all("memory-holder").filter(({ file }) => {
    const report = capture.bugreports.find((each) => each.file === file);
    return !report || evidence.span.during.padded(0, LINGERING_MS).contains(evidence.offsetOf(report));
  });
}

export function memoryHolder(evidence: HangEvidence): MemoryHolder | undefined {
  const logged = [...evidence.lines("low-memory"), ...evidence.lines("memory-size")];
  return holderAmong(logged) ?? (hangAge(evidence).earlierBoot ? undefined : holderAmong(listedSizes(evidence)));
}
