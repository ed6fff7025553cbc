// /proc/<tid>/stack, as someone saved it. Its frames name no thread: only the command, grep or the file's name gives
// its id, and only `comm`, a heading or a row of `ps -T` above them gives its name.
//
//   $ adb shell cat /proc/1206/stack
//   [<0>] pipe_write+0x498/0x6d0          /proc/1206/stack:[<0>] pipe_write+0x498/0x6d0

import { frameAt, readKernelFrame } from "../../../grammars/frames.js";
import { only } from "../../base/collections.js";
import { baseName } from "../../base/wording.js";
import type { KernelTask } from "../../model/dump.js";
import { type Line, quoteOf } from "../../model/source.js";
import type { ImportScope, LineImporter, LineReader } from "../importer.js";

const PATH = /\/proc\/(?:(\d{1,9})\/task\/)?(\d{1,9})(?:\/stack\b:?(\[<.*)?| ?[#$] cat stack$)/;
/** A line that a loop over the tasks prints above each stack. */
const HEADING = /^\W{0,10}\/proc\/(\d{1,9})\/task\/(\d{1,9})\/?[:\s]*\(?([^\s()][^()]{0,14}?)?\)?(?: [=#-]+)?$/;
const COMM = /^\/proc\/(?:(?<pid>\d{1,9})\/task\/)?(?<tid>\d{1,9})\/comm:(?<name>.+)/;
/** USER PID TID PPID VSZ RSS WCHAN ADDR S CMD */
const PS_ROW = /^\w+ +(?<pid>\d{1,9}) +(?<tid>\d{1,9})(?: +\d+){3} +\S+ +[0-9a-f]+ (?<state>[A-Z]) (?<name>.+)/;
const MOST_THREADS = 10_000;
/** Only /proc prints an address as `[<0>]`. A frame in a loadable module ends in that module's name. */
const FRAME = /^\[<[0-9a-f]+>\] \S+(?: \[[\w -]{1,100}\])?$/;

function tidInName(file: string): number {
  const name = baseName(file);
  const digits = /\/(\d{1,9})\/stack$/.exec(file)?.[1] ?? (/stack/i.test(name) && only(name.match(/\d+/g) ?? []));
  return Number(digits) || 0;
}

class ProcStackReader implements LineReader {
  /** The thread that the line above named, or whose frames go on. */
  private task: KernelTask | null = null;
  private isFirstLine = true;
  private readonly threads = new Map<number, Pick<KernelTask, "name" | "state" | "tgid">>();

  constructor(private readonly scope: ImportScope) {}

  add(line: Line): boolean {
    const { content } = line;
    if (content === "" || this.scope.evidence.traces.isInBlock) return false;
    const { isFirstLine } = this;
    this.isFirstLine = false;
    const [, pid, tid, grepped] = (content.includes("stack") && PATH.exec(content)) || [];
    if (tid && (!grepped || Number(tid) !== this.task?.sysTid)) this.start(line, Number(tid), Number(pid) || null);
    const frame = grepped ?? content;
    if (!FRAME.test(frame)) {
      if (!tid && this.startAtHeading(line)) return false;
      if (!tid) this.task = null;
      this.noteThread(content);
      return false;
    }
    if (isFirstLine && !tid) this.start(line, tidInName(line.file), null);
    else if (!this.task && frame.startsWith("[<0>]")) this.start(line, 0, null);
    return this.addFrame({ ...line, content: frame });
  }

  private startAtHeading(line: Line): boolean {
    const [, pid, tid, name] =
      (line.content.includes("/task/") && !COMM.test(line.content) && HEADING.exec(line.content)) || [];
    if (!tid) return false;
    if (name) this.threads.set(Number(tid), { name, state: null });
    this.start(line, Number(tid), Number(pid));
    return true;
  }

  private noteThread(content: string): void {
    const row = (content.includes("/comm:") ? COMM : PS_ROW).exec(content)?.groups;
    if (!row?.name || this.threads.size >= MOST_THREADS) return;
    this.threads.set(Number(row.tid), { name: row.name, state: row.state ?? null, tgid: Number(row.pid) || null });
  }

  private start(line: Line, sysTid: number, tgid: number | null): void {
    const { name = null, state = null, tgid: listed = null } = this.threads.get(sysTid) ?? {};
    const moment = { time: null, previousBoot: false, isHung: false, isSaved: true };
    this.task = { sysTid, name, state, tgid: tgid ?? listed, frames: [], header: quoteOf(line), ...moment };
  }

  private addFrame(line: Line): boolean {
    const { task } = this;
    if (!task) return false;
    const { capture, budget, kinds } = this.scope.context;
    budget.spend("keptLines", 1, line.file);
    const frame = frameAt({ ...line, content: `kernel: ${line.content}` }, readKernelFrame);
    if (frame.symbol !== "" && task.frames.push(frame) === 1) capture.kernelTasks.push(task);
    kinds.add("kernel-stack");
    return true;
  }
}

export const procStackImporter: LineImporter = { open: (scope) => new ProcStackReader(scope) };
