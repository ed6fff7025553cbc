export { type AnalyzeOptions, analyze } from "./analyze.js";
export type { Input } from "./input/resolve.js";
export { HangdogError } from "./model/errors.js";
export type { Cause, Evidence, Incident, Report } from "./model/report.js";
