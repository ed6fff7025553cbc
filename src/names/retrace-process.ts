import { groupBy, only } from "../base/collections.js";
import type { Thread } from "../model/dump.js";
import { type Frame, newFrame } from "../model/frame.js";
import type { Quote } from "../model/source.js";
import { type MappingFit, originOf } from "./mapping-fit.js";
import { type Retraced, retraceFrame } from "./retrace-frame.js";
import { isBootClass, isGuestCode, mapIdOf } from "./shrunk-code.js";

/** `a.b`, `a.b[]` or `java.lang.Class<a.b>`. */
const CLASS_NAME = /[^<>[\]]+/g;

/** Gives one process's frames, locks and monitors their real names. */
export class ProcessRetracer {
  private readonly byOrigin: Map<string, MappingFit[]>;
  /** Lock classes of code that no mapping fits. A lock has one class in all threads, so it is left in all. */
  private readonly foreignTypes = new Set<string | null>();

  constructor(
    private readonly fits: readonly MappingFit[],
    private readonly record: (quote: Quote, fit: MappingFit, entries: string[]) => void,
  ) {
    this.byOrigin = groupBy(fits, ({ code }) => code.origin);
  }

  retrace(threads: readonly Thread[]): void {
    for (const { java, locks } of threads) {
      for (const { frame, type } of locks) {
        const holder = java.slice(Math.max(0, frame)).find((each) => !isBootClass(each));
        const origin = holder ? originOf(holder) : "";
        if (origin !== "" && !this.byOrigin.has(origin)) this.foreignTypes.add(type);
      }
    }
    for (const thread of threads) this.retraceThread(thread);
  }

  /** The real name of a class that `quote` names, if the mappings that have it agree. */
  className(name: string, quote: Quote): string {
    const found = this.fits.flatMap((fit) => {
      const section = fit.mapping.classShrunkTo(name);
      if (section) this.record(quote, fit, [section.head]);
      return section?.original ?? [];
    });
    return only([...new Set(found)]) ?? name;
  }

  private retraceFrame(frame: Frame, outlineLine: number | null): Retraced | null {
    // A native method has no source file in which to carry a map id.
    const fits = frame.sourceFile || isGuestCode(frame) ? this.byOrigin.get(originOf(frame)) : this.fits;
    for (const fit of fits ?? []) {
      const retraced = retraceFrame(fit.mapping, frame, outlineLine);
      if (!retraced || (!retraced.isListed && mapIdOf(frame) === null)) continue;
      this.record(frame, fit, retraced.entries);
      return retraced;
    }
    return null;
  }

  private retraceThread(thread: Thread): void {
    const java: Frame[] = [];
    /** Where the frames that each printed frame became begin, and one more for the end. */
    const starts: number[] = [];
    let outlineLine: number | null = null;
    for (const frame of thread.java) {
      const retraced = this.retraceFrame(frame, outlineLine);
      outlineLine = retraced?.outlineLine ?? null;
      starts.push(java.length);
      java.push(...(retraced?.frames.map((real) => newFrame(frame, { ...frame, ...real, spelling: null })) ?? [frame]));
    }
    // A stack of nothing but made-up methods is still better than none.
    if (java.length === 0) return;
    starts.push(java.length);
    thread.java = java;
    thread.locks = thread.locks.map((note) => {
      const [first = -1, next = 0] = note.frame < 0 ? [] : starts.slice(note.frame, note.frame + 2);
      // A wait is in the innermost frame. A lock may have been taken in any, and so is held within the outermost.
      const frame = Math.min(note.action === "locked" ? Math.max(first, next - 1) : first, java.length - 1);
      const type = this.foreignTypes.has(note.type)
        ? note.type
        : (note.type?.replace(CLASS_NAME, (name) => this.className(name, note)) ?? null);
      return { ...note, frame, type, spelling: type === note.type ? note.spelling : null };
    });
  }
}
