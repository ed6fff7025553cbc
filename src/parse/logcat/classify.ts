import { append } from "../../base/collections.js";
import { asPattern } from "../../base/patterns.js";
import type { LineShape } from "../../log-lines/line-type.js";
import { LOG_EVENT_KINDS, LOG_LINES, type LogEventKind } from "../../log-lines/table.js";
import { TRIGGER_LINES } from "../../log-lines/triggers.js";
import type { LogEvent, LogRecord } from "../../model/log.js";

interface KindShape extends LineShape {
  kind: LogEventKind;
}

const RULES = LOG_EVENT_KINDS.flatMap((kind) => LOG_LINES[kind].shapes.map((shape): KindShape => ({ kind, ...shape })));

function rulesBy(keysOf: (rule: KindShape) => readonly string[] | undefined): Map<string, KindShape[]> {
  const rules = new Map<string, KindShape[]>();
  for (const rule of RULES) for (const key of keysOf(rule) ?? []) append(rules, key, rule);
  return rules;
}

const BY_START = rulesBy((rule) => rule.starts);
const BY_TAG = rulesBy((rule) => rule.tags);
const START = new RegExp(`^(?:${[...BY_START.keys()].map(asPattern).join("|")})`);
/** With no tag, as in `-v raw`, the rules that go by tag apply only to lines that can be nothing else. */
const TAGLESS =
  /^(?:Debugger |Restart not |Activity controller |(?:Pausing(?: of)?|Resuming) HandlerChecker|Watchdog timeout|Failed to write to \/proc\/sysrq)/;
const FOR_TAGLESS = BY_TAG.get("Watchdog") ?? [];

const FOR_KERNEL = RULES.filter((rule) => rule.kernel);

export const WATCHED = {
  tags: [...BY_TAG.keys()],
  starts: [...BY_START.keys()],
  looseStarts: RULES.flatMap(({ kind, starts = [] }) => (kind in TRIGGER_LINES ? starts : [])),
};

/** Rules that go by the message are tried before those that go by the tag. */
function rulesFor(tag: string | null, message: string): KindShape[] {
  const byStart = BY_START.get(START.exec(message)?.[0] ?? "") ?? [];
  const byTag = tag === null ? TAGLESS.test(message) && FOR_TAGLESS : BY_TAG.get(tag);
  return byTag ? [...byStart, ...byTag] : byStart;
}

export function eventOf(
  record: LogRecord,
  kind: LogEventKind,
  detail = "",
  durationMs: number | null = null,
  fields: LogEvent["fields"] = {},
): LogEvent {
  const { file, line, text, time, pid, tid, level, tag, message, prefix } = record;
  return { file, line, text, time, pid, tid, level, tag, message, prefix, kind, detail, durationMs, fields };
}

export function classify(record: LogRecord): LogEvent | null {
  // Samsung marks the lines that it copies to the kernel log with "!@".
  const message = record.message.trim().replace(/^!@ ?/, "");
  return firstMatch(rulesFor(record.tag, message), record, message);
}

/** Tries the rules that go by the start of a message, and those for the kernel's lines. */
export function classifyKernelText(record: LogRecord): LogEvent | null {
  const { message } = record;
  return classify(record) ?? firstMatch(FOR_KERNEL, record, message);
}

function firstMatch(rules: readonly KindShape[], record: LogRecord, message: string): LogEvent | null {
  for (const rule of rules) {
    if (rule.writers?.test(record.tag ?? "") === false) continue;
    const match = rule.pattern.exec(message);
    if (!match) continue;
    const { detail, ms, seconds, ...fields } = match.groups ?? {};
    // A shape with the group `writer` is of a line that a process writes about itself.
    if (fields.writer && record.pid !== null && Number(fields.writer) !== record.pid) continue;
    const durationMs = Number(ms ?? Number(seconds) * 1000);
    return eventOf(record, rule.kind, detail, Number.isNaN(durationMs) ? null : durationMs, fields);
  }
  return null;
}
