/**
 * `local` is the device's wall clock, counted as if it were UTC. `yearless` is the same in a stand-in year.
 * `epoch` is true UTC, and `uptime` counts from boot. Instants on different clocks cannot be compared.
 */
export type Clock = "local" | "yearless" | "epoch" | "uptime";

export interface Instant {
  ms: number;
  clock: Clock;
  /** Whether the input gave fractions of a second. */
  precise: boolean;
  /** The zone printed beside the time, as ms east of UTC. */
  zoneMs?: number;
}

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const DAY = 24 * 60 * MINUTE;
/** A leap year, so that a yearless 02-29 exists. */
export const STAND_IN_YEAR = 2000;

const WALL_TIME =
  /^(?:(\d{4})-)?(\d\d)-(\d\d)[ T-]+(\d\d)[:-](\d\d)[:-](\d\d)(?:[.,-](\d+))?(?: ?([+-])(\d\d):?(\d\d))?/;

/** Reads the wall-clock forms of logcat, traces headers, dropbox and file names. */
export function parseWallTime(text: string): Instant | null {
  const match = WALL_TIME.exec(text);
  if (!match) return null;
  const [, year, month, day, hour, minute, second, fraction, sign, zoneHours, zoneMinutes] = match;
  const wholeSeconds = Date.UTC(
    Number(year ?? STAND_IN_YEAR),
    Number(month) - 1,
    Number(day),
    Number(hour),
    Number(minute),
    Number(second),
  );
  const instant: Instant = {
    ms: wholeSeconds + Number((fraction ?? "").slice(0, 3).padEnd(3, "0")),
    clock: year ? "local" : "yearless",
    precise: fraction !== undefined,
  };
  if (sign) instant.zoneMs = Number(`${sign}1`) * (Number(zoneHours) * 60 + Number(zoneMinutes)) * MINUTE;
  return instant;
}

/** Seconds with no date are an epoch time from 1973 on, and an uptime below that. */
export function fromSeconds(seconds: number): Instant | null {
  if (!(seconds < 1e11)) return null;
  return { ms: Math.round(seconds * SECOND), clock: seconds >= 1e8 ? "epoch" : "uptime", precise: true };
}

/** Milliseconds from one instant to another; null if either is unknown or their clocks differ. */
export function elapsed(from: Instant | null | undefined, to: Instant | null | undefined): number | null {
  return from && to && from.clock === to.clock ? to.ms - from.ms : null;
}

/** For sorting and searching things of one clock. One with no time comes first. */
export function msOf({ time }: { time: Instant | null }): number {
  return time?.ms ?? 0;
}

export function isWithin(gapMs: number | null, least: number, most: number): boolean {
  return gapMs !== null && gapMs >= least && gapMs <= most;
}

export function shifted(instant: Instant, byMs: number): Instant {
  return { ...instant, ms: instant.ms + Math.round(byMs) };
}

export function formatInstant(instant: Instant | null | undefined): string | null {
  if (!instant) return null;
  if (instant.clock === "uptime") return `uptime ${(instant.ms / SECOND).toFixed(3)}`;
  const date = new Date(instant.ms);
  if (Number.isNaN(date.getTime())) return null;
  const text = date.toISOString().slice(instant.clock === "yearless" ? 5 : 0, instant.precise ? 23 : 19);
  return instant.clock === "epoch" ? `${text}Z` : text;
}

/** A formatted time without its date. */
export function timeOfDay(time: string): string {
  return time.replace(/^.*T/, "");
}

/** A stretch of time in ms from some instant, negative before it. Both ends are included. */
export class TimeSpan {
  constructor(
    readonly fromMs: number,
    readonly toMs: number,
  ) {}

  contains(ms: number | null): boolean {
    return isWithin(ms, this.fromMs, this.toMs);
  }

  /** How long the two have in common; negative if they are apart. */
  overlapMs(other: TimeSpan): number {
    return Math.min(this.toMs, other.toMs) - Math.max(this.fromMs, other.fromMs);
  }

  padded(beforeMs: number, afterMs: number): TimeSpan {
    return new TimeSpan(this.fromMs - beforeMs, this.toMs + afterMs);
  }
}
