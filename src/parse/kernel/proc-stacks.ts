// /proc/<tid>/stack, as someone saved it. Its frames name no thread: only the command, grep or the file's name does.
//
//   $ adb shell cat /proc/1206/stack
//   [<0>] pipe_write+0x498/0x6d0          /proc/1206/stack:[<0>] pipe_write+0x498/0x6d0

import { frameAt, readKernelFrame } from "../../../grammars/frames.js";
import { only } from "../../base/collections.js";
import { baseName } from "../../base/wording.js";
import type { KernelTask } from "../../model/dump.js";
import { type Line, quoteOf } from "../../model/source.js";
import type { ImportScope, LineImporter, LineReader } from "../importer.js";

const PATH = /\/proc\/(?:\d+\/task\/)?(\d{1,9})\/stack\b:?(\[<.*)?/;
/** A frame in a loadable module ends in that module's name. */
const FRAME = /^\[<[0-9a-f]+>\] \S+(?: \[[\w -]{1,100}\])?$/;

function tidInName(file: string): number | null {
  const name = baseName(file);
  const digits = /\/(\d{1,9})\/stack$/.exec(file)?.[1] ?? (/stack/i.test(name) && only(name.match(/\d+/g) ?? []));
  return Number(digits) || null;
}

class ProcStackReader implements LineReader {
  /** The thread that the line above named, or whose frames go on. */
  private task: KernelTask | null = null;
  private isFirstLine = true;

  constructor(private readonly scope: ImportScope) {}

  add(line: Line): boolean {
    const { content } = line;
    if (content === "" || this.scope.evidence.traces.isInBlock) return false;
    const { isFirstLine } = this;
    this.isFirstLine = false;
    const [, tid, grepped] = (content.includes("/stack") && PATH.exec(content)) || [];
    if (tid && (!grepped || Number(tid) !== this.task?.sysTid)) this.start(line, Number(tid));
    const frame = grepped ?? content;
    if (!FRAME.test(frame)) {
      if (!tid) this.task = null;
      return false;
    }
    if (isFirstLine && !tid) this.startUnnamed(line);
    return this.addFrame({ ...line, content: frame });
  }

  private start(line: Line, sysTid: number): void {
    const header = quoteOf(line);
    this.task = { sysTid, name: null, state: null, frames: [], time: null, header, previousBoot: false, isHung: false };
  }

  private startUnnamed(line: Line): void {
    const { context } = this.scope;
    const tid = tidInName(line.file);
    if (tid) this.start(line, tid);
    else {
      context.kinds.add("kernel-stack");
      const mend = "put the thread's id in the file's name, as in stack-1206.txt";
      context.warn(line, `this kernel stack names no thread, and was not used; ${mend}`, "irrelevant");
    }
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
