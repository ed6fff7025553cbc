// The output of top, with or without -H.
//
//   800%cpu 370%user  89%nice 322%sys   7%idle   0%iow   7%irq   4%sirq   0%host
//     TID USER         PR  NI VIRT  RES  SHR S[%CPU] %MEM     TIME+ THREAD          PROCESS
//    4242 u0_a207      20   0  18G 215M 163M R 60.0   5.6   0:08.49 .example.notes  com.example.notes

import { groupBy, maxBy } from "../base/collections.js";
import { baseName } from "../base/wording.js";
import type { ProcessCpu, SystemLoad } from "../model/load.js";
import { type Line, quoteOf } from "../model/source.js";
import type { ImportScope, LineImporter, LineReader } from "./importer.js";
import { MOST_PROCESSES, newLoad } from "./load.js";

const TOTALS = /^(\d+)%cpu .*? (\d+)%idle +(\d+)%iow/;
const HEADER = /^[PT]ID +USER +PR +NI +VIRT +RES +SHR +S[ [] ?%CPU\]? +\[?%MEM\]? +TIME\+ +(?:ARGS|(THREAD) +PROCESS)$/;
const ROW = /^(\d{1,9}) +\S+(?: +\S+){5} +[A-Za-z] +([\d.]+) +[\d.]+ +[\d:.,]+ +(\S.*)/;
const ROW_START = /^\d{1,9} +[a-z]\S* +(?:-?\d{1,3}|RT)(?: |$)/;
const MOST_ROWS = 20_000;

interface TopRow extends ProcessCpu {
  /** With -H, the thread's name; `pid` is then the thread's id. */
  thread: string | null;
}

/** A process's id is its main thread's, which bears a part of its name. Failing that, the first thread has the lowest. */
function processOf(threads: readonly TopRow[]): ProcessCpu {
  const [busiest] = threads as [TopRow];
  const named = threads.filter(({ name, thread }) => thread && name.includes(thread));
  const main = maxBy(named.length > 0 ? named : threads, ({ pid }) => -pid) ?? busiest;
  const percent = Math.round(threads.reduce((sum, row) => sum + row.percent, 0));
  return { ...quoteOf(busiest), pid: main.pid, name: busiest.name, percent };
}

class TopReader implements LineReader {
  private readonly load: SystemLoad = newLoad();
  private readonly rows: TopRow[] = [];
  private table: "none" | "processes" | "threads" | "ended" = "none";

  constructor(private readonly scope: ImportScope) {}

  get isOpen(): boolean {
    return this.table === "processes" || this.table === "threads";
  }

  add(line: Line): boolean {
    if (this.isOpen) return this.addRow(line);
    if (this.table === "ended") return false;
    const [, all, idle, iowait] = (TOTALS.exec(line.content) ?? []).map(Number);
    const header = HEADER.exec(line.content);
    if (header) this.table = header[1] ? "threads" : "processes";
    else if (all) {
      const share = (part = 0): number => Math.round((100 * part) / all);
      this.load.total = { ...quoteOf(line), percent: 100 - share(idle), iowait: share(iowait) };
    } else return false;
    this.load.lines.push(quoteOf(line));
    return true;
  }

  close(): void {
    if (this.rows.length === 0) return;
    const processes = [...groupBy(this.rows, ({ name, pid, thread }) => (thread === null ? pid : name)).values()];
    this.load.processes = processes
      .map(processOf)
      .sort((a, b) => b.percent - a.percent)
      .slice(0, MOST_PROCESSES);
    this.load.lines.push(...this.load.processes.map(quoteOf));
    this.scope.evidence.addLoneLoad(this.load);
  }

  private addRow(line: Line): boolean {
    const [, id, percent, names] = ROW.exec(line.content) ?? [];
    if (!names && ROW_START.test(line.content)) {
      this.scope.context.warn(line, "this row of top could not be read, and was left out");
      return true;
    }
    if (!names) {
      if (line.content !== "") this.table = "ended";
      return false;
    }
    const words = names.split(/ +/);
    const isThread = this.table === "threads";
    const name = baseName((isThread ? words.pop() : words[0]) ?? "");
    const thread = isThread ? words.join(" ") : null;
    if (this.rows.length < MOST_ROWS)
      this.rows.push({ ...quoteOf(line), pid: Number(id), percent: Number(percent), name, thread });
    return true;
  }
}

export const topImporter: LineImporter = { open: (scope) => new TopReader(scope) };
