import type { Budget } from "../base/limits.js";
import type { Line } from "../model/source.js";

const TELLS_OF_WAITS = /^(?:(?:outgoing|incoming|pending) |ready threads |\d+: )/;

/** Collects a binder file's lines. Nearly all processes have neither a call in flight nor a pool count, and are dropped. */
export class BinderLines {
  readonly lines: Line[] = [];
  private blockStart = 0;
  private isBlockTelling = false;

  constructor(private readonly budget: Budget) {}

  add(line: Line): void {
    this.budget.spend("keptLines", 1, line.file);
    if (line.content.startsWith("proc ")) {
      if (!this.isBlockTelling) this.lines.length = this.blockStart;
      this.blockStart = this.lines.length;
      this.isBlockTelling = false;
    }
    this.isBlockTelling ||= TELLS_OF_WAITS.test(line.content);
    this.lines.push(line);
  }
}
