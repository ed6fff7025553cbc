import { isServerName, SYSTEM_SERVER } from "../android/threads.js";
import { isInputReason } from "../log-lines/anr-reasons.js";
import type { Stated, TraceSet } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";
import { quoteOf } from "../model/source.js";
import type { Sighting } from "./joining.js";

/** The log lines and dumps of what may be one ANR. */
export interface AnrSighting extends Sighting {
  name: string | null;
  events: LogEvent[];
  sets: TraceSet[];
}

const INPUT_REASON = "Input dispatching timed out";

export function processName(name: string | null): string | null {
  return isServerName(name) ? SYSTEM_SERVER : name || null;
}

export function reasonOf({ events, sets }: AnrSighting): Stated | null {
  const stated = sets.find((set) => set.subject?.value)?.subject;
  if (stated) return stated;
  const event = events.find(({ anr }) => anr?.reason);
  const line = event?.anr?.lines.find(({ text }) => /reason/i.test(text)) ?? event;
  if (line && event?.anr?.reason) return { ...quoteOf(line), value: event.anr.reason };
  const timeout = events.find(({ kind }) => kind === "input-timeout");
  if (!timeout) return null;
  // In the form that the activity manager would have given it.
  const detail = timeout.fields.reason ?? timeout.detail;
  const value = detail.startsWith(INPUT_REASON) ? detail : `${INPUT_REASON}${detail && ` (${detail})`}`;
  return { ...quoteOf(timeout), value };
}

export function mayBeInputReason(reason: string | undefined): boolean {
  return reason === undefined || isInputReason(reason);
}
