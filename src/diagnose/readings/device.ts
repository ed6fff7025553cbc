// What the load figures, the kernel and lmkd say of the whole device during one hang.

import { groupBy, maxBy } from "../../base/collections.js";
import type { HangEvidence } from "../../episodes/hang-evidence.js";
import type { Pressure, SystemLoad } from "../../model/load.js";
import { quoteOf } from "../../model/source.js";
import type { Evidence } from "../../report/evidence.js";
import { explained, lastOf, type Sign } from "../signs.js";
import { bugreportDuring } from "./age.js";

const SATURATED_CPU_PERCENT = 90;
/** With no TOTAL line the number of cores is unknown, so the table and the load must both be extreme. */
const SATURATING_SUM_PERCENT = 300;
const SATURATING_LOAD = 16;
const SATURATED_CPU_PSI = 70;
const HEAVY_MEMORY_FULL_PSI = 20;
const HEAVY_MEMORY_SOME_PSI = 50;
const HEAVY_KSWAPD_PERCENT = 30;
const HEAVY_IOWAIT_PERCENT = 30;
const HEAVY_IO_FULL_PSI = 25;
/** Below this a table says that CPU was there to be had. */
const SPARE_CPU_PERCENT = 60;
const EXHAUSTED_SWAP_SHARE = 0.02;
/** A healthy device kills a cached app now and then. */
const KILLS_UNDER_PRESSURE = 5;
const KILLS_WORTH_NOTING = 3;
const FEWEST_OTHER_ANRS = 3;

/** An empty list means no sign, which may be for want of figures. */
export interface DeviceState {
  cpu: Sign[];
  spareCpu: Sign[];
  memory: Sign[];
  /** Many low memory kills, or no swap left: memory was short at some time before the hang. */
  memoryLines: Sign[];
  /** Too few kills to show that, but more than a quiet device has. */
  someKills: Sign[];
  io: Sign[];
  storageErrors: Sign[];
  otherAnrs: Sign[];
  /** High PSI in a bugreport that was begun during the hang, and that loads the device itself. */
  atBugreport: Sign[];
  /** That the Watchdog's own thread ran very late. */
  lateness: Sign[];
  /** On a saturated device: the other process, with its namesakes, that used the most CPU. */
  hog: Extract<Sign, { is: "process-cpu" }> | undefined;
  /** The share of one core that the process itself got, and that all others did; 0 with no table. */
  ownPercent: number;
  othersPercent: number;
}

const NO_LOAD: SystemLoad = {
  average: null,
  pressure: [],
  processes: [],
  total: null,
  mainThreads: [],
  frozen: null,
  lines: [],
};

function stalled(load: SystemLoad, resource: string, scope: Pressure["scope"], least: number): Sign[] {
  return load.pressure
    .filter((each) => each.resource === resource && each.scope === scope && each.avg10 >= least)
    .map((at) => ({ is: "psi", at, figure: Math.round(at.avg10), resource, scope }));
}

function hogOf(load: SystemLoad, pid: number | null): DeviceState["hog"] {
  const others = load.processes.filter((each) => each.pid !== pid);
  const hogs = [...groupBy(others, ({ name }) => name)].flatMap(([name, rows]) => {
    const figure = Math.round(rows.reduce((sum, { percent }) => sum + percent, 0));
    return rows.slice(0, 1).map((at) => ({ is: "process-cpu" as const, at, figure, name, processes: rows.length }));
  });
  return maxBy(hogs, ({ figure }) => figure);
}

/** The total counts a CPU that idles while it waits for IO as in use. */
function busyPercent({ percent, iowait }: NonNullable<SystemLoad["total"]>): number {
  return Math.round(percent - iowait);
}

function cpuSaturation(load: SystemLoad): Sign[] {
  const { total, average } = load;
  if (total && busyPercent(total) >= SATURATED_CPU_PERCENT)
    return [{ is: "cpu-busy", at: total, figure: busyPercent(total) }];
  const sum = load.processes.reduce((all, each) => all + each.percent, 0);
  if (!total && average && average.oneMinute >= SATURATING_LOAD && sum >= SATURATING_SUM_PERCENT)
    return [{ is: "load-average", at: average, figure: average.oneMinute }];
  return stalled(load, "cpu", "some", SATURATED_CPU_PSI);
}

function memoryStalls(load: SystemLoad): Sign[] {
  const full = stalled(load, "memory", "full", HEAVY_MEMORY_FULL_PSI);
  return full.length > 0 ? full : stalled(load, "memory", "some", HEAVY_MEMORY_SOME_PSI);
}

/** The PSI in lmkd's record of its last kill during the hang. */
function stallsAtKill(evidence: HangEvidence): Sign[] {
  const at = evidence.lines("kill-info").findLast((line) => evidence.span.during.contains(evidence.offsetOf(line)));
  if (!at) return [];
  const reading = (scope: Pressure["scope"], figure = "0"): Pressure => ({
    ...quoteOf(at),
    resource: "memory",
    scope,
    avg10: Number(figure),
  });
  return memoryStalls({
    ...NO_LOAD,
    pressure: [reading("some", at.fields.memorySome), reading("full", at.fields.memoryFull)],
  });
}

function stallsAtBugreport(evidence: HangEvidence): Sign[] {
  const { file = "", framing = [] } = bugreportDuring(evidence) ?? {};
  const pressure = framing.flatMap(({ line, text }) => {
    const resource = /^-+ PSI (\w+) \(/.exec(text)?.[1] ?? "";
    const lines = resource ? evidence.whole.remarks.within("pressure", { file, first: line, last: line + 2 }) : [];
    return lines.map(
      (at): Pressure => ({
        ...quoteOf(at),
        resource,
        scope: at.fields.scope === "full" ? "full" : "some",
        avg10: Number(at.fields.avg10),
      }),
    );
  });
  const load = { ...NO_LOAD, pressure };
  return [...memoryStalls(load), ...stalled(load, "io", "full", HEAVY_IO_FULL_PSI), ...cpuSaturation(load)];
}

function memoryFigures(load: SystemLoad, evidence: HangEvidence): Sign[] {
  const stalls = memoryStalls(load);
  const kswapd = load.processes.find(
    ({ name, percent }) => name.startsWith("kswapd") && percent >= HEAVY_KSWAPD_PERCENT,
  );
  return [
    ...(stalls.length > 0 ? stalls : stallsAtKill(evidence)),
    ...(kswapd ? [{ is: "kswapd" as const, at: kswapd, figure: kswapd.percent }] : []),
  ];
}

function memoryLines(evidence: HangEvidence): Sign[] {
  const records = evidence.linesBefore("kill-info");
  const recent = records.filter((line) => (evidence.offsetOf(line) ?? 0) >= evidence.span["lead-up"].fromMs);
  const kills = maxBy([evidence.linesBefore("low-memory"), recent], ({ length }) => length) ?? [];
  const last = records.at(-1);
  const hasNoSwap = last && Number(last.fields.swapFree) < Number(last.fields.swapTotal) * EXHAUSTED_SWAP_SHARE;
  return [
    ...(kills.length >= KILLS_UNDER_PRESSURE ? lastOf(kills) : []),
    ...(hasNoSwap ? [{ is: "swap-exhausted" as const, at: last }] : []),
    ...lastOf(evidence.lines("lmkd-stuck")),
  ];
}

function someKills(evidence: HangEvidence): Sign[] {
  const kills = evidence.linesBefore("low-memory");
  const distressed = kills.findLast(({ fields }) => fields.distress);
  if (distressed) return [{ is: "logged", at: distressed, times: kills.length }];
  return kills.length >= KILLS_WORTH_NOTING ? lastOf(kills) : [];
}

function otherAnrs({ episode }: HangEvidence): Sign[] {
  const others = episode.recentHangs.filter(({ kind, process }) => kind === "anr" && process !== episode.name);
  const last = others.at(-1);
  return last && others.length >= FEWEST_OTHER_ANRS && others.some(({ process }) => process !== last.process)
    ? [{ is: "other-anrs", at: last.quote, times: others.length }]
    : [];
}

/** `pid` is the process whose share of the CPU is in question. */
export function readDevice(evidence: HangEvidence, pid: number | null, lateness: Evidence | null): DeviceState {
  const load = evidence.episode.load ?? NO_LOAD;
  const { total, processes } = load;
  const cpu = cpuSaturation(load);
  const busy = total && busyPercent(total);
  const isWaitingForIo = total && total.iowait >= HEAVY_IOWAIT_PERCENT;
  return {
    cpu,
    spareCpu: total && busy !== null && busy < SPARE_CPU_PERCENT ? [{ is: "cpu-spare", at: total, figure: busy }] : [],
    memory: memoryFigures(load, evidence),
    memoryLines: memoryLines(evidence),
    someKills: someKills(evidence),
    io: [
      ...(isWaitingForIo ? [{ is: "iowait" as const, at: total, figure: total.iowait }] : []),
      ...stalled(load, "io", "full", HEAVY_IO_FULL_PSI),
    ],
    storageErrors: lastOf(evidence.lines("storage-error")),
    otherAnrs: otherAnrs(evidence),
    atBugreport: stallsAtBugreport(evidence),
    lateness: explained(lateness ? [lateness] : []),
    hog: cpu.length > 0 ? hogOf(load, pid) : undefined,
    ownPercent: processes.find((each) => each.pid === pid)?.percent ?? 0,
    othersPercent: processes.reduce((sum, each) => sum + (each.pid === pid ? 0 : each.percent), 0),
  };
}
