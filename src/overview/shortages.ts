// When the whole device was short of CPU, memory or working storage.

import { isPresent, uniqueBy } from "../base/collections.js";
import { count } from "../base/wording.js";
import type { DeviceState } from "../diagnose/readings/device.js";
import type { Sign } from "../diagnose/signs.js";
import { quoted } from "../diagnose/words/signs.js";
import { runsOf } from "../episodes/runs.js";
import { lineKey } from "../model/source.js";
import type { Evidence } from "../report/evidence.js";
import type { Cause } from "../report/incident.js";
import type { ConditionKind } from "../report/overview.js";
import { type Case, conditionOver, type FoundCondition, isSameSpell, processesIn } from "./case.js";

interface Shortage {
  kind: ConditionKind;
  state: string;
  /** The cause that an incident has when this shortage hung it. */
  cause?: Cause;
  signs: (device: DeviceState) => Sign[];
  /** Signs that need no second witness. */
  proofs?: (device: DeviceState) => Sign[];
}

const SHORTAGES: Shortage[] = [
  { kind: "cpu-starvation", state: "The device was starved of CPU", cause: "cpu-starvation", signs: ({ cpu }) => cpu },
  {
    kind: "memory-pressure",
    state: "The device was short of memory",
    cause: "memory-pressure",
    signs: ({ memoryLines, memory }) => [...memoryLines, ...memory],
  },
  {
    kind: "storage",
    state: "Storage was slow or failing",
    signs: ({ io }) => io,
    proofs: ({ storageErrors }) => storageErrors,
  },
];

const MOST_EVIDENCE = 3;

/** What one incident shows of a shortage. */
interface Witness {
  of: Case;
  isCaused: boolean;
  isProved: boolean;
  /** Measured on the whole device. */
  readings: Evidence[];
}

function witnessOf({ signs, proofs, cause }: Shortage, each: Case): Witness {
  const proved = proofs?.(each.device) ?? [];
  return {
    of: each,
    isCaused: each.incident.cause === cause,
    isProved: proved.length > 0,
    readings: quoted([...proved, ...signs(each.device)]),
  };
}

/** One busy moment or one starved process says nothing of the device: it takes two witnesses. */
function conditionsOf({ kind, state }: Shortage, witnesses: readonly Witness[]): FoundCondition[] {
  const caused = witnesses.filter(({ isCaused }) => isCaused);
  const processes = processesIn(caused.map(({ of }) => of));
  const measured = witnesses.filter(({ readings }) => readings.length > 0);
  const readings = uniqueBy(
    measured.flatMap((witness) => witness.readings.slice(0, 1)),
    lineKey,
  );
  if (processes + readings.length < 2 && !witnesses.some(({ isProved }) => isProved)) return [];
  const grounds = [
    caused.length > 0 &&
      `that is the cause of ${count(caused.length, "incident")} in ${count(processes, "process", "processes")}`,
    measured.length > 0 && `device-wide readings show it at ${count(measured.length, "incident")}`,
  ];
  const own = uniqueBy(caused, ({ of }) => of.incident.process.name).flatMap(({ of: { incident, index } }) =>
    incident.evidence.slice(0, 1).map((each) => ({ ...each, says: `in incident ${index + 1}, ${each.says}` })),
  );
  const evidence = uniqueBy([...readings.slice(0, 1), ...own, ...readings], lineKey);
  const summary = `${state}: ${grounds.filter(isPresent).join(", and ")}.`;
  return [
    conditionOver(
      witnesses.map(({ of }) => of),
      kind,
      summary,
      evidence.slice(0, MOST_EVIDENCE),
    ),
  ];
}

export function shortages(cases: readonly Case[]): FoundCondition[] {
  return SHORTAGES.flatMap((shortage) => {
    const witnesses = cases
      .map((each) => witnessOf(shortage, each))
      .filter(({ isCaused, readings }) => isCaused || readings.length > 0);
    return runsOf(witnesses, (last, next) => isSameSpell(last.of, next.of)).flatMap((spell) =>
      conditionsOf(shortage, spell),
    );
  });
}
