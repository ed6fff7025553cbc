import { isPresent } from "../../base/collections.js";
import type { Line } from "../../model/source.js";
import { isThreadRun } from "./thread-run.js";

const THREAD_START = /^(?:"|sysTid=)/;
const MATTERS = ["waiting to lock", "held by", "lock inflation", "dumpStackTraces", "Watchdog.dump"];
const MAY_MATTER = new RegExp(`${MATTERS.join("|")}|^(?:-----|DALVIK|Cmd)`);

/** For the lines of one whole dump in which no thread waits for a lock: its frame alone, and how many threads it has. */
export function quietDump(lines: readonly Line[]): { frame: Line[]; threads: number; isPartial: boolean } | null {
  const firstThread = lines.findIndex(({ content }) => THREAD_START.test(content));
  const end = lines.at(-1);
  const head = lines.slice(0, Math.max(0, firstThread));
  const headers = head.filter(({ content }) => /^----- (?:pid|Waiting Channels)/.test(content));
  if (headers.length !== 1 || !end?.content.startsWith("----- end ")) return null;
  let threads = 0;
  for (let index = firstThread; index < lines.length - 1; index++) {
    const line = lines[index] as Line;
    const { content } = line;
    const first = content[0];
    if (isThreadRun(line)) {
      if (MATTERS.some((words) => line.run.includes(words))) return null;
      threads += line.threads;
    } else if (first === '"' || first === "s") threads += Number(THREAD_START.test(content));
    else if (first !== "|" && first !== "#" && first !== "n" && first !== "k" && MAY_MATTER.test(content)) return null;
  }
  const counted = head.map(({ content }) => /^DALVIK THREADS \((\d+)/.exec(content)?.[1]).find(isPresent);
  return { frame: [...head, end], threads, isPartial: threads < Number(counted) };
}
