import { groupBy, maxBy } from "../base/collections.js";
import type { Pressure, SystemLoad } from "../model/load.js";
import { type Evidence, evidenceAt } from "../report/evidence.js";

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

export interface Hog {
  name: string;
  percent: number;
  proof: Evidence;
}

/** What the load figures say of the whole device. An empty list means no sign, which may be for want of figures. */
export interface SystemPressure {
  cpu: Evidence[];
  memory: Evidence[];
  io: Evidence[];
  spareCpu: Evidence[];
  /** The other process, with its namesakes, that used the most CPU. */
  hog: Hog | null;
  /** The share of one core that the process itself got, and that all others did; 0 with no table. */
  ownPercent: number;
  othersPercent: number;
}

function stalled(load: SystemLoad, resource: string, scope: Pressure["scope"], least: number): Evidence[] {
  const who = scope === "full" ? "all tasks were" : "some task was";
  return load.pressure
    .filter((each) => each.resource === resource && each.scope === scope && each.avg10 >= least)
    .map((each) => evidenceAt(each, `${who} stalled on ${resource} ${Math.round(each.avg10)}% of the last 10 s`));
}

function hogOf(load: SystemLoad, pid: number | null): Hog | null {
  const groups = [
    ...groupBy(
      load.processes.filter((each) => each.pid !== pid),
      (each) => each.name,
    ),
  ];
  const hogs = groups.flatMap(([name, [first, ...rest]]) => {
    if (!first) return [];
    const percent = Math.round(rest.reduce((sum, each) => sum + each.percent, first.percent));
    return [
      {
        name,
        percent,
        proof: evidenceAt(
          first,
          `${name}${rest.length > 0 ? `, in ${rest.length + 1} processes,` : ""} used ${percent}% of a core`,
        ),
      },
    ];
  });
  return maxBy(hogs, (hog) => hog.percent) ?? null;
}

function cpuSaturation(load: SystemLoad): Evidence[] {
  const { total, average } = load;
  if (total) {
    const busy = Math.round(total.percent - total.iowait);
    return busy >= SATURATED_CPU_PERCENT
      ? [evidenceAt(total, `the CPUs were ${busy}% busy`)]
      : stalled(load, "cpu", "some", SATURATED_CPU_PSI);
  }
  const sum = load.processes.reduce((all, each) => all + each.percent, 0);
  const isExtreme = average && average.oneMinute >= SATURATING_LOAD && sum >= SATURATING_SUM_PERCENT;
  return isExtreme
    ? [evidenceAt(average, `the load average was ${average.oneMinute}`)]
    : stalled(load, "cpu", "some", SATURATED_CPU_PSI);
}

export function readPressure(load: SystemLoad | null, pid: number | null): SystemPressure {
  if (!load) return { cpu: [], memory: [], io: [], spareCpu: [], hog: null, ownPercent: 0, othersPercent: 0 };
  const { total } = load;
  const full = stalled(load, "memory", "full", HEAVY_MEMORY_FULL_PSI);
  const kswapd = load.processes.find(
    ({ name, percent }) => name.startsWith("kswapd") && percent >= HEAVY_KSWAPD_PERCENT,
  );
  return {
    cpu: cpuSaturation(load),
    memory: [
      ...(full.length > 0 ? full : stalled(load, "memory", "some", HEAVY_MEMORY_SOME_PSI)),
      ...(kswapd ? [evidenceAt(kswapd, `kswapd used ${kswapd.percent}% of a core reclaiming memory`)] : []),
    ],
    io: [
      ...(total && total.iowait >= HEAVY_IOWAIT_PERCENT
        ? [evidenceAt(total, `the CPUs spent ${total.iowait}% of the time waiting for IO`)]
        : []),
      ...stalled(load, "io", "full", HEAVY_IO_FULL_PSI),
    ],
    spareCpu:
      total && total.percent - total.iowait < SPARE_CPU_PERCENT
        ? [evidenceAt(total, `the CPUs were only ${Math.round(total.percent - total.iowait)}% busy`)]
        : [],
    hog: hogOf(load, pid),
    ownPercent: load.processes.find((each) => each.pid === pid)?.percent ?? 0,
    othersPercent: load.processes.reduce((sum, each) => sum + (each.pid === pid ? 0 : each.percent), 0),
  };
}
