import { duration } from "../base/wording.js";
import { type Case, conditionOver, type FoundCondition } from "./case.js";

/** The Watchdog's own thread needs little, so when even it runs late, the fault is unlikely to be one thread's. */
export function stalls(cases: readonly Case[]): FoundCondition[] {
  return cases.flatMap((each) => {
    const lateness = each.incident.replay?.lateness;
    if (!lateness) return [];
    const { ms, ...evidence } = lateness;
    const summary = `The Watchdog itself ran ${duration(ms)} late, which points to a stall of the whole device.`;
    return [conditionOver([each], "stall", summary, [evidence])];
  });
}
