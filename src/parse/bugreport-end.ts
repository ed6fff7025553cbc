// Whether a bugreport runs to its end. Cut text looks healthy up to the cut, so only the closing lines can tell.

import type { BugreportHeader } from "../model/capture.js";
import { type Line, type Quote, quoteOf } from "../model/source.js";
import type { ParseContext } from "./context.js";

const DONE = "== dumpstate: done";
/** Android 2 has no closing line, and no fingerprint in its header. Its last section is dumpsys. */
const LAST_FOOTER_OF_ANDROID_2 = "[dumpsys: ";
const ONLY_ANDROID_2 = [LAST_FOOTER_OF_ANDROID_2];

export class BugreportEnd {
  private hasEnded = false;
  private hasFooters = false;
  /** The title of the latest section, until a footer follows it. */
  private openSection: Quote | null = null;

  constructor(
    private readonly header: BugreportHeader,
    private readonly warn: ParseContext["warn"],
  ) {}

  /** How a closing line may start, if not with `=`. */
  get otherStarts(): readonly string[] {
    return this.header.fingerprint === null ? ONLY_ANDROID_2 : [];
  }

  /** Returns whether the line closes the bugreport. */
  take(line: Line): boolean {
    const isDone = line.content.startsWith(DONE);
    if (!isDone && !this.otherStarts.some((start) => line.content.startsWith(start))) return false;
    if (isDone && this.header.time === null) this.warn(line, "the start of this bugreport is missing");
    this.header.framing.push(quoteOf(line));
    this.hasEnded = true;
    this.openSection = null;
    return true;
  }

  noteTitle(line: Line): void {
    this.openSection = quoteOf(line);
  }

  noteFooter(): void {
    this.hasFooters = true;
    this.openSection = null;
  }

  /** An excerpt with no header never claimed to be whole. In a zip, a few more sections follow the closing line. */
  close(): void {
    const [start] = this.header.framing;
    if (!start || this.header.time === null) return;
    if (!this.hasEnded) this.warn(start, "this bugreport is cut short: it has no closing line");
    else if (this.openSection && this.hasFooters)
      this.warn(this.openSection, "this last section of the bugreport is cut short");
  }
}
