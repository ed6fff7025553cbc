import type { Evidence } from "./evidence.js";

export const CHECKER_STATES = ["COMPLETED", "WAITING", "WAITED_HALF", "OVERDUE"] as const;

export type CheckerState = (typeof CHECKER_STATES)[number];

export interface Checker {
  thread: string;
  monitor: string | null;
  state: CheckerState;
}

export interface ReplayRound {
  /** Milliseconds from the first probe that did not return. */
  atMs: number;
  time: string | null;
  checkers: Checker[];
  action: "none" | "early-dump" | "kill" | "spared";
  /** What the device recorded at this round. */
  observed: string | null;
}

/** Each kind of check, and what it is about. */
export const CHECK_TOPICS = {
  checker: "checker",
  "other-dump": "another dump",
  monitor: "monitor",
  pause: "time since a pause",
  "early-wait": "wait at early dump",
  "overdue-wait": "wait at OVERDUE",
  "early-to-overdue": "early dump to OVERDUE",
  "wait-growth": "growth of the wait",
  "overdue-to-kill": "OVERDUE to kill",
  release: "release",
  timeout: "timeout",
} as const;
export const CHECK_RESULTS = ["agrees", "disagrees", "not-checked"] as const;
export const RELEASE_SOURCES = ["option", "fingerprint", "behaviour"] as const;
export const TIMEOUT_SOURCES = ["option", "log", "dumpsys", "default"] as const;

export type CheckKind = keyof typeof CHECK_TOPICS;
export type TimeoutSource = (typeof TIMEOUT_SOURCES)[number];

/** Both ends are included; there may be no upper one. */
export interface TimeWindow {
  leastMs: number;
  mostMs: number | null;
}

/** One prediction, held against what the device recorded. */
export interface ReplayCheck {
  kind: CheckKind;
  /** The checkers that it is about. */
  threads: string[];
  predicted: string;
  /** Null if the input does not record it. */
  observed: string | null;
  result: (typeof CHECK_RESULTS)[number];
  /** Why it disagrees or could not be made. */
  why: string | null;
  /** For a check of times: the same as numbers. */
  predictedMs: TimeWindow | null;
  observedMs: number | null;
}

export interface ReplaySettings {
  android: string;
  /** Before the multiplier, and of the checkers that have no timeout of their own. */
  baseTimeoutMs: number;
  multiplier: number;
}

/** The Watchdog's own thread ran late. It is measured in uptime, so sleep does not explain it. */
export interface Lateness extends Evidence {
  /** How long after the last moment that would have been on time. */
  ms: number;
}

export interface Replay {
  verdict: "confirmed" | "inferred" | "contradicted" | "insufficient";
  reasons: string[];
  /** The release whose Watchdog was replayed. */
  android: string;
  timeoutMs: number;
  intervalMs: number;
  hangBegan: { earliest: string; latest: string } | null;
  /** Of the runs that the stacks allow, the nearest to what the device recorded. */
  rounds: ReplayRound[];
  checks: ReplayCheck[];
  /** Null in a report of the first release. */
  settings: (ReplaySettings & { androidFrom: (typeof RELEASE_SOURCES)[number]; timeoutFrom: TimeoutSource }) | null;
  /** Where the device's times do not fit the settings: others that they do fit. */
  wouldFit: ReplaySettings | null;
  lateness: Lateness | null;
}
