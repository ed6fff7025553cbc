import { groupBy } from "../base/collections.js";
import type { Capture } from "../model/capture.js";
import type { ProcessDump, Thread } from "../model/dump.js";

/** The dumps of one run of one program, which so have one build. */
export interface Process {
  pid: number | null;
  name: string | null;
  threads: Thread[];
}

/** Every stack of the capture, those in logs included. This parses the deferred dumps. */
export function processesOf({ traceSets, events }: Capture): Process[] {
  const dumps = [
    ...traceSets.flatMap((set) => [set, ...set.copies]).flatMap((set) => set.dumps),
    ...events.flatMap(({ stacks }) => stacks ?? []),
  ].filter(({ kind }) => kind !== "channels");
  const groups = groupBy(new Set(dumps), (dump) => (dump.pid === null ? dump : `${dump.pid} ${dump.name}`));
  return [...groups.values()].map((own) => {
    const { pid, name } = own[0] as ProcessDump;
    return { pid, name, threads: [...new Set(own.flatMap((dump) => dump.threads))] };
  });
}

export function describeProcess({ pid, name }: Process): string {
  return name ?? (pid === null ? "the stack" : `pid ${pid}`);
}
