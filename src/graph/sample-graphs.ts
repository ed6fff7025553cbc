import { counterpartIn } from "../android/threads.js";
import { groupBy, isPresent, memoize } from "../base/collections.js";
import { elapsed, isWithin, MINUTE } from "../base/time.js";
import { bestDump, type Sample } from "../episodes/episode.js";
import type { LoggedTransaction } from "../model/binder.js";
import type { Capture } from "../model/capture.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import type { BinderView } from "./driver.js";
import { Moment } from "./moment.js";
import { WaitGraph } from "./wait-graph.js";

/** A hang that began this long before a bugreport may still have been going on when it read the driver. */
const STILL_HUNG_MS = 5 * MINUTE;

/** Builds the wait graph of each sample from the dumps and binder state that belong with it. */
export class SampleGraphs {
  readonly graphOfSet: (set: TraceSet) => WaitGraph;

  constructor(private readonly capture: Capture) {
    this.graphOfSet = memoize((set) => new WaitGraph(new Moment(dumpsOf(set), this.binderViews(set))));
  }

  /** `logged` fills in threads that a paste or a cut-off dump lacks. */
  graphOf({ dump, set }: Sample, logged?: ProcessDump): { graph: WaitGraph; dump: ProcessDump } {
    const lacking =
      logged && logged !== dump && dump.kind === "java"
        ? logged.threads.filter((thread) => !counterpartIn(dump, thread))
        : [];
    if (set && lacking.length === 0 && this.graphOfSet(set).moment.dumps.includes(dump))
      return { graph: this.graphOfSet(set), dump };
    const whole =
      lacking.length > 0
        ? { ...dump, pid: dump.pid ?? logged?.pid ?? null, threads: [...dump.threads, ...lacking] }
        : dump;
    const others = set
      ? dumpsOf(set).filter((other) => other !== dump && (other.pid === null || other.pid !== dump.pid))
      : [];
    return { graph: new WaitGraph(new Moment([whole, ...others], set ? this.binderViews(set) : [])), dump: whole };
  }

  failedTransactions(set: TraceSet | null): LoggedTransaction[] {
    return set ? this.binderViews(set).flatMap(({ state }) => state.log.filter((entry) => entry.failed)) : [];
  }

  private binderViews(set: TraceSet): BinderView[] {
    const apart = this.capture.binderStates.flatMap((state): BinderView[] => {
      if (!state.atReportTime) return [{ state, isApart: true }];
      if (set.origin === "routine") return set.file === state.file ? [{ state, isApart: false }] : [];
      // After a reboot pids repeat, so a bugreport's state says nothing about an old trace.
      const reportTime = this.capture.bugreports.find((report) => report.file === state.file)?.time;
      const gap = elapsed(set.dumps[0]?.time, reportTime);
      return !reportTime || isWithin(gap, -MINUTE, STILL_HUNG_MS) ? [{ state, isApart: true }] : [];
    });
    return set.binder ? [{ state: set.binder, isApart: false }, ...apart] : apart;
  }
}

function dumpsOf(set: TraceSet): ProcessDump[] {
  return [...groupBy(set.dumps, (dump) => dump.pid ?? dump).values()].map(bestDump).filter(isPresent);
}
