// The lines of all logs that are of one hang's time. The leads, `hangdog log` and the HTML report all read them here.

import { groupBy, isPresent, maxBy, memoize } from "../base/collections.js";
import { type Instant, TimeSpan } from "../base/time.js";
import type { HangEvidence } from "../episodes/hang-evidence.js";
import type { Capture } from "../model/capture.js";
import type { LogStretch } from "../model/log-stretch.js";
import type { LineSieve, LoggedLine } from "../parse/stretches/records.js";
import type { Logs } from "./logs.js";

/** A log passes through one time once for each buffer that was appended to it. More are other boots, or copies. */
const MOST_LAPS = 4;
/** A file of no more lines was cut out by someone who took it to bear on the hang. */
const LONGEST_EXCERPT = 300;
/** The daemons start within this many of a log from boot. */
const BOOT_STRETCHES = 3;
const MOST_BOOT_STRETCHES = 9;

export interface PlacedLine {
  line: LoggedLine;
  /** From the hang; null if no clock joins them. */
  offsetMs: number | null;
  /** Whether it was handed over with the hang: in the same paste, or as a short log beside the only hang. */
  isBeside: boolean;
}

interface Placed {
  stretch: LogStretch;
  /** From the hang to its nearest time; infinite if no clock joins them. */
  distanceMs: number;
}

const excerpts = memoize(
  ({ sources }: Capture) => new Set(sources.filter(({ lines }) => lines <= LONGEST_EXCERPT).map(({ file }) => file)),
);

/** The last uptime of each kernel log. */
const logEnds = memoize((stretches: readonly LogStretch[]) => {
  const ends = new Map<string, Instant>();
  for (const stretch of stretches) {
    const last = lastUptimeOf(stretch);
    if (last) ends.set(logOf(stretch), last);
  }
  return ends;
});

/** A log whose clock goes back may hold several boots, and the pids of another say nothing. */
const logStarts = memoize((stretches: readonly LogStretch[]) =>
  [...groupBy(stretches, logOf).values()]
    .filter((own) => own.every(({ lap }) => lap === own[0]?.lap))
    .flatMap((own) => own.slice(0, BOOT_STRETCHES))
    .slice(0, MOST_BOOT_STRETCHES),
);

function logOf({ file, log }: LogStretch): string {
  return `${log} ${file}`;
}

function lastUptimeOf({ marks }: LogStretch): Instant | undefined {
  return maxBy(
    marks.map(({ aligned }) => aligned).filter(({ clock }) => clock === "uptime"),
    ({ ms }) => ms,
  );
}

export class HangLog {
  /** In the order of the input. */
  readonly stretches: LogStretch[];
  /** Whether the span has more text than was allowed, so that its furthest parts are left out. */
  readonly isCut: boolean;
  /** Whether some log passes through the span more often than was allowed. */
  readonly hasMoreLaps: boolean;

  /** `isOnlyHang` says that the capture has no other, to which a log with no common clock might belong. */
  constructor(
    private readonly logs: Logs,
    private readonly evidence: HangEvidence,
    readonly span: TimeSpan,
    private readonly options: { mostBytes: number; isOnlyHang: boolean },
  ) {
    const placed = logs.stretches.flatMap((stretch) => this.place(stretch) ?? []);
    const wanted = [...groupBy(placed, ({ stretch }) => logOf(stretch)).values()].flatMap((own) =>
      this.nearestLaps(own),
    );
    let bytes = 0;
    const fitting = new Set(
      wanted
        .toSorted((a, b) =>
          a.distanceMs === b.distanceMs ? b.stretch.first - a.stretch.first : a.distanceMs - b.distanceMs,
        )
        .filter(({ stretch }) => {
          bytes += stretch.bytes;
          return bytes <= options.mostBytes;
        }),
    );
    this.stretches = wanted.filter((each) => fitting.has(each)).map(({ stretch }) => stretch);
    this.hasMoreLaps = wanted.length < placed.length;
    this.isCut = fitting.size < wanted.length;
  }

  get bytes(): number {
    return this.stretches.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** The stretches whose text is gone, as that of a long stream may be. */
  get lost(): LogStretch[] {
    return this.stretches.filter((stretch) => !this.logs.has(stretch));
  }

  /** Whether all of the span can be searched, so that the lack of a line means something. */
  get isWhole(): boolean {
    return !this.isCut && !this.hasMoreLaps && this.lost.length === 0;
  }

  /** From the hang to where the log that holds this line starts, or the span if that is later. */
  startMsOf({ file, isKernel }: LoggedLine): number {
    const offsets = this.stretches
      .filter((stretch) => stretch.file === file && stretch.isKernel === isKernel)
      .flatMap(({ marks }) => marks.flatMap(({ aligned }) => this.evidence.offsetOf({ time: aligned }) ?? []));
    return Math.max(this.span.fromMs, Math.min(...offsets));
  }

  /** In the order of the input. A line that several logs hold comes once. */
  *lines(sieve?: LineSieve): Generator<PlacedLine> {
    const { evidence, span } = this;
    const firstSeenIn = new Map<string, string>();
    for (const stretch of this.stretches) {
      const source = `${stretch.lap} ${logOf(stretch)}`;
      const mayBeBeside = this.isBeside(stretch);
      for (const line of this.logs.linesOf(stretch, sieve)) {
        const offsetMs = evidence.offsetOf(line);
        if (offsetMs !== null && !span.contains(offsetMs)) continue;
        const isBeside = mayBeBeside && this.isBeside({ file: line.file, first: line.line, last: line.line });
        if (offsetMs === null && !isBeside && !(line.isKernel && this.mayBeKernelsAccount(stretch, line.time)))
          continue;
        const key = line.time && `${line.time.ms} ${line.tid ?? line.pid} ${line.message}`;
        if (key && (firstSeenIn.get(key) ?? source) !== source) continue;
        if (key) firstSeenIn.set(key, source);
        yield { line, offsetMs, isBeside };
      }
    }
  }

  /** For lines that say who is who, which a daemon logs as it starts: those of the span and of each log's start, up to the hang. */
  *linesSinceBoot(sieve: LineSieve): Generator<LoggedLine> {
    const starts = logStarts(this.logs.stretches).filter((stretch) => this.isOfSameBoot(stretch));
    for (const stretch of new Set([...starts, ...this.stretches]))
      for (const line of this.logs.linesOf(stretch, sieve))
        if ((this.evidence.offsetOf(line) ?? 0) <= this.span.toMs) yield line;
  }

  private isOfSameBoot(stretch: LogStretch): boolean {
    // Every boot has the same uptimes.
    const isOfLastBoot = this.evidence.episode.events.some(({ previousBoot }) => previousBoot);
    return this.evidence.isOfSameBoot(stretch) && (!stretch.isKernel || stretch.previousBoot === isOfLastBoot);
  }

  private isBeside(lines: Pick<LogStretch, "file" | "first" | "last">): boolean {
    return (
      this.evidence.standsBeside(lines) ||
      (this.options.isOnlyHang && excerpts(this.evidence.whole.capture).has(lines.file))
    );
  }

  private mayBeKernelsAccount(stretch: LogStretch, time: Instant | null | undefined): boolean {
    const logEnd = logEnds(this.logs.stretches).get(logOf(stretch));
    const sighting = { header: stretch, previousBoot: stretch.previousBoot, logEnd, isHung: true };
    return time?.clock === "uptime" && this.evidence.mayBeAtKernelTime({ ...sighting, time });
  }

  private place(stretch: LogStretch): Placed | undefined {
    const { evidence, span } = this;
    const offsets = stretch.marks.map(({ aligned }) => evidence.offsetOf({ time: aligned })).filter(isPresent);
    const own = new TimeSpan(Math.min(...offsets), Math.max(...offsets));
    const overlaps = own.overlapMs(span) >= 0;
    const isElsewhere = !overlaps && offsets.length > 0 && offsets.length === stretch.marks.length;
    if (isElsewhere || !this.isOfSameBoot(stretch)) return undefined;
    if (overlaps) return { stretch, distanceMs: Math.max(0, -own.overlapMs(evidence.span.during)) };
    if (this.isBeside(stretch)) return { stretch, distanceMs: 0 };
    return this.mayBeKernelsAccount(stretch, lastUptimeOf(stretch)) ? { stretch, distanceMs: Infinity } : undefined;
  }

  /** Those nearest to the line that declares the hang, or else the last. */
  private nearestLaps(placed: readonly Placed[]): Placed[] {
    const laps = [...groupBy(placed, ({ stretch }) => stretch.lap).values()];
    const declared = this.evidence.episode.events.find(({ file }) => file === placed[0]?.stretch.file)?.line;
    const distance = ([first]: Placed[]): number => Math.abs((declared ?? 2 ** 40) - (first?.stretch.first ?? 0));
    const nearest = new Set(laps.toSorted((a, b) => distance(a) - distance(b)).slice(0, MOST_LAPS));
    return laps.filter((lap) => nearest.has(lap)).flat();
  }
}
