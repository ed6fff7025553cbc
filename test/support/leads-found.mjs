import { incidentOf } from "./analysis.mjs";

export const leadsOf = ({ evidence }) => evidence.filter(({ says }) => /^a lead: .*(?:logged|crashed)/.test(says));
export const leadsIn = async (files) => leadsOf(await incidentOf(files));

/** The messages that are quoted as leads, the best first. */
export const leadTexts = async (files) => (await leadsIn(files)).map(({ text }) => text.replace(/^.*?: /, ""));
