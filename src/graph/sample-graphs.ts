import { counterpartIn, isSystemServer } from "../android/threads.js";
import { groupBy, isPresent, lazy, memoize } from "../base/collections.js";
import { elapsed, isWithin, MINUTE } from "../base/time.js";
import { bestDump, type Sample, samplesWithRole } from "../episodes/episode.js";
import type { HangEvidence } from "../episodes/hang-evidence.js";
import type { LoggedTransaction } from "../model/binder.js";
import type { Capture } from "../model/capture.js";
import type { ProcessDump, TraceSet } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";
import type { BinderView } from "./driver.js";
import { Moment, type StatedWait } from "./moment.js";
import { statedWaitsIn } from "./stated-edges.js";
import { WaitGraph } from "./wait-graph.js";

/** A hang that began this long before a bugreport may still have been going on when it read the driver. */
const STILL_HUNG_MS = 5 * MINUTE;
const STATED_WITHIN_MS = 2 * MINUTE;

/** One dump for each process: the most telling, and of like ones the first. */
function oneEach(dumps: readonly ProcessDump[]): ProcessDump[] {
  return [...groupBy(dumps, (dump) => dump.pid ?? dump).values()].map(bestDump).filter(isPresent);
}

/** The stacks in a log fill in the threads that a paste or a cut-off dump lacks. */
function withLoggedThreads(dump: ProcessDump, logged: ProcessDump | undefined): ProcessDump {
  const lacking = dump.kind === "java" ? (logged?.threads ?? []).filter((thread) => !counterpartIn(dump, thread)) : [];
  if (lacking.length === 0) return dump;
  return { ...dump, pid: dump.pid ?? logged?.pid ?? null, threads: [...dump.threads, ...lacking] };
}

/** Builds the wait graph of each sample from the dumps, binder state and kernel log that belong with it. */
export class SampleGraphs {
  readonly graphOfSet: (set: TraceSet) => WaitGraph;
  private readonly lockOwners = lazy(() => this.capture.events.filter(({ kind }) => kind === "kernel-lock-owner"));

  constructor(private readonly capture: Capture) {
    this.graphOfSet = memoize(
      (set) =>
        new WaitGraph(
          new Moment(oneEach(set.dumps), { views: this.binderViews(set), kernelTasks: [], statedWaits: [] }),
        ),
    );
  }

  graphOf({ dump, set, role }: Sample, evidence: HangEvidence): { graph: WaitGraph; dump: ProcessDump } {
    const { episode } = evidence;
    const isAtEnd = role === "final" || role === "log" || episode.kind === "pre-watchdog";
    const own = withLoggedThreads(dump, role === "final" ? samplesWithRole(episode, "log")[0]?.dump : undefined);
    // A log has only the checkers' stacks; the daemons that were dumped for the same kill are in the final set.
    const finals = role === "log" ? samplesWithRole(episode, "final").flatMap((sample) => sample.set ?? []) : [];
    const apart = isAtEnd ? [...finals, ...episode.companions, ...(episode.preDump ? [episode.preDump] : [])] : [];
    const kernelTasks = isAtEnd ? evidence.kernelTasks() : [];
    const statedWaits = isAtEnd ? this.statedWaits(evidence) : [];
    const isSetAlone = own === dump && apart.length + kernelTasks.length + statedWaits.length === 0;
    if (set && isSetAlone && this.graphOfSet(set).moment.dumps.includes(dump))
      return { graph: this.graphOfSet(set), dump };
    const isOtherProcess = (other: ProcessDump): boolean =>
      other !== dump &&
      (other.pid === null || own.pid === null
        ? !(isSystemServer(own) && isSystemServer(other))
        : other.pid !== own.pid);
    const others = oneEach([...(set ? [set] : []), ...apart].flatMap(({ dumps }) => dumps).filter(isOtherProcess));
    const views = this.binderViews(set ?? apart[0]);
    return { graph: new WaitGraph(new Moment([own, ...others], { views, kernelTasks, statedWaits })), dump: own };
  }

  failedTransactions(set: TraceSet | null): LoggedTransaction[] {
    return set ? this.binderViews(set).flatMap(({ state }) => state.log.filter((entry) => entry.failed)) : [];
  }

  /** A kernel lock's owner is named beside its task's stack, which has already been placed in time. */
  private statedWaits(evidence: HangEvidence): StatedWait[] {
    const tasks = evidence.kernelTasks();
    const isBesideTask = ({ fields, time }: LogEvent): boolean =>
      tasks.some(
        (task) => task.sysTid === Number(fields.owner) && Math.abs(elapsed(task.time, time) ?? 0) <= STATED_WITHIN_MS,
      );
    return [
      ...evidence.lines("mutex-chain"),
      ...(tasks.length > 0 ? this.lockOwners().filter(isBesideTask) : []),
    ].flatMap(statedWaitsIn);
  }

  private binderViews(set: TraceSet | undefined): BinderView[] {
    const apart = this.capture.binderStates.flatMap((state): BinderView[] => {
      if (!state.atReportTime) return [{ state, isApart: true }];
      if (set?.origin === "routine") return set.file === state.file ? [{ state, isApart: false }] : [];
      // After a reboot pids repeat, so a bugreport's state says nothing about an old trace.
      const reportTime = this.capture.bugreports.find((report) => report.file === state.file)?.time;
      const gap = elapsed(set?.dumps[0]?.time, reportTime);
      return !reportTime || isWithin(gap, -MINUTE, STILL_HUNG_MS) ? [{ state, isApart: true }] : [];
    });
    return set?.binder ? [{ state: set.binder, isApart: false }, ...apart] : apart;
  }
}
