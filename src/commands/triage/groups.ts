import { isRuntime } from "../../android/reading/origin.js";
import { append, compareText, only } from "../../base/collections.js";
import { isFromRelease } from "../../diagnose/signature/former.js";
import { type Phased, sharedPhase } from "../../overview/phase.js";
import type { Incident } from "../../report/incident.js";
import type { CaptureNote, Triage, TriageGroup } from "../../report/triage.js";
import type { BugNames } from "../../stored/baseline.js";
import type { CaptureResult } from "./capture-result.js";
import { absorb, type Tally, tallyOf } from "./tally.js";

function rootOf({ root }: Incident): TriageGroup["root"] {
  const lines = root?.tellingLines.filter((line) => line.kind !== "kernel" && line.symbol && !isRuntime(line)) ?? [];
  const frame = (lines.find(({ kind }) => kind === "java") ?? lines[0])?.symbol ?? null;
  return root && { thread: root.thread, frame };
}

/**
 * Whether a bug that only the first release's reports show is this one, which is now better understood or signed from
 * more than a report holds. A weak `hd1` fits many bugs, so it must be of the very same hang.
 */
function isFormerSelf(saved: Tally, fresh: Tally): boolean {
  const [before, now] = [saved.example.incident, fresh.example.incident];
  const isSameVerdict =
    before.kind === now.kind && before.cause === now.cause && before.chain.length === now.chain.length;
  if (isSameVerdict && !isFromRelease(before)) return false;
  return !before.weakSignature || [...saved.occurrences].every((each) => fresh.occurrences.has(each));
}

function withSavedJoined(tallies: readonly Tally[]): Tally[] {
  const freshByKey = new Map<string, Tally[]>();
  for (const tally of tallies)
    if (!tally.isOnlySaved)
      for (const key of [...tally.former, ...tally.lesser, ...tally.occurrences]) append(freshByKey, key, tally);
  const joins = tallies
    .filter(({ isOnlySaved }) => isOnlySaved)
    .map((saved) => {
      // What had no cause at all may have any now.
      const keys = [...saved.former, ...(saved.causes.has("undetermined") ? saved.occurrences : [])];
      const fitting = [...new Set(keys.flatMap((key) => freshByKey.get(key) ?? []))].filter((fresh) =>
        isFormerSelf(saved, fresh),
      );
      const sameHang = fitting.filter((fresh) => [...saved.occurrences].some((each) => fresh.occurrences.has(each)));
      return { saved, fresh: only(fitting) ?? only(sameHang) };
    });
  for (const { saved, fresh } of joins) if (fresh) absorb(fresh, saved);
  return [
    ...tallies.filter(({ isOnlySaved }) => !isOnlySaved),
    ...joins.flatMap(({ saved, fresh }) => (fresh ? [] : saved)),
  ];
}

export type BaselineLookup = (names: BugNames) => Pick<TriageGroup, "status" | "baselineEntries">;

function groupOf(tally: Tally, lookUp: BaselineLookup): TriageGroup {
  const { count, example, times, isOnlySaved } = tally;
  const { signature, weakSignature, cause, time, process } = example.incident;
  const [former, lesser, blind] = [[...tally.former].sort(), [...tally.lesser].sort(), [...tally.blind]];
  const kinds = [...tally.kinds].sort();
  return {
    signature,
    weakSignature,
    ...lookUp({ signature, former, lesser, blind, kinds, process: process.name, isOnlySaved }),
    count,
    cause,
    causes: [...tally.causes].sort(),
    kinds,
    root: rootOf(example.incident),
    builds: [...tally.builds].sort(),
    firstSeen: times[0] ?? time,
    lastSeen: times.at(-1) ?? time,
    captures: [...tally.captures].sort(),
    example,
  };
}

export class Grouping {
  private readonly tallies = new Map<string, Tally>();
  private readonly phased: Phased[] = [];
  private readonly failures: CaptureNote[] = [];
  private readonly mentions: CaptureNote[] = [];
  private readonly captures = { total: 0, withIncidents: 0, healthy: 0, failed: 0 };

  add(capture: string, { incidents, failure, mention }: CaptureResult): void {
    this.captures.total++;
    if (failure) this.failures.push({ capture, message: failure });
    if (mention && incidents.length === 0) this.mentions.push({ capture, message: mention });
    // A capture that was not read whole is not known to be healthy.
    this.captures[incidents.length > 0 ? "withIncidents" : failure ? "failed" : "healthy"]++;
    for (const incident of incidents) {
      const tally = tallyOf(capture, incident);
      const { signature } = tally.example.incident;
      this.phased.push({ kind: incident.kind, phase: incident.phase, signature });
      const known = this.tallies.get(signature);
      if (known) absorb(known, tally);
      else this.tallies.set(signature, tally);
    }
  }

  result(lookUp: BaselineLookup): Triage {
    const byCapture = (a: CaptureNote, b: CaptureNote): number => compareText(a.capture, b.capture);
    const groups = withSavedJoined([...this.tallies.values()]).map((tally) => groupOf(tally, lookUp));
    const phase = sharedPhase(this.phased);
    return {
      triageVersion: 1,
      captures: this.captures,
      ...(phase && { phase: { kind: phase.kind, summary: phase.summary, count: phase.incidents.length } }),
      groups: groups.sort((a, b) => b.count - a.count || compareText(a.signature, b.signature)),
      failures: this.failures.sort(byCapture),
      mentions: this.mentions.sort(byCapture),
    };
  }
}
