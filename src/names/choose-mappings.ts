import { groupBy, maxBy } from "../base/collections.js";
import type { Mapping } from "./mapping.js";
import { codeOf, type MappingFit, NO_FRAME_IN_IT, packageOf, trialsOf } from "./mapping-fit.js";
import { describeProcess, type Process } from "./processes.js";
import { retraceFrame } from "./retrace-frame.js";
import { hasShortClass } from "./shrunk-code.js";

/** Fewer frames than this fit a stranger's mapping by chance. */
const FEWEST_TELLING_FRAMES = 3;

function isOpen({ refusal }: MappingFit): boolean {
  return refusal === null;
}

function isUnproven(trial: MappingFit): boolean {
  return isOpen(trial) && trial.code.mapId === null;
}

function strengthOf({ kinship, listed }: MappingFit): number {
  return kinship * 2 ** 20 + (kinship === 0 ? listed : 0);
}

/** Whether nothing but a frame or two says that the mapping is of this named process. */
export function isDoubtful(trial: MappingFit): boolean {
  const { kinship, listed, code } = trial;
  return isUnproven(trial) && kinship === 0 && listed < FEWEST_TELLING_FRAMES && packageOf(code.process) !== null;
}

/** A mapping is of one app. Of the apps that it fits, that is the one whose package it has, or else the best fit. */
function keepToOneApp(trials: readonly MappingFit[]): void {
  const named = trials.filter(({ code }) => packageOf(code.process) !== null);
  const isAmongApps = new Set(named.map(({ code }) => packageOf(code.process))).size > 1;
  const best = maxBy(named.filter(isOpen), (trial) => (isUnproven(trial) ? strengthOf(trial) : Infinity));
  if (!best) return;
  for (const trial of named.filter(isUnproven)) {
    const isRival = isUnproven(best) && strengthOf(trial) === strengthOf(best);
    const isSameApp = packageOf(trial.code.process) === packageOf(best.code.process);
    if (!(isSameApp || isRival) || (isAmongApps && isDoubtful(trial)))
      trial.refusal = `nothing shows that it is of ${describeProcess(trial.code.process)}`;
  }
}

/** Guest code has the same short names as its host, and a few frames of it can fit the host's mapping by chance. */
function spareGuests(trials: readonly MappingFit[]): void {
  for (const trial of trials.filter(isUnproven)) {
    const isHosts = trial.kinship > 0 || trial.listed < FEWEST_TELLING_FRAMES;
    if (trial.code.origin !== "" && isHosts) trial.refusal = NO_FRAME_IN_IT;
  }
}

function disagree(a: MappingFit, b: MappingFit): boolean {
  return a.code.frames.some((frame) => {
    const [first, second] = [a, b].map(({ mapping }) => retraceFrame(mapping, frame)?.frames);
    return first && second && JSON.stringify(first) !== JSON.stringify(second);
  });
}

/** Mappings that fit one body of code must agree on it, unless one fits better than the other. */
function dropRivals(trials: readonly MappingFit[]): void {
  const fitting = trials.filter(isOpen);
  for (const trial of fitting) {
    const isNoWorse = (other: MappingFit): boolean =>
      (other.kinship - trial.kinship || other.listed - trial.listed) >= 0;
    const rival = fitting.find((other) => other !== trial && isNoWorse(other) && disagree(trial, other));
    if (rival)
      trial.refusal = `${rival.mapping.name} fits ${describeProcess(trial.code.process)} too and gives other names; pass only the mapping of this build`;
  }
}

/** Every mapping tried on every process. Those trials that have no refusal are to be applied. */
export function chooseMappings(mappings: readonly Mapping[], processes: readonly Process[]): MappingFit[] {
  const bodies = processes.map(codeOf);
  const trials = mappings.flatMap((mapping) => {
    const own = bodies.flatMap((each) => trialsOf(mapping, each, mappings));
    spareGuests(own);
    keepToOneApp(own);
    return own;
  });
  for (const rivals of groupBy(trials, ({ code }) => code).values()) dropRivals(rivals);
  return trials;
}

/** Why a mapping was of no use, as told of the process that it is most likely meant for. */
export function whyUnused(trials: readonly MappingFit[]): string {
  const isShrunk = ({ code }: MappingFit): boolean => code.mapId !== null || code.frames.some(hasShortClass);
  const nearest = maxBy(trials, (trial) => trial.kinship * 2 ** 20 + trial.listed * 2 + Number(isShrunk(trial)));
  return nearest?.refusal ?? "the input has no Java frame";
}
