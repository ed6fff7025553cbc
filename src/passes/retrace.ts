import { groupBy } from "../base/collections.js";
import { count } from "../base/wording.js";
import type { Capture } from "../model/capture.js";
import { type Quote, quoteOf } from "../model/source.js";
import type { Warning } from "../model/warning.js";
import { chooseMappings, isDoubtful, whyUnused } from "../names/choose-mappings.js";
import type { Mapping } from "../names/mapping.js";
import type { MappingFit } from "../names/mapping-fit.js";
import { describeProcess, type Process, processesOf } from "../names/processes.js";
import type { MappingSet } from "../names/read-mappings.js";
import { ProcessRetracer } from "../names/retrace-process.js";
import { namesWarning } from "../names/warning.js";
import { formatMappingHeader } from "../parse/mapping.js";

/** A Watchdog subject names the monitor's class, which is compared with the stack. */
const MONITOR_CLASS = /(?<=Blocked in monitor )\S+/g;

function retraceSubjects({ traceSets, events }: Capture, { pid }: Process, retracer: ProcessRetracer): void {
  const real = (subject: string, quote: Quote): string =>
    subject.replace(MONITOR_CLASS, (name) => retracer.className(name, quote));
  for (const { subject, dumps } of traceSets) {
    if (subject && (dumps[0]?.pid ?? pid) === pid) subject.value = real(subject.value, subject);
  }
  for (const event of events) if ((event.pid ?? pid) === pid) event.detail = real(event.detail, event);
}

function warningsAbout({ name, mappings }: MappingSet, byMapping: Map<Mapping, MappingFit[]>): Warning[] {
  const trials = mappings.flatMap((mapping) => byMapping.get(mapping) ?? []);
  const fits = trials.filter(({ refusal }) => refusal === null);
  const unused = mappings.length > 1 ? `none of its ${mappings.length} mappings was used; of the nearest` : "not used";
  if (fits.length === 0) return [namesWarning(name, `${unused}: ${whyUnused(trials)}`)];
  return fits
    .filter(isDoubtful)
    .map(({ mapping, code, listed }) =>
      namesWarning(
        mapping.name,
        `used, but it may be of another app: it has no class in the package of ${describeProcess(code.process)}, and was checked against only ${count(listed, "frame")}`,
      ),
    );
}

/** Gives shrunk Java frames and lock classes their real names, from the mappings that fit each process. */
export function retrace(capture: Capture, sets: readonly MappingSet[]): void {
  const mappings = sets.flatMap((set) => set.mappings);
  const trials = chooseMappings(mappings, processesOf(capture));
  const record = (quote: Quote, { mapping, kin }: MappingFit, entries: string[]): void => {
    const number = mappings.indexOf(mapping) + 1;
    capture.names.push({
      ...quoteOf(quote),
      keptAs: number === 1 ? "mapping.txt" : `mapping-${number}.txt`,
      header: formatMappingHeader(mapping.header),
      entries: kin ? [...entries, kin.head] : entries,
    });
  };
  const fits = trials.filter(({ refusal }) => refusal === null);
  for (const [process, own] of groupBy(fits, ({ code }) => code.process)) {
    const retracer = new ProcessRetracer(own, record);
    retracer.retrace(process.threads);
    if (process.name === "system_server") retraceSubjects(capture, process, retracer);
  }
  const byMapping = groupBy(trials, ({ mapping }) => mapping);
  capture.warnings.push(...sets.flatMap((set) => [...set.warnings, ...warningsAbout(set, byMapping)]));
}
