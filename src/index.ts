export { type AnalyzeOptions, analyze } from "./analyze.js";
export { HangdogError } from "./base/errors.js";
export type { Input } from "./input/resolve.js";
export type { Evidence } from "./report/evidence.js";
export type { Cause, Incident } from "./report/incident.js";
export type { Report } from "./report/report.js";
