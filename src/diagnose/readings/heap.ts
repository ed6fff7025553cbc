import type { HangEvidence } from "../../episodes/hang-evidence.js";
import type { ProcessDump } from "../../model/dump.js";
import type { Remark } from "../../model/log.js";
import { lastOf, type Sign } from "../signs.js";

const UNIT_BYTES: Record<string, number> = { "": 1, K: 2 ** 10, M: 2 ** 20, G: 2 ** 30 };
/** With less than this of its limit left, nearly every allocation starts a collection. */
const FULL_SHARE = 0.05;
/** A paste may have its heap figures after its last thread. */
const LINES_BELOW = 40;

export interface HeapReading {
  /** `unknown` where there are no figures to go by. */
  state: "full" | "roomy" | "unknown";
  /** As printed, such as `180MB`. */
  use: { used: string; of: string } | undefined;
  signs: Sign[];
}

function bytesOf({ fields }: Remark): number {
  return Number(fields.amount) * (UNIT_BYTES[fields.unit ?? ""] ?? 1);
}

export function readHeap(evidence: HangEvidence, dump: ProcessDump): HeapReading {
  const span = { ...dump.span, last: dump.span.last + (dump.isPartial ? LINES_BELOW : 0) };
  const [heap, room, limit] = (["heap", "heap-room", "heap-limit"] as const).map(
    (kind) => evidence.whole.remarks.within(kind, span)[0],
  );
  const logged = dump.pid === null ? [] : lastOf(evidence.lines("heap-exhausted", { pid: dump.pid }));
  const share = room && limit ? bytesOf(room) / bytesOf(limit) : null;
  const isFull = share === null ? logged.length > 0 : share <= FULL_SHARE;
  const { used, size } = heap?.fields ?? {};
  const of = limit ? [limit.fields.amount, limit.fields.unit, "B"].join("") : size;
  return {
    state: isFull ? "full" : share === null ? "unknown" : "roomy",
    use: used && of ? { used, of } : undefined,
    signs: [
      ...[heap, room, share !== null && limit].flatMap((at): Sign[] => (at ? [{ is: "remark", at }] : [])),
      ...(isFull ? logged : []),
    ],
  };
}
