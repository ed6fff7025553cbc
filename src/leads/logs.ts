// The text of a capture's logs, read when a hang asks for it.

import { platform } from "#platform";
import type { Limits } from "../base/limits.js";
import { canReread, type InputFile } from "../input/input-file.js";
import type { LogStretch } from "../model/log-stretch.js";
import { type LineSieve, type LoggedLine, loggedLinesOf, type StretchText } from "../parse/stretches/records.js";
import { rereadStretches } from "../parse/stretches/reread.js";

/** The searches for one hang, and for the next, go over the same stretches. */
const MOST_OPENED = 80;
/** A second reading also fetches this many from further up, which show what is ordinary in them. */
const SAMPLES = 32;

/** At most `most` items, evenly spread, and always the last. */
export function spread<Item>(items: readonly Item[], most: number): Item[] {
  const step = Math.ceil(items.length / most);
  return items.filter((_, index) => (items.length - 1 - index) % step === 0);
}

export class Logs {
  private readonly fetched = new Map<LogStretch, () => Uint8Array>();
  private readonly opened = new Map<LogStretch, StretchText>();

  constructor(
    readonly stretches: readonly LogStretch[],
    private readonly files: readonly InputFile[],
    private readonly limits?: Partial<Limits>,
  ) {}

  has(stretch: LogStretch): boolean {
    return stretch.text !== null || this.fetched.has(stretch);
  }

  /** Reads the input again if the first reading had no room for some of these. A stream cannot be, and they stay lost. */
  async fetch(wanted: readonly LogStretch[]): Promise<void> {
    const lost = wanted.filter((stretch) => !this.has(stretch));
    if (lost.length === 0 || !(await canReread(this.files))) return;
    const files = new Set(lost.map(({ file }) => file));
    const lostOnes = new Set(lost);
    const others = this.stretches
      .slice(
        0,
        this.stretches.findLastIndex((stretch) => lostOnes.has(stretch)),
      )
      .filter((stretch) => files.has(stretch.file) && !this.has(stretch));
    for (const [stretch, text] of await rereadStretches(this.files, [...lost, ...spread(others, SAMPLES)], this.limits))
      this.fetched.set(stretch, text);
  }

  linesOf(stretch: LogStretch, sieve?: LineSieve): Iterable<LoggedLine> {
    const text = this.textOf(stretch);
    return text ? loggedLinesOf(stretch, text, sieve) : [];
  }

  private textOf(stretch: LogStretch): StretchText | undefined {
    const known = this.opened.get(stretch);
    const bytes = known ? undefined : (stretch.text ?? this.fetched.get(stretch))?.();
    if (!bytes) return known;
    const text = { bytes, view: platform.latin1(bytes) };
    const [oldest] = this.opened.set(stretch, text).keys();
    if (oldest && this.opened.size > MOST_OPENED) this.opened.delete(oldest);
    return text;
  }
}
