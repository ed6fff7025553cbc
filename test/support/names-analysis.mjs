import { incidentOf, reportOf } from "./analysis.mjs";
import { ASLEEP, LOOP, sleepingIn } from "./names.mjs";

export const mappingsOf = (...texts) =>
  texts.map((text, index) => ({ name: `map${index + 1}`, data: Buffer.from(text) }));

/** The frames between the sleep and the message loop, as the report prints them, and the warnings. */
export async function retraced(frames, ...mappings) {
  const { incidents, warnings } = await reportOf({ anr: sleepingIn(frames) }, { mapping: mappingsOf(...mappings) });
  return {
    frames: incidents[0].chain[0].stack.slice(ASLEEP.length, -LOOP.length).map((line) => line.replace(/^at /, "")),
    warnings: warnings.map(({ file, message }) => `${file}: ${message}`),
  };
}

export const incidentWith = (anr, ...mappings) => incidentOf({ anr }, { mapping: mappingsOf(...mappings) });
