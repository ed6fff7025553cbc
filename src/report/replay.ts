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

export type TimeoutSource = "option" | "log" | "dumpsys" | "default";

export interface Replay {
  verdict: "confirmed" | "inferred" | "contradicted" | "insufficient";
  reasons: string[];
  /** The release whose Watchdog was replayed. */
  android: string;
  timeoutMs: number;
  intervalMs: number;
  hangBegan: { earliest: string; latest: string } | null;
  rounds: ReplayRound[];
}
