import { groupBy } from "../base/collections.js";
import { count } from "../base/wording.js";

export const WARNING_KINDS = [
  /** An archive or a compressed file is cut short or corrupt. */
  "damaged",
  /** A file or an entry could not be opened, so what it holds is unknown. */
  "unopened",
  /** A file was opened, and holds nothing of use. */
  "irrelevant",
  /** A bugreport, a dump or an entry ends early, or some of its lines could not be read. */
  "incomplete",
  /** The text had been rewritten on its way, and was restored. */
  "restored",
  /** Plentiful log lines far from any hang were not kept. */
  "not-kept",
  "mixed-captures",
  /** The input speaks of a hang without holding its evidence. */
  "other-hang",
  /** Text that no reader took shows the marks of a hang. */
  "unread-hang",
  /** A mapping or a symbol file was left unused, or may not fit. */
  "names",
  /** system_server crashed or otherwise died, which people take for a Watchdog kill. */
  "server-crash",
  /** A boot still waits for a service where its log ends. */
  "stalled-boot",
  /** Beside a hang, some other process waits for a service. */
  "service-wait",
  /** Where nothing hung, what people take for a hang. */
  "look-alike",
] as const;

export type WarningKind = (typeof WARNING_KINDS)[number];

/** Where Android records a hang without its evidence. */
export const HANG_LISTS = ["dropbox", "critical-event-log", "exit-info"] as const;

export interface Warning {
  kind: WarningKind;
  file: string | null;
  line: number | null;
  message: string;
  /** The line itself, where the warning quotes it. */
  text?: string;
  /** The list, where the warning names hangs that are only listed. */
  list?: (typeof HANG_LISTS)[number];
}

/** A new kind does not compile until it is listed here, and one that is unknown at run time is not harmless. */
const IS_HARMLESS: Record<WarningKind, boolean> = {
  damaged: false,
  unopened: false,
  irrelevant: true,
  incomplete: false,
  restored: true,
  "not-kept": true,
  "mixed-captures": false,
  "other-hang": false,
  "unread-hang": false,
  names: true,
  "server-crash": true,
  "stalled-boot": false,
  "service-wait": true,
  "look-alike": true,
};

/** For one warning alone. `gapsIn` judges a whole report. */
export function mayHideHang({ kind }: Warning): boolean {
  return !IS_HARMLESS[kind];
}

/** For people to read: a message that repeats is said once, at its first place. A quote keeps its own warning. */
export function saidOnce(warnings: readonly Warning[]): Warning[] {
  return [...groupBy(warnings, ({ message, text }) => `${message}\n${text}`).values()].flatMap(([first, ...rest]) => {
    if (!first || rest.length === 0) return first ?? [];
    return { ...first, message: `${first.message} (and in ${count(rest.length, "more place")})` };
  });
}
