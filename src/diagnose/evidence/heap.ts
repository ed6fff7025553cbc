import { SECOND } from "../../base/time.js";
import type { ProcessDump } from "../../model/dump.js";
import type { Remark } from "../../model/log.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";

const UNIT_BYTES: Record<string, number> = { "": 1, K: 2 ** 10, M: 2 ** 20, G: 2 ** 30 };
/** With less than this of its limit left, nearly every allocation starts a collection. */
const FULL_SHARE = 0.05;
/** A paste may have its heap figures after its last thread. */
const LINES_BELOW = 40;

export interface HeapReading {
  isFull: boolean;
  /** Whether the figures show room to spare. False also where there are none. */
  hasRoom: boolean;
  says: string;
  evidence: Evidence[];
}

function bytesOf({ fields }: Remark): number {
  return Number(fields.amount) * (UNIT_BYTES[fields.unit ?? ""] ?? 1);
}

export function readHeap({ remarks, log, episode }: Facts, dump: ProcessDump): HeapReading {
  const span = { ...dump.span, last: dump.span.last + (dump.isPartial ? LINES_BELOW : 0) };
  const [heap, room, limit] = (["heap", "heap-room", "heap-limit"] as const).map(
    (kind) => remarks.within(kind, span)[0],
  );
  const logged =
    dump.pid === null
      ? undefined
      : log
          .around(episode, { kind: "heap-exhausted", pid: dump.pid, beforeMs: 30 * SECOND, afterMs: 10 * SECOND })
          .at(-1);
  const share = room && limit ? bytesOf(room) / bytesOf(limit) : null;
  const isFull = share === null ? logged !== undefined : share <= FULL_SHARE;
  const use = heap
    ? `${heap.fields.used} of ${limit ? `${limit.fields.amount}${limit.fields.unit}B` : heap.fields.size} in use`
    : null;
  const state = isFull ? "The Java heap is full" : share === null ? null : "The Java heap is not at its limit";
  return {
    isFull,
    hasRoom: share !== null && !isFull,
    says: state ? `${state}${use ? `, with ${use}` : ""}.` : use ? `The Java heap has ${use}.` : "",
    evidence: [
      ...(heap && use ? [evidenceAt(heap, `the heap has ${use}`)] : []),
      ...(room ? [evidenceAt(room, "what is left before an OutOfMemoryError")] : []),
      ...(limit && share !== null ? [evidenceAt(limit, "the heap's limit")] : []),
      ...(logged && isFull ? [evidenceAt(logged, "the runtime logged the heap at its limit")] : []),
    ],
  };
}
