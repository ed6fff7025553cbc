import { clip } from "../../base/wording.js";
import type { Cause, Incident } from "../../report/incident.js";
import { html, type Markup } from "./markup.js";

const BEARS_ON = new Set<Cause>([
  "cpu-starvation",
  "memory-pressure",
  "disk-io",
  "gc-stall",
  "handler-overload",
  "busy-lock-holder",
  "undetermined",
]);
const ROW_HEIGHT = 22;
const LABEL_WIDTH = 230;
const BAR_WIDTH = 220;

function barChart(title: string, note: string, rows: readonly { label: string; percent: number }[]): Markup | false {
  const full = Math.max(100, ...rows.map(({ percent }) => percent));
  const bars = rows.map(({ label, percent }, index) => {
    const y = index * ROW_HEIGHT;
    return html`<text x="${LABEL_WIDTH - 8}" y="${y + 14}" text-anchor="end">${clip(label, 30)}</text><rect class="track" x="${LABEL_WIDTH}" y="${y + 3}" width="${BAR_WIDTH}" height="14"/>
<rect class="bar" x="${LABEL_WIDTH}" y="${y + 3}" width="${(percent / full) * BAR_WIDTH}" height="14"/><text x="${LABEL_WIDTH + BAR_WIDTH + 8}" y="${y + 14}">${percent}%</text>`;
  });
  const description = `${title}: ${rows.map(({ label, percent }) => `${label} ${percent}%`).join(", ")}`;
  return (
    rows.length > 0 &&
    html`<div><h4>${title} <span class="soft">${note}</span></h4><div class="scroll"><svg width="${LABEL_WIDTH + BAR_WIDTH + 60}" height="${rows.length * ROW_HEIGHT}" role="img" aria-label="${description}">${bars}</svg></div></div>`
  );
}

export function loadSection({ load, cause }: Incident): Markup | false {
  if (!load || !BEARS_ON.has(cause)) return false;
  const totals = [
    load.totalPercent !== null && `all cores ${load.totalPercent}%`,
    load.iowaitPercent && `of which iowait ${load.iowaitPercent}%`,
    load.average && `load ${load.average}`,
  ];
  const cpu = barChart(
    "CPU",
    ["% of one core", ...totals].filter(Boolean).join(" · "),
    load.processes.map(({ name, pid, percent }) => ({ label: `${clip(name, 23)} ${pid}`, percent })),
  );
  const psi = barChart(
    "Pressure (PSI)",
    "% of the last 10 s stalled",
    load.pressure.map(({ resource, scope, avg10 }) => ({
      label: `${resource}, ${scope === "full" ? "all tasks" : "some task"}`,
      percent: avg10,
    })),
  );
  return (
    (cpu || psi) && html`<section class="card"><h3>System load</h3><div class="columns">${cpu}${psi}</div></section>`
  );
}
