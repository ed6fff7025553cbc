// Whether a kernel stack is of the same moment as a dump or a hang. The kernel's clock is rarely the log's.

import { groupBy, isPresent } from "../base/collections.js";
import { elapsed, type Instant, isWithin, MINUTE, msOf, SECOND } from "../base/time.js";
import { isTrigger, type LogEventKind } from "../log-lines/table.js";
import type { Capture } from "../model/capture.js";
import type { KernelTask, ProcessDump } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";

/** When something was seen in a process, on each clock that the input gives. */
export interface Seen {
  pid: number | null;
  times: readonly Instant[];
}

/** What places a task, or any line of the kernel's. */
export interface KernelSighting extends Pick<KernelTask, "time" | "previousBoot" | "isHung" | "logEnd"> {
  header: { file: string };
}

/** sysrq runs within this of the final dump; the hung-task detector may speak this much later or earlier. */
const SAME_MOMENT_MS = 2 * MINUTE;
/** This near to a dump or a line of its process, the device has not rebooted and has hardly slept. */
const SAME_BOOT_MS = 15 * MINUTE;
/** dumpstate reads the kernel log some minutes after it prints its own time. */
const BUGREPORT_RUNS_MS = 10 * MINUTE;
/** Logs are taken soon after a hang, so a report from longer before the end of the log is of something else. */
const STALE_REPORT_MS = 30 * MINUTE;
/** From OVERDUE to its own kill line. */
const SAME_KILL_MS = 40 * SECOND;
const MOST_COUNTED = 64;

function inTimeOrder<Item extends { time: Instant | null }>(items: readonly Item[]): Item[] {
  return items.filter(({ time }) => time).sort((a, b) => msOf(a) - msOf(b));
}

function isNear({ times }: Seen, time: Instant | null): boolean {
  return times.some((own) => isWithin(elapsed(own, time), -SAME_BOOT_MS, SAME_BOOT_MS));
}

export class KernelMoments {
  /** Dumps with both a wall time and an uptime. */
  private readonly anchors: Map<number | null, ProcessDump[]>;
  private readonly beforeReboot: Map<number | null, LogEvent[]>;
  private readonly sysrqs: Map<string, LogEvent[]>;
  private readonly timeouts: LogEvent[][];
  private readonly reportTime: Instant | null;

  constructor({ traceSets, events, bugreports }: Capture) {
    const ofKind = (kind: LogEventKind): LogEvent[] => inTimeOrder(events.filter((event) => event.kind === kind));
    const anchors = traceSets.flatMap(({ dumps }) => dumps.filter(({ time, uptimeMs }) => time && uptimeMs));
    this.anchors = groupBy(anchors, ({ pid }) => pid);
    this.beforeReboot = groupBy(
      events.filter((event) => event.previousBoot && isTrigger(event)),
      (event) => event.anr?.pid ?? event.pid,
    );
    this.sysrqs = groupBy(ofKind("blocked-state"), ({ file, previousBoot = false }) => `${previousBoot} ${file}`);
    this.timeouts = [ofKind("overdue"), ofKind("kill")];
    this.reportTime = bugreports.find(({ time }) => time)?.time ?? null;
  }

  /** Milliseconds from what was seen to the task; null if no clock joins them. */
  gap(task: KernelSighting, seen: Seen): number | null {
    const direct = seen.times.map((time) => elapsed(time, task.time)).find(isPresent);
    if (direct !== undefined || task.time?.clock !== "uptime") return direct ?? null;
    const anchor = this.anchors
      .get(seen.pid)
      ?.slice(-MOST_COUNTED)
      .find(({ time }) => isNear(seen, time));
    const sinceAnchor = seen.times.map((time) => elapsed(anchor?.time, time)).find(isPresent);
    return sinceAnchor === undefined ? null : task.time.ms - (anchor?.uptimeMs ?? 0) - sinceAnchor;
  }

  /** With no clock that joins them, it says only that nothing speaks against it. */
  mayShow(task: KernelSighting, seen: Seen): boolean {
    const isBeforeReboot = (this.beforeReboot.get(seen.pid) ?? [])
      .slice(-MOST_COUNTED)
      .some(({ time }) => seen.times.length === 0 || isNear(seen, time));
    if (isBeforeReboot && !task.previousBoot) return false;
    const gap = this.gap(task, seen);
    if (gap !== null) return Math.abs(gap) <= SAME_MOMENT_MS;
    return task.previousBoot === isBeforeReboot && !this.isSuperseded(task, seen) && !this.isTooOld(task, seen);
  }

  private sysrqsOf({ header, previousBoot }: KernelSighting): LogEvent[] {
    return this.sysrqs.get(`${previousBoot} ${header.file}`) ?? [];
  }

  /** The Watchdog runs sysrq at each OVERDUE. One that no later OVERDUE accounts for is this hang's, and lacks the task. */
  private isSuperseded(task: KernelSighting, seen: Seen): boolean {
    const laterSysrqs = this.sysrqsOf(task)
      .slice(-MOST_COUNTED)
      .filter(({ time }) => (elapsed(task.time, time) ?? 0) > SAME_MOMENT_MS);
    const isLater = ({ time, previousBoot = false }: LogEvent): boolean =>
      previousBoot === task.previousBoot && seen.times.some((own) => (elapsed(own, time) ?? 0) > SAME_KILL_MS);
    return this.timeouts.every((lines) => lines.slice(-MOST_COUNTED).filter(isLater).length < laterSysrqs.length);
  }

  /** The kernel's clock stops in sleep, so it never counts more since the hang than the wall clock does. */
  private isTooOld(task: KernelSighting, seen: Seen): boolean {
    const ageMs = elapsed(task.time, task.logEnd) ?? 0;
    const sinceHangMs = seen.times.map((time) => elapsed(time, this.reportTime)).find(isPresent);
    if (sinceHangMs !== undefined) return ageMs > Math.max(0, sinceHangMs) + BUGREPORT_RUNS_MS;
    return task.isHung && ageMs > STALE_REPORT_MS;
  }
}
