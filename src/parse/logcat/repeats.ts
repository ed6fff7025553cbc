import { isTrigger } from "../../log-lines/table.js";
import type { LogEvent } from "../../model/log.js";

function isLoneLine({ tag, time, pid, stacks, anr }: LogEvent): boolean {
  return tag === null && time === null && pid === null && !stacks && !anr?.lines.length;
}

/** A report's title or text often repeats the line that declares its hang. That is no second hang. */
export function withoutRepeatedTriggers(events: readonly LogEvent[]): LogEvent[] {
  const keyOf = ({ file, kind, detail }: LogEvent): string => `${file}\n${kind} ${detail.replace(/[.`"]+$/, "")}`;
  const logged = new Set(events.filter((event) => isTrigger(event) && !isLoneLine(event)).map(keyOf));
  const isRepeat = (event: LogEvent): boolean =>
    isTrigger(event) && event.detail !== "" && isLoneLine(event) && logged.has(keyOf(event));
  return events.filter((event) => !isRepeat(event));
}
