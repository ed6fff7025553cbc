// Whether the input was whole and understood. Every all-clear, in the text and at each gate, is decided here.

import { mayHideHang, type Warning } from "../model/warning.js";
import { type Incident, showsNoHang } from "./incident.js";
import type { Report } from "./report.js";

export function hangsIn({ incidents }: Report): Incident[] {
  return incidents.filter((incident) => !showsNoHang(incident));
}

/** The warnings that name what the device itself keeps as history. Beside a hang that was read, that is its context. */
export function historyIn(report: Report): Warning[] {
  if (hangsIn(report).length === 0) return [];
  return report.warnings.filter(({ list }) => list === "critical-event-log" || list === "exit-info");
}

/** The warnings that speak against an all-clear. With none, the input was whole and understood. */
export function gapsIn(report: Report): Warning[] {
  const history = new Set(historyIn(report));
  return report.warnings.filter((warning) => mayHideHang(warning) && !history.has(warning));
}
