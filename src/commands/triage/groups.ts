import { compareText, isPresent } from "../../base/collections.js";
import type { Incident } from "../../report/incident.js";
import type { Triage, TriageGroup } from "../../report/triage.js";
import type { Outcome } from "./worker.js";

type Example = TriageGroup["example"];

interface Tally {
  count: number;
  example: Example;
  kinds: Set<Incident["kind"]>;
  builds: Set<string>;
  captures: Set<string>;
  firstSeen: string | null;
  lastSeen: string | null;
}

const CONFIDENCE_RANK = { high: 2, medium: 1, low: 0 };
/** Frames that say which library call a thread is in, not which code it is. */
const LIBRARY_FRAME = /^(?:java|libcore|sun|jdk|dalvik)\.|^android\.os\.(?:Binder|HwRemote)/;

function worth({ incident }: Example): number {
  return (
    CONFIDENCE_RANK[incident.confidence] * 100 +
    Number(incident.kind === "watchdog") * 50 +
    Math.min(incident.evidence.length, 49)
  );
}

/** Ties go by name and time, so that the order in which workers finish changes nothing. */
function better(a: Example, b: Example): Example {
  const order =
    worth(b) - worth(a) ||
    compareText(a.capture, b.capture) ||
    compareText(a.incident.time ?? "", b.incident.time ?? "");
  return order <= 0 ? a : b;
}

/** Only times with a year can be ordered across captures. */
function datedTime({ time }: Incident): string | null {
  return time && /^\d{4}-/.test(time) ? time : null;
}

function rootOf({ root }: Incident): TriageGroup["root"] {
  const lines = root?.tellingLines ?? [];
  const java = lines.find(({ kind, symbol }) => kind === "java" && !LIBRARY_FRAME.test(symbol));
  const frame = (java ?? lines.find(({ symbol }) => symbol.includes("::")))?.symbol ?? null;
  return root && { thread: root.thread, frame };
}

/** Keeps one example and a few counters a bug, so that memory does not grow with the incidents. */
export class Grouping {
  private readonly tallies = new Map<string, Tally>();
  private readonly failures: Triage["failures"] = [];
  private readonly captures = { total: 0, withIncidents: 0, healthy: 0, failed: 0 };

  add(capture: string, outcome: Outcome): void {
    this.captures.total++;
    const incidents = "incidents" in outcome ? outcome.incidents : [];
    // A damaged capture with no incident is not known to be healthy.
    const failure = "failure" in outcome ? outcome.failure : outcome.damage;
    if (failure) this.failures.push({ capture, message: failure });
    this.captures[incidents.length > 0 ? "withIncidents" : failure ? "failed" : "healthy"]++;
    for (const incident of incidents) this.count({ capture, incident });
  }

  private count(example: Example): void {
    const { incident, capture } = example;
    const tally = this.tallies.get(incident.signature) ?? {
      count: 0,
      example,
      kinds: new Set(),
      builds: new Set(),
      captures: new Set(),
      firstSeen: null,
      lastSeen: null,
    };
    const times = [tally.firstSeen, tally.lastSeen, datedTime(incident)].filter(isPresent).sort(compareText);
    tally.kinds.add(incident.kind);
    tally.captures.add(capture);
    if (incident.build) tally.builds.add(incident.build);
    this.tallies.set(incident.signature, {
      ...tally,
      count: tally.count + 1,
      example: better(tally.example, example),
      firstSeen: times[0] ?? null,
      lastSeen: times.at(-1) ?? null,
    });
  }

  result(statusOf: (signature: string) => TriageGroup["status"]): Triage {
    const groups = [...this.tallies].map(
      ([signature, { count, example, kinds, builds, captures, firstSeen, lastSeen }]): TriageGroup => ({
        signature,
        status: statusOf(signature),
        count,
        cause: example.incident.cause,
        kinds: [...kinds].sort(),
        root: rootOf(example.incident),
        builds: [...builds].sort(),
        firstSeen: firstSeen ?? example.incident.time,
        lastSeen: lastSeen ?? example.incident.time,
        captures: [...captures].sort(),
        example,
      }),
    );
    return {
      triageVersion: 1,
      captures: this.captures,
      groups: groups.sort((a, b) => b.count - a.count || compareText(a.signature, b.signature)),
      failures: this.failures.sort((a, b) => compareText(a.capture, b.capture)),
    };
  }
}
