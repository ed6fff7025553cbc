// sysrq and hung-task output, with the kernel log's prefix already taken off.
//
//   INFO: task binder:1200_4:1311 blocked for more than 120 seconds.
//   task:binder:1200_4   state:D stack:0     pid:1311  ppid:396    flags:0x04000008
//   Call trace:
//    io_schedule+0x28/0x220
import type { IToken } from "chevrotain";
import { lazy } from "../src/base/collections.js";
import type { Frame } from "../src/model/frame.js";
import type { Line } from "../src/model/source.js";
import { frameAt, readKernelFrame } from "./frames.js";
import { LineParser, lineOf, lineToken } from "./line-grammar.js";

const NEW_TASK = /task: ?([^\n]{1,32}?) +state:(\w) [^\n]{0,48}?pid: *(\d+)/;
/** From 4.14 to 5.4 nothing stands between the state and a free stack of five digits. */
const OLD_TASK =
  /(\S[^\n]{0,15}?) +([RSDTtIK])(?: +running(?: task)? +| +[0-9a-f]{8,16} +| *)\d+ +(\d+) +(\d+) 0x[0-9a-f]{8}/;
const HUNG_TASK = /INFO: task ([^\n]{1,32}):(\d+) blocked for more than/;
const FRAME = /(?:\[<\w+>\] *)?\(?[A-Za-z_][\w.$]*(?:\+0x[0-9a-f]+\/0x|\) from | from [A-Za-z_][\w.$]*\+0x)/;

const Task = lineToken("Task", new RegExp(`${NEW_TASK.source}|${OLD_TASK.source}`));
const HungTask = lineToken("HungTask", HUNG_TASK);
const StackFrame = lineToken("StackFrame", FRAME);
const Other = lineToken("Other", /(?:)/);

export const TASK_START = new RegExp(`^(?:${NEW_TASK.source}|${OLD_TASK.source}|${HUNG_TASK.source})`);
export const TASK_FRAME = new RegExp(`^${FRAME.source}`);

export interface ParsedTask {
  header: Line;
  name: string;
  sysTid: number;
  /** The parent process, and the process that the thread belongs to. */
  ppid: number | null;
  tgid: number | null;
  state: string;
  frames: Frame[];
  isHung: boolean;
}

function numberAfter(key: RegExp, content: string): number | null {
  const digits = key.exec(content)?.[1];
  return digits === undefined ? null : Number(digits);
}

/** A hung task's report is followed by its task line. */
function taskFrom([first, second = first]: [IToken, IToken?], frames: IToken[]): ParsedTask {
  const header = lineOf(first);
  const { content } = lineOf(second);
  const hung = HUNG_TASK.exec(header.content);
  const [, name = "", state = "D", sysTid, ppid] = NEW_TASK.exec(content) ?? OLD_TASK.exec(content) ?? [];
  return {
    header,
    name: hung?.[1] ?? name,
    state,
    sysTid: Number(hung?.[2] ?? sysTid),
    ppid: ppid === undefined ? numberAfter(/ ppid: *(\d+)/, content) : Number(ppid),
    tgid: numberAfter(/ tgid: *(\d+)/, content),
    isHung: hung !== null,
    frames: frames.map((frame) => frameAt(lineOf(frame), readKernelFrame)),
  };
}

class KernelTaskParser extends LineParser {
  constructor() {
    super([StackFrame, HungTask, Task, Other]);
    this.performSelfAnalysis();
  }

  parse(lines: readonly Line[]): ParsedTask[] {
    return this.run(lines, () => this.tasks());
  }

  private readonly tasks = this.RULE("tasks", (): ParsedTask[] => {
    const tasks: ParsedTask[] = [];
    this.MANY(() =>
      this.OR([
        { ALT: () => tasks.push(this.SUBRULE(this.task)) },
        { ALT: () => this.CONSUME(StackFrame) },
        { ALT: () => this.CONSUME(Other) },
      ]),
    );
    return tasks;
  });

  private readonly task = this.RULE("task", (): ParsedTask => {
    const header = this.OR<[IToken, IToken?]>([
      { ALT: () => [this.CONSUME(HungTask), this.OPTION(() => this.CONSUME(Task))] },
      { ALT: () => [this.CONSUME2(Task)] },
    ]);
    const frames: IToken[] = [];
    this.MANY(() => frames.push(this.CONSUME(StackFrame)));
    return this.ACTION(() => taskFrom(header, frames));
  });
}

const parser = lazy(() => new KernelTaskParser());

export function parseKernelTasks(lines: readonly Line[]): ParsedTask[] {
  return parser().parse(lines);
}
