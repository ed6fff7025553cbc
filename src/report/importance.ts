import type { Report } from "./report.js";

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
