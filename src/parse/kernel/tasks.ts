import { parseKernelTasks, TASK_FRAME, TASK_START } from "../../../grammars/kernel-tasks.js";
import type { Instant } from "../../base/time.js";
import { type Line, quoteOf } from "../../model/source.js";
import type { ParseContext } from "../context.js";

/** Other writers' lines fall between a task's frames, but not many. */
const TASK_PATIENCE = 6;
/** x86 marks so what it merely found on the stack, and brackets each stack. */
const NO_FRAME = /^(?:(?:\[<\w+>\] *)?\? \S|<\/?(?:TASK|IRQ)>|Call [Tt]race:)/;
/** A backtrace of a CPU, a warning or an oops has frames too, and they are not the last task's. */
const OTHER_BACKTRACE = /^(?:CPU: |NMI |sysrq|SysRq|pc : |WARNING: |BUG: |Sending NMI|Showing )/;

/** Keeps the task dumps of a kernel log, and nothing else of it. */
export class KernelTaskReader {
  private readonly lines: Line[] = [];
  private readonly times = new Map<number, Instant | null>();
  private patience = 0;
  private lastTime: Instant | null = null;

  constructor(
    private readonly context: ParseContext,
    private readonly previousBoot: boolean,
  ) {}

  /** Returns whether the line was part of a task dump. */
  add(line: Line, time: Instant | null, text: string): boolean {
    this.lastTime = time ?? this.lastTime;
    if (TASK_START.test(text)) {
      this.context.budget.spend("threads", 1, line.file);
      this.times.set(line.line, time);
    } else if (this.patience > 0 && NO_FRAME.test(text)) return true;
    else if (this.patience <= 0 || !TASK_FRAME.test(text)) {
      this.patience = OTHER_BACKTRACE.test(text) ? 0 : this.patience - 1;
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
      const whole = {
        ...task,
        frames: frames.map((frame) => ({ ...frame, spelling: `kernel: ${frame.spelling}` })),
        header: quoteOf(header),
        time: this.times.get(header.line) ?? null,
        logEnd: this.lastTime,
        previousBoot: this.previousBoot,
      };
      this.context.capture.kernelTasks.push(whole);
    }
  }
}
