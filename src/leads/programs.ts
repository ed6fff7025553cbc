// Which program had which pid. A daemon logs under any tag, so without a dump only this ties its lines to it.

import { baseName } from "../base/wording.js";
import type { Facts } from "../diagnose/facts.js";
import type { LogRecord } from "../model/log.js";
import type { Quote } from "../model/source.js";
import { sieveOf } from "../parse/stretches/records.js";
import type { HangLog } from "./hang-log.js";

export interface Program {
  pid: number;
  /** Its command, or else its name in init, its SELinux domain or an interface that it serves. */
  name: string;
  /** The log line that says so. */
  namedAt?: Naming;
}

export type Naming = Quote & Pick<LogRecord, "prefix">;

/** Where one has no `pid`, it is the writer's own. */
const NAMINGS = [
  /^pid: (?<pid>\d+), .{0,200}>>> (?<name>\S+) <<</,
  /\.\.\. started service '(?<name>[^']+)' has pid (?<pid>\d+)/,
  /^Caller\(pid=(?<pid>\d+),uid=\d+,sid=u:r:(?<name>\w+):/,
  /^Registered (?<name>[\w.]+@[\d.]+::\w+)\//,
];
const namingSieve = sieveOf(/>>> |' has pid |Caller\(pid=|Registered \w+\./g);

function loggedPrograms(log: HangLog): Program[] {
  return [...log.linesSinceBoot(namingSieve)].flatMap((line) => {
    const { name, pid = line.pid } = NAMINGS.map((naming) => naming.exec(line.message)).find(Boolean)?.groups ?? {};
    return name && pid ? { pid: Number(pid), name, namedAt: line } : [];
  });
}

/** A pid may come with several names, the plainest first. */
export function programsOf({ episode, evidence }: Facts, log: HangLog): Program[] {
  const listed = [...(episode.load?.processes ?? []), ...episode.companions.flatMap(({ dumps }) => dumps)];
  const apps = new Map(evidence.linesBefore("process-start").map((line) => [Number(line.fields.pid), line]));
  return [
    ...listed.flatMap(({ pid, name }) => (pid !== null && name ? { pid, name } : [])),
    ...[...apps].map(([pid, namedAt]) => ({ pid, name: namedAt.detail, namedAt })),
    // A daemon that died leaves its pid to an app.
    ...loggedPrograms(log).filter(({ pid }) => !apps.has(pid)),
  ].map((program) => ({ ...program, name: baseName(program.name) }));
}
