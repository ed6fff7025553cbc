// A system_server that died of an exception, a signal or lack of memory, and not by its Watchdog.

import { isServerName } from "../../android/threads.js";
import { maxBy } from "../../base/collections.js";
import { elapsed, formatInstant, type Instant, isWithin, MINUTE, msOf, SECOND } from "../../base/time.js";
import { baseName, clip, sentences } from "../../base/wording.js";
import type { Episode } from "../../episodes/episode.js";
import { accountOf, crashPlace, msToCrash, type NativeCrash, nativeCrashesIn } from "../../episodes/native-crashes.js";
import type { Capture } from "../../model/capture.js";
import type { LogEvent } from "../../model/log.js";
import { type Quote, quoteOf } from "../../model/source.js";
import type { Warning } from "../../model/warning.js";
import { evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";
import { holderAmong } from "../readings/memory-holder.js";
import { heldMemory } from "./memory-holder.js";
import type { Note } from "./wording.js";

const MOST_MESSAGE_CHARS = 200;
const KILL_TO_ABORT_MS = 2 * MINUTE;
/** The OOM killer lists every process above its kill. */
const OOM_TABLE_LINES = 2000;
const COMPOSER = /(?:graphics|display)\.composer/;
/** By their .rc files, init restarts zygote when one of these dies: for the composer, by way of surfaceflinger. */
const CRITICAL = new RegExp(`(?:^|/)(?:surfaceflinger|netd|servicemanager|zygote(?:64)?)$|${COMPOSER.source}`);
const COMPOSER_TO_ABORT_MS = 5 * SECOND;

function abortSentence(crash: NativeCrash | undefined): string | undefined {
  const message = crash?.abort?.fields.abort;
  return message && `Its abort message is "${clip(message, MOST_MESSAGE_CHARS)}".`;
}

/** For a crash while the Watchdog was still waiting. */
export function crashNote({ episode, capture }: Facts): Note | undefined {
  if (!episode.watchdog?.crash) return undefined;
  const { heading, exceptions } = episode.watchdog.crash;
  if (heading.fields.oom)
    return {
      says: "The kernel then killed system_server for lack of memory: that ended it, and not the Watchdog.",
      evidence: [evidenceAt(heading, "the OOM killer took system_server")],
    };
  const native = heading.fields.signal ? accountOf(heading, capture) : undefined;
  const type = heading.fields.signal ?? exceptions.at(-1)?.detail.split(".").at(-1) ?? "an exception";
  const where = `${native?.frame ? ` in ${crashPlace(native.frame)}` : ""}${heading.detail ? ` on ${heading.detail}` : ""}`;
  return {
    says: sentences(
      `system_server then crashed with ${type}${where}: that ended it, and not the Watchdog.`,
      abortSentence(native),
    ),
    evidence: [
      evidenceAt(heading, "system_server crashed"),
      ...exceptions.map((line) => evidenceAt(line, line.fields.cause ? "its innermost cause" : "the exception")),
      ...(native?.abort ? [evidenceAt(native.abort, "why it aborted")] : []),
      ...(native?.frame ? [evidenceAt(native.frame, "where it crashed")] : []),
    ],
  };
}

function whenAndOn(time: Instant | null, thread: string): string {
  return `${time ? ` at ${formatInstant(time)}` : ""}${thread && ` on ${thread}`}`;
}

function exceptionWarning(heading: LogEvent, { events }: Capture): Warning {
  const thrown = events.find(
    ({ kind, file, line }) => kind === "exception" && file === heading.file && line === heading.line + 1,
  );
  const said = thrown?.message
    .trim()
    .slice(thrown.detail.length + 1)
    .trim();
  const how = `${whenAndOn(heading.time, heading.detail)}${said ? ` with the message "${clip(said, MOST_MESSAGE_CHARS)}"` : ""}`;
  const message = `system_server crashed with ${thrown?.detail ?? "an exception"}; the Watchdog did not kill it${how && `. It was thrown${how}`}`;
  return { kind: "server-crash", ...quoteOf(heading), message };
}

function signalWarning(at: Quote & Pick<LogEvent, "fields">, when: string, crash: NativeCrash | undefined): Warning {
  const where = crash?.frame ? ` in ${crashPlace(crash.frame)}` : "";
  const crashed = `system_server crashed with ${at.fields.signal}${where}${when}; the Watchdog did not kill it.`;
  return { kind: "server-crash", ...quoteOf(at), message: sentences(crashed, abortSentence(crash)).slice(0, -1) };
}

function oomWarning(kill: LogEvent, { events }: Capture): Warning {
  const table = events.filter(
    ({ kind, file, line }) =>
      kind === "memory-size" && file === kill.file && isWithin(kill.line - line, 0, OOM_TABLE_LINES),
  );
  const holder = holderAmong(table);
  const message = `the kernel killed system_server for lack of memory${whenAndOn(kill.time, "")}; the Watchdog did not kill it${holder ? `. ${heldMemory(holder)}` : ""}`;
  return { kind: "server-crash", ...quoteOf(kill), message };
}

function crashOf({ head, signal, frame }: NativeCrash): string {
  const how = `${signal ? ` with ${signal.fields.signal}` : ""}${frame ? ` in ${crashPlace(frame)}` : ""}`;
  return `${baseName(head.fields.program ?? "")} crashed${how}`;
}

/** The last start of system_server that follows the crash of a process which takes the framework down with it. */
function restartWarning({ events }: Capture, crashes: readonly NativeCrash[]): Warning | undefined {
  const crashBefore = (time: Instant | null, program: RegExp, withinMs: number): NativeCrash | undefined =>
    crashes.findLast(
      (crash) => program.test(crash.head.fields.program ?? "") && isWithin(-(msToCrash(time, crash) ?? 1), 0, withinMs),
    );
  const start = events.findLast(({ kind, time }) => kind === "server-start" && crashBefore(time, CRITICAL, MINUTE));
  const crash = start && crashBefore(start.time, CRITICAL, MINUTE);
  if (!crash) return undefined;
  const isDisplay = crash.head.fields.program?.endsWith("surfaceflinger");
  const composer = isDisplay && crashBefore(crash.time, COMPOSER, COMPOSER_TO_ABORT_MS);
  const message = sentences(
    `${crashOf(crash)}${whenAndOn(crash.time, "")}, which makes init restart the framework.`,
    abortSentence(crash),
    composer && `Just before, ${crashOf(composer)}: start there, as surfaceflinger does not outlive the composer HAL.`,
    `system_server then started${whenAndOn(start.time, "")}.`,
  );
  return { kind: "server-crash", ...quoteOf(crash.head), message: message.slice(0, -1) };
}

function warningOf(heading: LogEvent, capture: Capture): Warning {
  if (heading.fields.oom) return oomWarning(heading, capture);
  if (!heading.fields.signal) return exceptionWarning(heading, capture);
  return signalWarning(heading, whenAndOn(heading.time, heading.detail), accountOf(heading, capture));
}

/** Some devices have their Watchdog abort the process that it kills, for the sake of a tombstone. */
function isPartOfKill({ pid, fields, time }: LogEvent, episodes: readonly Episode[]): boolean {
  const crashed = fields.pid ? Number(fields.pid) : pid;
  return episodes.some(
    (episode) =>
      episode.outcome === "killed" &&
      (crashed === null || episode.pid === null || crashed === episode.pid) &&
      isWithin(elapsed(episode.time, time) ?? 0, 0, KILL_TO_ABORT_MS),
  );
}

/** The last crash that no incident tells of. With no incident, a tombstone, a restart or zygote's word on an end will do. */
export function crashWarnings(capture: Capture, episodes: readonly Episode[]): Warning[] {
  const told = new Set(episodes.map(({ watchdog }) => watchdog?.crash?.heading));
  const heading = capture.events.findLast(
    (event) => event.kind === "server-crash" && !told.has(event) && !isPartOfKill(event, episodes),
  );
  if (heading) return [warningOf(heading, capture)];
  if (episodes.length > 0) return [];
  const { logged, tombstones } = nativeCrashesIn(capture);
  const own = [...logged, ...tombstones].filter(({ head, signal }) => signal && isServerName(head.fields.program));
  const last = maxBy(own, msOf);
  if (last?.signal) return [signalWarning(last.signal, whenAndOn(last.time, ""), last)];
  const restart = restartWarning(capture, [...tombstones, ...logged]);
  if (restart) return [restart];
  const exit = capture.events.findLast(({ kind }) => kind === "server-exit");
  const message = `system_server ended${whenAndOn(exit?.time ?? null, "")}, and the input does not show why`;
  return exit ? [{ kind: "server-crash", ...quoteOf(exit), message }] : [];
}
