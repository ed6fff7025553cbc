// What is true of every report, whatever its input. `reportOf` checks these on each fixture.

const LEAKED_VALUE = /\b(?:null|undefined|NaN|Infinity)\b|\[object /g;

const quotesOf = ({ evidence, against }) => [...evidence, ...against];

const sentencesOf = (incident) => [
  incident.summary,
  ...incident.missing,
  ...incident.nextSteps,
  ...quotesOf(incident).map(({ says }) => says),
  ...incident.chain.flatMap(({ waitsOn }) => waitsOn?.what ?? []),
  ...(incident.replay?.reasons ?? []),
];

const asksFor = ({ missing }, pattern) => missing.some((line) => pattern.test(line));
const rootHas = ({ chain }, kind) => chain.at(-1)?.lines.some((line) => line.kind === kind) ?? false;

/** Each returns whether it holds. `inputHas` says whether a word may have come from the input. */
const INVARIANTS = {
  "no sentence holds a missing value": (incident, { inputHas }) =>
    (sentencesOf(incident).join("\n").match(LEAKED_VALUE) ?? []).every(inputHas),
  "the summary is whole sentences": ({ summary }) => /\S[.?]["”)]?$/.test(summary),
  "a named cause has evidence": ({ cause, evidence }) => cause === "undetermined" || evidence.length > 0,
  "an undetermined cause is of low confidence": ({ cause, confidence }) =>
    cause !== "undetermined" || confidence === "low",
  "a hang comes with something to do or to collect": ({ kind, missing, nextSteps }) =>
    kind === "snapshot" || missing.length + nextSteps.length > 0,
  "high confidence rests on no inferred wait": ({ confidence, chain }) =>
    confidence !== "high" || !chain.slice(0, -1).some(({ waitsOn }) => waitsOn?.inferred),
  "the log is not asked for when it is there": (incident, { parsed }) =>
    parsed.logRecords === 0 || !asksFor(incident, /adb logcat/),
  "a native stack is not asked for when it is there": (incident) =>
    !rootHas(incident, "native") || !asksFor(incident, /^The native stack/),
  "the stacks of a process on the chain are not asked for": ({ chain, missing }) =>
    chain.every(
      ({ process, lines }) =>
        lines.every(({ kind }) => kind === "kernel") ||
        !missing.some((line) => line.startsWith(`The stacks of ${process} `)),
    ),
  "root is not asked of someone who has only a console's report": ({ missing, nextSteps }, { isExport }) =>
    !isExport || !/adb root|as root/.test([...missing, ...nextSteps].join()),
  "nobody is told to move the Watchdog's probe": ({ nextSteps }) => !/off watchdog\.monitor/.test(nextSteps.join()),
  "a stack is not called both the same and different": ({ chain, evidence }) =>
    chain.at(-1)?.earlier?.isSameStack !== false || !evidence.some(({ says }) => /same stack/.test(says)),
  "no advice is given twice": ({ nextSteps, missing }) =>
    new Set([...nextSteps, ...missing]).size === nextSteps.length + missing.length,
};

/** The invariants that a report breaks. */
export function brokenInvariants(report, inputs) {
  const context = {
    parsed: report.parsed,
    inputHas: (word) => inputs.some(({ data }) => data.includes(word)),
    isExport: inputs.length === 1 && /^# Crashlytics/.test(inputs[0].data.subarray(0, 20).toString()),
  };
  return report.incidents.flatMap((incident) =>
    Object.entries(INVARIANTS)
      .filter(([, holds]) => !holds(incident, context))
      .map(([name]) => `${name}: ${sentencesOf(incident).join(" | ")}`),
  );
}
