import type { Budget } from "../../base/limits.js";
import { type Line, quoteOf } from "../../model/source.js";
import type { PieceLine } from "../exports/importer.js";
import type { LinePosition } from "../exports/reader.js";

const LOCK_WITH_OWNER = /held by thread \d+$/;

/** The lines of one dump, or of a paste, that wait to be parsed. */
export class DumpLines {
  private lines: PieceLine[] = [];
  /** What has come since the last line that was kept. */
  private filler: "none" | "blank" | "text" = "none";
  private isAfterStackLine = false;

  constructor(private readonly budget: Budget) {}

  get isEmpty(): boolean {
    return this.lines.length === 0;
  }

  get holdsOnlyHeadings(): boolean {
    return this.lines.every(({ piece, content }) => piece?.kind === "heading" || content === "" || content === "...");
  }

  get place(): LinePosition {
    return { isInDump: !this.isEmpty, isInStack: this.isAfterStackLine && this.filler !== "text" };
  }

  /** Whether a thread's header was the last thing kept, so that its frames are still to come. */
  get awaitsFrames(): boolean {
    return this.filler !== "text" && this.lines.at(-1)?.content.startsWith('"') === true;
  }

  /** Whether the line above is a frame, or the last one kept is a header or a report's heading. */
  get expectsFrame(): boolean {
    const last = this.lines.at(this.filler === "blank" ? -2 : -1);
    const isHeading = last?.piece?.kind === "heading" || last?.piece?.kind === "thread" || last?.content[0] === '"';
    return this.filler === "none" ? this.isAfterStackLine || isHeading : this.filler === "blank" && isHeading;
  }

  keep(line: PieceLine, role: "thread" | "stack" | "other"): void {
    if (role === "thread") this.budget.spend("threads", 1, line.file);
    this.budget.spend("keptLines", 1, line.file);
    this.lines.push(line);
    this.filler = "none";
    this.isAfterStackLine = role !== "other";
  }

  /** Takes one entry that stands for several lines and threads. */
  keepMany(entry: Line & { lines: number; threads: number }): void {
    this.budget.spend("threads", entry.threads, entry.file);
    this.budget.spend("keptLines", entry.lines - 1, entry.file);
    this.keep(entry, "stack");
  }

  /** One line stands for its whole run, so runtime statistics cost no memory. */
  fill(line: Line): void {
    const filler = line.content === "" ? "blank" : "text";
    if (this.isEmpty || this.filler === filler || this.filler === "text") return;
    this.filler = filler;
    this.lines.push(filler === "blank" ? line : { ...line, content: "..." });
  }

  /** What follows is no part of the thread before. */
  endThread(line: Line): void {
    if (this.filler === "text" && this.lines.at(-2)?.content === "") return;
    this.filler = "none";
    for (const content of ["", "..."]) this.fill({ ...quoteOf(line), content });
  }

  /** Takes the rest of a lock line that a narrow page broke before its owner. */
  continueLockLine({ content }: Line): boolean {
    const last = this.lines.at(-1);
    if (!last?.content.startsWith("- waiting to lock") || LOCK_WITH_OWNER.test(last.content)) return false;
    const whole = `${last.content} ${content}`;
    if (!LOCK_WITH_OWNER.test(whole) || content.startsWith("-")) return false;
    this.lines[this.lines.length - 1] = { ...last, content: whole };
    return true;
  }

  take(): PieceLine[] {
    const { lines } = this;
    this.lines = [];
    this.isAfterStackLine = false;
    return lines;
  }
}
