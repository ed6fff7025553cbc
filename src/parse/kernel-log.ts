// The kernel log, with the prefixes that vendors add.
//
//   <6>[  812.500104] [ T1205] task:android.io      state:D stack:0     pid:1209  ppid:640    flags:0x00000008
//   <4>[  815.020300]  (2)[1209:android.io]binder: 1200:1209 transaction failed 29189/-22, size 140-0 line 3104

import { parseKernelTasks, TASK_FRAME, TASK_START } from "../../grammars/kernel-tasks.js";
import { fromSeconds, type Instant } from "../base/time.js";
import type { LogRecord } from "../model/log.js";
import { type Line, quoteOf } from "../model/source.js";
import type { ParseContext } from "./context.js";
import type { LineImporter } from "./importer.js";

const PREFIX =
  /^(?:<\d+>)? ?\[ *(\d+\.\d+)\](?: {0,3}[-.]?(?:\(\d+\))?\[ *(?:[TC]\d+|\d+:[^\]]{0,40})\]| +c\d+ +\d+)? */;
/** Other writers' lines fall between a task's frames, but not many. */
const TASK_PATIENCE = 6;

/** Splits a line of the kernel log into its time and its text. */
export function splitKernelLine(content: string): { time: Instant | null; text: string } | null {
  const match = PREFIX.exec(content);
  return match && { time: fromSeconds(Number(match[1])), text: content.slice(match[0].length) };
}

/** A driver's name before a colon serves as a tag, so that the logcat rules apply to the kernel's lines too. */
function taggedRecord(line: Line, time: Instant | null, text: string): LogRecord | null {
  const [prefix, tag] = /^(init|binder|binder_alloc|lowmemorykiller): /.exec(text) ?? [];
  if (!prefix || !tag) return null;
  return { ...quoteOf(line), time, pid: null, tid: null, level: null, tag, message: text.slice(prefix.length) };
}

/** Keeps the task dumps of a kernel log, and nothing else of it. */
export class KernelTaskReader {
  private readonly lines: Line[] = [];
  private readonly times = new Map<number, Instant | null>();
  private patience = 0;

  constructor(
    private readonly context: ParseContext,
    private readonly previousBoot: boolean,
  ) {}

  /** Returns whether the line was part of a task dump. */
  add(line: Line, time: Instant | null, text: string): boolean {
    if (TASK_START.test(text)) {
      this.context.budget.spend("threads", 1, line.file);
      this.times.set(line.line, time);
    } else if (this.patience <= 0 || !TASK_FRAME.test(text)) {
      // A backtrace of a CPU or an oops has frames too, and they are not the last task's.
      this.patience = /^(?:CPU: |NMI |sysrq|SysRq|pc : )/.test(text) ? 0 : this.patience - 1;
      return false;
    }
    this.patience = TASK_PATIENCE;
    this.context.budget.spend("keptLines", 1, line.file);
    this.lines.push({ ...line, content: text });
    return true;
  }

  close(): void {
    if (this.lines.length === 0) return;
    this.context.kinds.add("kernel");
    for (const { header, frames, ...task } of parseKernelTasks(this.lines)) {
      this.context.capture.kernelTasks.push({
        ...task,
        frames: frames.map((frame) => ({ ...frame, spelling: `kernel: ${frame.spelling}` })),
        header: quoteOf(header),
        time: this.times.get(header.line) ?? null,
        previousBoot: this.previousBoot,
      });
    }
  }
}

export const kernelLogImporter: LineImporter = {
  alsoIn: "kernel",
  open: ({ context, evidence, log }) => ({
    add(line) {
      const split = splitKernelLine(line.content);
      if (!split) return false;
      context.kinds.add("kernel");
      const record = taggedRecord(line, split.time, split.text);
      if (record && !evidence.section.previousBoot) log.add(record);
      else evidence.kernel.add(line, split.time, split.text);
      return true;
    },
  }),
};

/** Task dumps whose prefix was trimmed off. */
export const bareKernelTaskImporter: LineImporter = {
  open: ({ evidence }) => ({ add: (line) => line.content !== "" && evidence.kernel.add(line, null, line.content) }),
};
