// How a log line is tied to a hang's chain.

import type { HangEvidence } from "../episodes/hang-evidence.js";
import { type LineSieve, type LoggedLine, sieveOf } from "../parse/stretches/records.js";
import { CHIP_CRASH } from "./gravity.js";
import type { Awaited, ChainProcess, ChainThread, Terms } from "./terms.js";
import type { Topic } from "./topics.js";

export type Tie =
  | { is: "by-thread" | "names-thread"; thread: ChainThread }
  | { is: "by-process" | "names-process"; process: ChainProcess }
  | { is: "by-topic" | "names-topic"; topic: Topic }
  | ({ is: "awaited-crash" } & Awaited)
  /** A burst of errors under some tag. */
  | { is: "by-time"; name: string }
  /** By the process that logged another lead, under the tag `name`. */
  | { is: "by-same-pid"; name: string };

/** A number counts as an id only where the words around it make it one. */
const ID =
  /(?:\b(?:[pt]id|tgid|proc(?:ess)?|thread|task|owner|caller|target|from|to)\b[ =:#(]{1,3}|[A-Za-z_\]] ?\(|[A-Za-z_]:|^binder\w*: |\d:(?=\d+ ))(\d{2,7})(?![\w.%-]| ?(?:ms|[kKM]B|bytes)\b)/gi;
/** Smaller numbers are too often something else. */
const LOWEST_ID = 100;
/** The driver or daemon that a kernel line starts with. */
const KERNEL_WRITER = /^\[\w+:[^\]]{1,80}\]|^[^:]{1,60}(?=:)|^\[[^\]]{1,30}\]|^\S+/;
/** The block layer's errors may start with no name. */
const BLOCK_ERROR = /^[\w/ ]{1,40} error(?:,| on) dev(?:ice)? \w/;

export function writerOf({ isKernel, tag, message }: LoggedLine): string {
  if (isKernel && BLOCK_ERROR.test(message)) return "blk";
  return (isKernel ? KERNEL_WRITER.exec(message)?.[0] : tag) ?? "";
}

export function strengthOf(tie: Tie): number {
  switch (tie.is) {
    case "by-thread":
    case "names-thread":
      return tie.thread.isEnd ? 4 : 3;
    case "by-process":
    case "names-process":
      return { peer: 3, victim: 1, server: 0 }[tie.process.role];
    case "awaited-crash":
      return 3;
    case "by-time":
    case "by-same-pid":
      return 2;
    case "by-topic":
      return tie.topic.kind === "class" ? 2 : 3;
    case "names-topic":
      return tie.topic.kind === "name" ? 3 : 1;
  }
}

function tiesByIds(line: LoggedLine, { threads, processes }: Terms, evidence: HangEvidence): Tie[] {
  const ties: Tie[] = [];
  const { pid, tid, message } = line;
  const thread = threads.get(tid ?? -1);
  const process = processes.get(pid ?? -1);
  if (pid !== null && (thread || process) && evidence.isInLifeOf(pid, line)) {
    if (thread && (thread.pid ?? pid) === pid) ties.push({ is: "by-thread", thread });
    else if (process) ties.push({ is: "by-process", process });
  }
  for (const [, digits] of message.matchAll(ID)) {
    const id = Number(digits);
    const [named, namedThread] = [processes.get(id), threads.get(id)];
    if (id < LOWEST_ID || id === pid || id === tid) continue;
    // A thread that is called main has the id of its process, which is what such a line nearly always means.
    const isThread = namedThread && (!named || (named.role === "peer" && namedThread.name !== "main"));
    if (isThread) ties.push({ is: "names-thread", thread: namedThread });
    else if (named && evidence.isInLifeOf(id, line)) ties.push({ is: "names-process", process: named });
  }
  return ties;
}

/** Passes every line that has a tie, and is far cheaper than parsing one. */
export function sieveFor({ threads, processes, topics, app, awaited }: Terms): LineSieve {
  const isServer = (id: number): boolean => processes.get(id)?.role === "server";
  const ids = [
    ...[...processes.keys()].filter((pid) => !isServer(pid)),
    // system_server's id is in a third of all lines, and its main thread's have it twice.
    ...[...threads.keys()].map((tid) => (isServer(tid) ? String.raw`${tid}[^\d\n]{1,16}${tid}` : tid)),
  ];
  // The last two are the block layer's errors, and how the lines of a tombstone start that `tiedLines` needs.
  const pattern = new RegExp(
    [
      ...ids,
      ...(awaited.length > 0 ? ["AndroidRuntime"] : []),
      ...[...topics, ...(app ? [app] : [])].map(({ source }) => source),
      "error(?:,| on) dev",
      "Abort message|Cause: |pid: ",
    ].join("|"),
    "gi",
  );
  return sieveOf(pattern);
}

/** The strongest first. */
export function tiesOf(line: LoggedLine, terms: Terms, evidence: HangEvidence): Tie[] {
  const ties = tiesByIds(line, terms, evidence);
  const { app } = terms;
  if (app && ties.length === 0 && app.isIn(line.message))
    ties.push({ is: "names-process", process: { name: app.called, role: "victim" } });
  const writer = line.isKernel && CHIP_CRASH.test(line.message) ? line.message : writerOf(line);
  for (const topic of terms.topics) {
    if (topic.kind === "driver" && !line.isKernel) continue;
    if (topic.isIn(writer)) ties.push({ is: "by-topic", topic });
    else if (topic.kind !== "class" && topic.isIn(line.message)) ties.push({ is: "names-topic", topic });
  }
  // The driver that wrote a line says more than the process that the line names.
  const rankOf = (tie: Tie): number => strengthOf(tie) + (line.isKernel && tie.is === "by-topic" ? 0.5 : 0);
  return ties.filter((tie) => strengthOf(tie) > 0).sort((a, b) => rankOf(b) - rankOf(a));
}
