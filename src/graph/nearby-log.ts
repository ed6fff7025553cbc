import { groupBy } from "../base/collections.js";
import type { Episode } from "../episodes/episode.js";
import { clocksOf, type EventIndex, inLogOrder, type Query, sortedRange } from "../episodes/event-index.js";
import type { LogEvent } from "../model/log.js";
import type { Quote } from "../model/source.js";

/** People paste lines of several sources together, and those of one hang stand within this many lines of each other. */
const PASTED_WITHIN_LINES = 300;

/** Where an episode stands in the files. */
function anchorsOf({ events, samples, subject }: Episode): Pick<Quote, "file" | "line">[] {
  const dumps = samples.map(({ dump: { span } }) => ({ file: span.file, line: span.first }));
  return [...events.slice(0, 4), ...dumps.slice(0, 4), ...(subject ? [subject] : [])];
}

/** Finds the log lines of a hang: by time, and by their place in a paste where no clock joins them. */
export class NearbyLog {
  private readonly byKindAndFile: Map<string, LogEvent[]>;

  constructor(
    private readonly index: EventIndex,
    events: readonly LogEvent[],
  ) {
    this.byKindAndFile = groupBy(events.toSorted(inLogOrder), ({ kind, file }) => `${kind} ${file}`);
  }

  around(episode: Episode, query: Query): LogEvent[] {
    const timed = this.index.around(episode, query);
    return timed.length > 0 ? timed : this.pastedBeside(episode, query);
  }

  private pastedBeside(episode: Episode, { kind, pid, tid }: Query): LogEvent[] {
    const clocks = new Set(clocksOf(episode).map(({ clock }) => clock));
    const near = anchorsOf(episode).flatMap(({ file, line }) =>
      sortedRange(
        this.byKindAndFile.get(`${kind} ${file}`) ?? [],
        (event) => event.line,
        line - PASTED_WITHIN_LINES,
        line + PASTED_WITHIN_LINES,
        2 * PASTED_WITHIN_LINES,
      ),
    );
    const isWriter = (wanted: number | null | undefined, writer: number | null): boolean =>
      wanted === undefined || wanted === null || writer === null || writer === wanted;
    return [...new Set(near)].filter(
      (event) => !(event.time && clocks.has(event.time.clock)) && isWriter(pid, event.pid) && isWriter(tid, event.tid),
    );
  }
}
