// Which incidents a report spells out when it has no room for all.

import { count } from "../base/wording.js";
import type { Report } from "../report/report.js";

export interface LayoutOptions {
  /** Print every incident in full, and every row of the overview. */
  all?: boolean;
}

/** The incidents that say something new: one of each bug, in their rank, and then those that only look like one. */
export function tellingIncidents({ incidents, overview }: Report): number[] {
  if (!overview) return [...incidents.keys()];
  const { bugs } = overview;
  const lookAlikes = bugs.flatMap((bug) => (bug.basis === "look-alike" ? bug.incidents : []));
  return [...new Set([...bugs.map(({ example }) => example), ...lookAlikes])];
}

/** Every incident, the telling ones first. */
export function incidentsByImportance(report: Report): number[] {
  return [...new Set([...tellingIncidents(report), ...report.incidents.keys()])];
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
