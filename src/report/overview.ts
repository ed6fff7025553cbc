export const LISTED_KINDS = ["watchdog", "pre-watchdog", "anr"] as const;
export const HANG_LISTS = ["dropbox", "critical-event-log", "exit-info"] as const;

export type ListedKind = (typeof LISTED_KINDS)[number];
export type HangList = (typeof HANG_LISTS)[number];
