// Which stretches of log keep their text. Memory is bounded, and a hang may be declared after its lines have gone by.

import { platform } from "#platform";
import { DAY, type Instant, MINUTE } from "../../base/time.js";
import { PARSED_LINE_BYTES } from "../../input/lines.js";
import { isTrigger } from "../../log-lines/table.js";
import type { Capture } from "../../model/capture.js";
import type { LogStretch } from "../../model/log-stretch.js";

const MIB = 2 ** 20;
/** A stretch ends with the line that passes this. */
export const STRETCH_BYTES = 128 * 1024;
/** Leaves room for that line as a log has it. As JSON it may need a larger slab. */
const SLAB_BYTES = STRETCH_BYTES + PARSED_LINE_BYTES;
const LATEST_BYTES = 4 * MIB;
/** Of older text: as it is where the input can be read again for more, and packed where it cannot. */
const OLDER_BYTES = { rereadable: 4 * MIB, stream: 192 * MIB };
const MINUTES_BEFORE_HANG = 6;
const MINUTES_AFTER_HANG = 1;
const MINUTES_A_DAY = DAY / MINUTE;

export interface StretchStore {
  /** Room for the text of the next stretch. */
  slab(): Uint8Array;
  /** Takes a finished stretch, and the slab back. */
  add(stretch: LogStretch, slab: Uint8Array, capture: Capture): void;
}

/** Clocks are not aligned yet, and a log's time has no year. */
function minuteOfDay({ ms }: Instant): number {
  return Math.floor(ms / MINUTE) % MINUTES_A_DAY;
}

function copyOf(text: Uint8Array): () => Uint8Array {
  const copy = text.slice();
  return () => copy;
}

/** Keeps the latest text, and of what is older the kernel's and that near a hang. Slabs are used again, to spare the collector. */
export class BoundedStore implements StretchStore {
  private readonly free: Uint8Array[] = [];
  private readonly latest: { stretch: LogStretch; slab: Uint8Array | null }[] = [];
  private latestBytes = 0;
  private olderBytes = 0;
  private readonly minutesOfHangs = new Set<number>();
  private readonly seen = { events: 0, traceSets: 0 };

  constructor(private readonly input: keyof typeof OLDER_BYTES) {}

  slab(): Uint8Array {
    return this.free.pop() ?? new Uint8Array(SLAB_BYTES);
  }

  add(stretch: LogStretch, slab: Uint8Array, capture: Capture): void {
    const text = slab.subarray(0, stretch.bytes);
    const isFull = stretch.bytes >= STRETCH_BYTES;
    stretch.text = isFull ? () => text : copyOf(text);
    if (!isFull) this.free.push(slab);
    this.latest.push({ stretch, slab: isFull ? slab : null });
    this.latestBytes += stretch.bytes;
    for (let oldest = this.latest[0]; oldest && this.latestBytes > LATEST_BYTES; oldest = this.latest[0]) {
      this.latest.shift();
      this.latestBytes -= oldest.stretch.bytes;
      this.retire(oldest.stretch, capture);
      if (oldest.slab) this.free.push(oldest.slab);
    }
  }

  private retire(stretch: LogStretch, capture: Capture): void {
    const hasRoom = this.olderBytes + stretch.bytes <= OLDER_BYTES[this.input];
    const text = hasRoom && this.mayBearOnHang(stretch, capture) ? stretch.text?.() : undefined;
    this.olderBytes += text?.length ?? 0;
    stretch.text = text ? (this.input === "stream" ? platform.pack : copyOf)(text) : null;
  }

  private mayBearOnHang({ marks, bytes }: LogStretch, capture: Capture): boolean {
    // A short stretch is the end of a log, and logs are taken soon after a hang.
    if (bytes < STRETCH_BYTES) return true;
    this.noteHangs(capture);
    return marks.some(({ printed }) => printed.clock === "uptime" || this.minutesOfHangs.has(minuteOfDay(printed)));
  }

  private noteHangs({ events, traceSets }: Capture): void {
    if (events.length === this.seen.events && traceSets.length === this.seen.traceSets) return;
    const times = [
      ...events.slice(this.seen.events).flatMap((event) => (isTrigger(event) && event.time) || []),
      ...traceSets.slice(this.seen.traceSets).flatMap(({ dumps }) => dumps[0]?.time ?? []),
    ];
    Object.assign(this.seen, { events: events.length, traceSets: traceSets.length });
    for (const minute of new Set(times.map(minuteOfDay)))
      for (let offset = -MINUTES_BEFORE_HANG; offset <= MINUTES_AFTER_HANG; offset++)
        this.minutesOfHangs.add((minute + offset + MINUTES_A_DAY) % MINUTES_A_DAY);
  }
}

/** Ends a second reading, once it has all that it came for. */
export class AllFound extends Error {}

/** For a second reading, which finds the same stretches as the first. It keeps the text of the wanted ones. */
export class ChosenStore implements StretchStore {
  readonly texts = new Map<LogStretch, () => Uint8Array>();
  private readonly onlySlab = new Uint8Array(SLAB_BYTES);
  private readonly wanted: Map<string, LogStretch>;

  constructor(wanted: readonly LogStretch[]) {
    this.wanted = new Map(wanted.map((stretch) => [`${stretch.first} ${stretch.file}`, stretch]));
  }

  slab(): Uint8Array {
    return this.onlySlab;
  }

  add({ first, file, bytes }: LogStretch, slab: Uint8Array): void {
    const wanted = this.wanted.get(`${first} ${file}`);
    if (wanted) this.texts.set(wanted, platform.pack(slab.subarray(0, bytes)));
    if (this.texts.size === this.wanted.size) throw new AllFound();
  }
}
