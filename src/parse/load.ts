// The load line, PSI blocks and CPU table of an ANR report or a dropbox entry.
//
//   Load: 38.41 / 29.7 / 16.02
//   ----- Output from /proc/pressure/memory -----
//   some avg10=0.50 avg60=0.47 avg300=0.21 total=14006448
//   CPU usage from 31000ms to 0ms ago:
//     97% 7710/stress: 96% user + 1% kernel
//   100% TOTAL: 96% user + 4% kernel

import type { ProcessCpu, SystemLoad } from "../model/load.js";
import { shownTime } from "../model/log.js";
import { type Quote, quoteOf } from "../model/source.js";

const AVERAGE = /^Load: ?(\d+(?:[.,]\d+)?) ?\//i;
/** A dump's heading, the command that someone ran, or the path that grep puts before each line. */
const RESOURCES = /(?<=\/proc\/pressure\/)\w+/g;
const PRESSURE = /^(?:\/proc\/pressure\/\w+:)?(some|full) avg10=([\d.]+) avg60=[\d.]+/;
const TABLE = /^CPU *usage *from/i;
const PROCESS = /^[+-]? ?(\d+(?:[.,]\d+)?)% *(\d{1,9})\/(.{1,200}?): *[\d.,]+% *user/i;
const TOTAL = /^(\d+(?:[.,]\d+)?)% *TOTAL:/i;
const REST_OF_ROW = /^(?:\d+\/|TOTAL|(?:\+ )?(?:[\d.,]+%(?: |$))?(?:user|kernel|iowait|irq|softirq|$))/;
const FROZEN = /^Frozen: .{0,24}true/;
export const MOST_PROCESSES = 20;
/** Busy rows are kept, so that an excerpt still has a busy main thread's process above it. */
const BUSY_PERCENT = 50;
const MOST_THREAD_ROWS = 2000;

function decimal(text: string | undefined): number {
  const value = Number((text ?? "0").replace(",", "."));
  return Number.isFinite(value) ? value : 0;
}

function iowaitIn(totals: string): number {
  return decimal(/[ +]([\d.,]{1,6})% *iowait/i.exec(totals)?.[1]);
}

function cpuRow(quote: Quote, [, percent, pid, name = ""]: RegExpExecArray): ProcessCpu {
  return { ...quote, percent: decimal(percent), pid: Number(pid), name };
}

export function newLoad(): SystemLoad {
  return { average: null, pressure: [], processes: [], total: null, mainThreads: [], frozen: null, lines: [] };
}

export class LoadReader {
  private readonly read = newLoad();
  private resource = "";
  /** Those that were named, and whose lines are still to come. Each starts with its `some` line. */
  private namedResources: string[] = [];
  /** The last row of a CPU table. */
  private row: { at: Quote; content: string; lastLine: number; isTaken: boolean } | null = null;
  private tables = 0;
  private totals = 0;
  private readonly seenIds = new Set<number>();

  get isComplete(): boolean {
    return this.totals > 1 || this.tables > 2;
  }

  get load(): SystemLoad | null {
    return this.read.lines.length > 0 ? this.read : null;
  }

  /** Takes a line that may be the rest of a row that was wrapped. Returns whether it was. */
  addFold(at: Quote, content: string): boolean {
    const { row } = this;
    if (!row || at.line - row.lastLine > 1 || !REST_OF_ROW.test(content)) return false;
    // The next line of a log may start with a number too.
    if (shownTime({ ...at, text: content })) return false;
    row.content += ` ${content}`;
    row.lastLine = at.line;
    if (this.read.total?.line === row.at.line) this.read.total.iowait = iowaitIn(row.content);
    else row.isTaken ||= this.add(row.at, row.content);
    this.row = row;
    return true;
  }

  /** Returns whether the line was one of its own. */
  add(at: Quote, content: string): boolean {
    const isTaken = this.take(quoteOf(at), content);
    this.row = /^[+-]? ?\d/.test(content) ? { at, content, lastLine: at.line, isTaken } : null;
    if (!isTaken) return false;
    if (this.read.lines.length < 4 * MOST_PROCESSES) this.read.lines.push(quoteOf(at));
    return true;
  }

  private take(quote: Quote, content: string): boolean {
    const { read } = this;
    const average = AVERAGE.exec(content);
    if (average) read.average ??= { ...quote, oneMinute: decimal(average[1]) };
    const resource = content.startsWith("----- End") ? null : content.match(RESOURCES);
    const pressure = PRESSURE.exec(content);
    if (resource) this.namedResources = resource;
    if (pressure?.[1] === "some") this.resource = this.namedResources.shift() ?? "";
    else if (pressure) this.resource ||= this.namedResources.shift() ?? "";
    else if (resource) this.resource = "";
    if (pressure && this.resource && read.pressure.length < 6) {
      const scope = pressure[1] === "some" ? "some" : "full";
      read.pressure.push({
        ...quote,
        resource: this.resource,
        scope,
        avg10: decimal(pressure[2]),
      });
    }
    const isTable = TABLE.test(content);
    if (isTable) this.tables++;
    const isFrozen = FROZEN.test(content);
    if (isFrozen) read.frozen = quote;
    if (average || resource || pressure || isTable || isFrozen) return true;
    const process = PROCESS.exec(content);
    if (TOTAL.test(content)) this.totals++;
    if (read.total !== null || this.tables > 1) return process !== null && this.takeThread(quote, process);
    // A paste may have only the second table, which lists threads. Nothing else gives an id twice.
    if (process && read.processes.at(-1)?.pid === Number(process[2])) {
      this.seenIds.add(Number(process[2]));
      return this.takeThread(quote, process);
    }
    if (process && read.processes.length < MOST_PROCESSES) {
      read.processes.push(cpuRow(quote, process));
      return true;
    }
    const total = TOTAL.exec(content);
    if (total)
      read.total = {
        ...quote,
        percent: decimal(total[1]),
        iowait: iowaitIn(content),
      };
    return total !== null;
  }

  /** A process's row is followed by its threads', among which the main thread has the same id. */
  private takeThread(quote: Quote, match: RegExpExecArray): boolean {
    const row = cpuRow(quote, match);
    const isMain = this.seenIds.has(row.pid) && this.read.mainThreads.length < MOST_PROCESSES;
    if (isMain) this.read.mainThreads.push(row);
    if (this.seenIds.size < MOST_THREAD_ROWS) this.seenIds.add(row.pid);
    return isMain || row.percent >= BUSY_PERCENT;
  }
}

/** Matches the start of every line that a LoadReader may take. */
export const LOAD_LINE =
  /^(?:Load: ?\d|Frozen: |----- Output from |(?:\/proc\/pressure\/\w+:)?(?:some|full) avg10=|.{0,80}\bcat \/proc\/pressure\/|CPU *usage *from|[+-]? ?\d[\d.,]{0,6}%(?: |$|\d+\/|TOTAL))/i;
