import { PARSED_LINE_BYTES } from "../../input/lines.js";
import type { Emit, Peeler } from "./wrapper.js";

/** Given the line so far, its last part and the next line: the two joined, or null if the next is a line of its own. */
type Join = (whole: string, last: string, next: string) => string | null;

/** Rejoins broken lines. A joined line keeps the number and the quoted text of its first part. */
export class LineJoiner implements Peeler {
  private held: { line: number; raw: string; whole: string; last: string } | null = null;

  constructor(
    private readonly emit: Emit,
    private readonly join: Join,
  ) {}

  add(line: number, raw: string): void {
    const { held } = this;
    const whole = held && held.whole.length < PARSED_LINE_BYTES ? this.join(held.whole, held.last, raw) : null;
    if (held && whole !== null) {
      this.held = { ...held, whole, last: raw };
      return;
    }
    this.flush();
    this.held = { line, raw, whole: raw, last: raw };
  }

  flush(): void {
    if (this.held) this.emit(this.held.line, this.held.raw, this.held.whole);
    this.held = null;
  }
}
