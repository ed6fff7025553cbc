// Which incidents a report spells out when it has no room for all.

import { count } from "../base/wording.js";
import { incidentsByImportance, tellingIncidents } from "../report/importance.js";
import type { Report } from "../report/report.js";

export interface LayoutOptions {
  /** Print every incident in full, and every row of the overview. */
  all?: boolean;
}

/** Every incident if they are few, and else only the telling ones. */
export function shownIncidents(report: Report, most: number, { all }: LayoutOptions): number[] {
  return all || report.incidents.length <= most
    ? incidentsByImportance(report)
    : tellingIncidents(report).slice(0, most);
}

export function leftOutLine({ incidents }: Report, shown: number): string[] {
  const rest = incidents.length - shown;
  return rest > 0 ? [`${count(rest, "more incident")} not shown in full: --all prints every one.`] : [];
}
