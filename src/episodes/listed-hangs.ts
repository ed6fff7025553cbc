// Hangs that Android recorded without their evidence: in a dropbox listing, a CriticalEventLog or an exit record.

import { groupBy, isPresent } from "../base/collections.js";
import { fromSeconds, type Instant, parseWallTime, SECOND } from "../base/time.js";
import { ANR_REASON } from "../log-lines/anr-reasons.js";
import type { Capture } from "../model/capture.js";
import type { DropboxEntry, Stated, TraceSet } from "../model/dump.js";
import type { Remark } from "../model/log.js";
import { lineKey, type Quote, quoteOf } from "../model/source.js";
import type { HangList, ListedKind } from "../report/overview.js";
import { runsOf } from "./runs.js";

export interface ListedHang {
  kind: ListedKind;
  list: HangList;
  /** The dropbox tag, for an entry of that list. */
  tag: string | null;
  pid: number | null;
  process: string | null;
  time: Instant | null;
  quote: Quote;
  /** The reason that an exit record gives. */
  reason?: Stated;
  /** An exit record's description, and the path of its trace. */
  description?: Stated;
  trace?: Stated;
}

const KIND_OF_CRITICAL_EVENT: Record<string, ListedKind> = {
  anr: "anr",
  watchdog: "watchdog",
  half_watchdog: "pre-watchdog",
};
/** From an exit record's time to its description, where each field has a line. */
const EXIT_RECORD_LINES = 15;

/** Cuts a list before each remark that opens a record. What stands before the first is left out. */
function recordsIn(remarks: readonly Remark[], opens: (remark: Remark) => boolean): [Remark, ...Remark[]][] {
  return runsOf(remarks, (_, next) => !opens(next)).filter(([first]) => opens(first));
}

function criticalEvent(remarks: readonly Remark[], zoneMs: number | undefined): ListedHang | null {
  const opening = remarks.find(({ fields }) => KIND_OF_CRITICAL_EVENT[fields.opens ?? ""]);
  const kind = KIND_OF_CRITICAL_EVENT[opening?.fields.opens ?? ""];
  if (!opening || !kind) return null;
  const field = (key: string): Remark | undefined => remarks.find(({ fields }) => fields.key === key);
  const utc = fromSeconds(Number(field("timestamp_ms")?.fields.number) / SECOND);
  return {
    kind,
    list: "critical-event-log",
    tag: null,
    pid: Number(field("pid")?.fields.number) || null,
    process: field("process")?.fields.text ?? null,
    time: utc && zoneMs !== undefined ? { ...utc, ms: utc.ms + zoneMs, clock: "local", zoneMs } : utc,
    quote: quoteOf(field("process") ?? field("subject") ?? opening),
  };
}

function zoneOf(set: TraceSet | undefined): number | undefined {
  return set?.dumps[0]?.time?.zoneMs;
}

/** The hangs in each CriticalEventLog, with the dumps that it heads. */
export function criticalLogs({ remarks, traceSets }: Capture): { set?: TraceSet; hangs: ListedHang[] }[] {
  const own = remarks.filter(({ kind }) => kind.startsWith("critical-"));
  const headed = traceSets.flatMap((set) =>
    [set, ...set.copies].flatMap((copy) => (copy.hasCriticalEventLog ? copy.framing : []).map((at) => ({ set, at }))),
  );
  const setAt = new Map(headed.map(({ set, at }) => [lineKey(at), set]));
  const anyZone = traceSets.map(zoneOf).find(isPresent);
  return recordsIn(own, ({ kind }) => kind === "critical-log").map(([header, ...rest]) => {
    const set = setAt.get(lineKey(header));
    const end = rest.findIndex(({ file, fields }) => file !== header.file || fields.key === "window_ms");
    const events = recordsIn(end < 0 ? rest : rest.slice(0, end), ({ fields }) => fields.opens === "events");
    return { set, hangs: events.map((event) => criticalEvent(event, zoneOf(set) ?? anyZone)).filter(isPresent) };
  });
}

/** A description starts with why the process was killed, such as `bg anr: `. */
function reasonIn(description: Stated | undefined): Stated | undefined {
  const start = description?.value.search(ANR_REASON) ?? -1;
  return description && start >= 0 ? { ...description, value: description.value.slice(start) } : undefined;
}

/** A field, from the first of these lines that has it. */
export function statedIn(lines: readonly Omit<Remark, "kind">[], field: string): Stated | undefined {
  const line = lines.find(({ fields }) => fields[field]);
  return line && { ...quoteOf(line), value: line.fields[field] ?? "" };
}

export function exitRecords({ remarks }: Capture): ListedHang[] {
  const own = remarks.filter(({ kind }) => kind.startsWith("exit-"));
  return recordsIn(own, ({ kind }) => kind === "exit-time").flatMap((run): ListedHang[] => {
    const [{ file, line, fields }] = run;
    const record = run.filter((each) => each.file === file && each.line <= line + EXIT_RECORD_LINES);
    const field = (key: string): string | undefined => record.find((each) => each.fields[key])?.fields[key];
    const reason = record.find((each) => each.fields.anr);
    if (!reason) return [];
    const [pid, process] = [Number(field("pid")) || null, field("process") ?? null];
    const time = parseWallTime(fields.time ?? "");
    const description = statedIn(record, "description");
    return [
      {
        kind: "anr",
        list: "exit-info",
        tag: null,
        pid,
        process,
        time,
        quote: quoteOf(reason),
        reason: reasonIn(description),
        description,
        trace: statedIn(record, "trace"),
      },
    ];
  });
}

function dropboxEntry({ tag, pid, process, time, header }: DropboxEntry): ListedHang {
  const kind = tag?.endsWith("_anr") ? "anr" : tag?.endsWith("pre_watchdog") ? "pre-watchdog" : "watchdog";
  return { kind, list: "dropbox", tag, pid, process, time, quote: header };
}

/** The entries of each list, those that say most first. Every dump repeats the events of the last five minutes. */
export function hangLists(capture: Capture): ListedHang[][] {
  const critical = criticalLogs(capture).flatMap(({ hangs }) => hangs);
  return [critical, capture.listedEntries.map(dropboxEntry), exitRecords(capture)].map((hangs) => {
    const copies = groupBy(hangs, ({ kind, tag, pid, time }) => `${kind} ${tag} ${pid} ${time?.ms}`);
    // Two dropbox entries can share a second; copies of one are in different files.
    return [...copies.values()].flatMap(([first, ...rest]) =>
      first ? [first, ...rest.filter(({ list, quote }) => list === "dropbox" && quote.file === first.quote.file)] : [],
    );
  });
}
