import { activityOf } from "../../android/activity.js";
import { ownFrames } from "../../android/frames.js";
import { groupBy } from "../../base/collections.js";
import { type ProcessDump, stackEntries, type Thread } from "../../model/dump.js";
import { briefEntry } from "../../model/format-stack.js";
import { isFrame, type StackEntry } from "../../model/frame.js";
import { printable, processLabel } from "../phrases.js";
import type { ThreadData, ThreadGroup } from "./client.js";
import { dataBlock, html, type Markup } from "./markup.js";

/** The line that stands for a stack while it is folded. */
function topLine(thread: Thread): string {
  const top = ownFrames(thread)[0] ?? thread.java[0] ?? stackEntries(thread)[0];
  return top ? briefEntry(top) : "no stack";
}

/** Collects the threads of a page for its script, each distinct line and each list stored once. */
export class ThreadLists {
  private readonly data: ThreadData = { lines: [], lists: [] };
  private readonly lineNumbers = new Map<string, number>();
  private readonly listNumbers = new Map<readonly ProcessDump[], number>();

  section(dumps: readonly ProcessDump[]): Markup | false {
    if (!dumps.some((dump) => dump.threads.length > 0)) return false;
    if (!this.listNumbers.has(dumps))
      this.listNumbers.set(dumps, this.data.lists.push(dumps.flatMap((dump) => this.groupsOf(dump))) - 1);
    return html`<section class="card" data-threads="${this.listNumbers.get(dumps)}"><h3>All threads</h3>
<input type="search" aria-label="Search the threads" placeholder="Search by name, state, frame or lock address">
<p role="status" class="soft">The list needs scripts.</p><div class="results"></div><button type="button" hidden>Show more</button></section>`;
  }

  dataBlock(): Markup {
    return dataBlock("threads", this.data);
  }

  private numberOf(entry: StackEntry): number {
    const line = briefEntry(entry);
    if (!this.lineNumbers.has(line)) this.lineNumbers.set(line, this.data.lines.push(printable(line)) - 1);
    return this.lineNumbers.get(line) as number;
  }

  /** Blocked threads first and idle ones last; among like ones, the largest group. */
  private groupsOf(dump: ProcessDump): ThreadGroup[] {
    // Each parked thread waits on an object of its own, which should not keep like threads apart.
    const keyOf = (thread: Thread): string =>
      stackEntries(thread)
        .map((entry) => (isFrame(entry) || entry.action === "wanted" ? this.numberOf(entry) : ""))
        .join();
    const groups = [...groupBy(dump.threads, keyOf).values()].map((threads) => {
      const first = threads[0] as Thread;
      const { kind } = activityOf(first);
      const rank = kind === "monitor" ? 0 : kind === "idle" ? 2 : 1;
      return { rank, threads, first };
    });
    return groups
      .sort((a, b) => a.rank - b.rank || b.threads.length - a.threads.length)
      .map(({ threads, first }) => ({
        process: printable(processLabel(dump)),
        names: threads.map(({ name }) => printable(name)),
        state: first.state ?? "native",
        lines: stackEntries(first).map((entry) => this.numberOf(entry)),
        top: printable(topLine(first)),
      }));
  }
}
