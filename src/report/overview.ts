import type { Quote } from "../model/source.js";
import type { HANG_LISTS } from "../model/warning.js";
import type { Evidence } from "./evidence.js";
import type { Cause, PhaseKind } from "./incident.js";

export const CONDITION_KINDS = [
  "cpu-starvation",
  "memory-pressure",
  "storage",
  "shared-wait",
  "stall",
  "boot-loop",
  "reboot",
] as const;
export const GROUP_BASES = ["signature", "condition", "look-alike"] as const;
export const LINK_KINDS = ["behind", "dumping"] as const;
export const LISTED_KINDS = ["watchdog", "pre-watchdog", "anr"] as const;

export type ConditionKind = (typeof CONDITION_KINDS)[number];
export type ListedKind = (typeof LISTED_KINDS)[number];
export type HangList = (typeof HANG_LISTS)[number];

export const LISTED_NOUNS: Record<ListedKind, string> = {
  anr: "ANR",
  watchdog: "Watchdog timeout",
  "pre-watchdog": "early Watchdog dump",
};

/** A place on the overview's timeline. */
export interface Dated {
  time: string | null;
  /** From the earliest incident. Null if the time is unknown, or on another clock than most are. */
  atMs: number | null;
}

/** Something that was wrong with the whole device. Incidents are given by their index in the report. */
export interface Condition {
  kind: ConditionKind;
  /** When it is first and last seen. It may have lasted longer. */
  from: Dated;
  to: Dated;
  summary: string;
  /** The incidents that show it. */
  incidents: number[];
  evidence: Evidence[];
}

/** What most of the ANRs were doing. */
export interface AnrPhase {
  kind: PhaseKind;
  summary: string;
  incidents: number[];
}

export interface Bug {
  /**
   * Why these incidents stand together: they have one `signature`, they were caused by one `condition` of the device,
   * or they `look-alike`, which with a weak signature does not make them one bug.
   */
  basis: (typeof GROUP_BASES)[number];
  cause: Cause;
  incidents: number[];
  /** The one of them to read. */
  example: number;
  /** Other incidents that only waited behind these. */
  followers: number[];
}

/** One incident followed from another. */
export interface Link {
  /** `behind`: `to` waited for what was stuck in `from`. `dumping`: taking the dumps of `from` held up `to`. */
  kind: (typeof LINK_KINDS)[number];
  from: number;
  to: number;
  /** Whether the evidence only makes it likely. */
  inferred: boolean;
  summary: string;
  evidence: Evidence[];
}

/** A hang that Android lists, and of which the input holds nothing else. */
export interface ListedOnly extends Dated, Quote {
  kind: ListedKind;
  list: HangList;
  process: { pid: number | null; name: string | null };
}

export interface Overview {
  conditions: Condition[];
  phase?: AnrPhase;
  /** The most important first. Each incident is in one of them, or follows one. */
  bugs: Bug[];
  links: Link[];
  listed: ListedOnly[];
  /** For each incident, its `atMs`. */
  incidentsAtMs: (number | null)[];
}
