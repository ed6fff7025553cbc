import { FAULT_LINES } from "./faults.js";
import { LIFECYCLE_LINES, LIFECYCLE_REMARKS } from "./lifecycle.js";
import type { LineType } from "./line-type.js";
import { LISTING_REMARKS } from "./listings.js";
import { PROCESS_REMARKS } from "./process-remarks.js";
import { PROCESS_LINES } from "./processes.js";
import type { RemarkType } from "./remark-type.js";
import { SLOWNESS_LINES } from "./slowness.js";
import { TRIGGER_LINES } from "./triggers.js";
import { WATCHDOG_SETTING_LINES, WATCHDOG_SETTING_REMARKS } from "./watchdog-settings.js";

const TABLE = {
  ...SLOWNESS_LINES,
  ...FAULT_LINES,
  ...PROCESS_LINES,
  ...TRIGGER_LINES,
  ...WATCHDOG_SETTING_LINES,
  ...LIFECYCLE_LINES,
};

export type LogEventKind = keyof typeof TABLE;

/** Every kind of log line that bears on a hang. */
export const LOG_LINES: Record<LogEventKind, LineType> = TABLE;

export const LOG_EVENT_KINDS = Object.keys(TABLE) as LogEventKind[];

export function isTrigger({ kind }: { kind: LogEventKind }): boolean {
  return LOG_LINES[kind].retention === "trigger";
}

/** The lines that carry a Watchdog's subject. */
export function isWatchdogTrigger({ kind }: { kind: LogEventKind }): boolean {
  return kind === "early-dump" || kind === "overdue" || kind === "kill";
}

const REMARK_TABLE = { ...PROCESS_REMARKS, ...WATCHDOG_SETTING_REMARKS, ...LIFECYCLE_REMARKS, ...LISTING_REMARKS };

export type RemarkKind = keyof typeof REMARK_TABLE;

export const REMARKS: Record<RemarkKind, RemarkType> = REMARK_TABLE;
