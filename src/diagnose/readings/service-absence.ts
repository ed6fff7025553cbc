// Why a service has not registered. A boot logs many harmless failures, so only one that names this service counts.

import { halPackageIn } from "../../android/hal-package.js";
import { isPresent } from "../../base/collections.js";
import { elapsed, type Instant, isWithin, SECOND, type TimeSpan } from "../../base/time.js";
import { crashPlace, msToCrash, type NativeCrash, nativeCrashesIn } from "../../episodes/native-crashes.js";
import type { Capture } from "../../model/capture.js";
import type { LogEvent } from "../../model/log.js";
import { type Quote, quoteOf } from "../../model/source.js";

export type AbsenceKind =
  | "link-error"
  | "denied"
  | "lookup-denied"
  | "mislabelled"
  | "not-installed"
  | "refused"
  | "crash"
  | "exit"
  | "undeclared"
  | "started"
  | "never-started";

export interface ServiceAbsence {
  kind: AbsenceKind;
  at: Quote;
  /** The line's own words for it: the linker's error, the abort message, the signal, the contexts, the file or init's name. */
  detail: string;
  /** Its program, or init's name for it, where a line gives that. */
  program: string | undefined;
  /** Further lines of the same failure. */
  also: { kind: "crashed" | "ended" | "declared"; at: Quote }[];
  /** Of a crash: how many of its processes the input shows dying of a signal. */
  crashes?: number;
  /** Of a crash: the frame that it died in. */
  frame?: { at: Quote; place: string };
  /** Of a crash: a HAL of its own family that the manifest was found to lack a moment before. */
  lacked?: { at: Quote; name: string };
}

/** What one line, or one tombstone, says. */
export type ServiceRecord = Quote & Pick<LogEvent, "fields" | "message" | "pid"> & { time?: Instant | null };

const GENERIC_WORDS =
  /^(?:android|vendor|hardware|frameworks|system|service|default|com|server|media|os|qti|mediatek)$/;
const INTERFACE = /[\w.@]+(?:\.|::)I[A-Z]\w+(?:\/\w+)?/;
/** init and the service manager also name the process that asked for a service. */
const REQUESTER = /^Caller\([^)]*\)| from pid: \d+ \([^)]*\)/;
/** The kernel keeps 15 characters of a name, so a longer word may be cut. */
const KEYWORD_CHARS = 12;
const LOOK_UP_TO_CRASH_MS = SECOND;
const MOST_TOMBSTONES = 200;

/** The word that a service's program, init's name for it and its log tag are likely to share. */
export function keywordOf(service: string): string | undefined {
  const words = service
    .replace(/[@/-].*|(?:\.|::)I[A-Z].*/, "")
    .toLowerCase()
    .split(/[.:]/)
    .filter((word) => word.length > 2 && !GENERIC_WORDS.test(word));
  return words
    .at(-1)
    ?.replace(/(?<=\w{4})(?:_.*|service|aidl|\d+|s)$/, "")
    .slice(0, KEYWORD_CHARS);
}

/** The interface that a line names, or else the package of a HAL. */
export function serviceNamedIn({ message }: ServiceRecord): { name: string; isInterface: boolean } | undefined {
  const whole = INTERFACE.exec(message)?.[0];
  const name = whole ?? halPackageIn(message)?.name;
  return name ? { name, isInterface: whole !== undefined } : undefined;
}

/**
 * The `lines` of all services, with the crashes that they begin and the tombstones within a span from some time. Each
 * line of a crash is given the name and the pid that only its head has.
 */
export function serviceRecords(
  lines: readonly LogEvent[],
  capture: Capture,
  origin: Instant | null,
  span: TimeSpan,
): ServiceRecord[] {
  const { logged, tombstones } = nativeCrashesIn(capture);
  const given = new Set<Quote>(lines);
  const crashes = [
    ...logged.filter(({ head }) => given.has(head)),
    ...tombstones.slice(-MOST_TOMBSTONES).filter((crash) => span.contains(msToCrash(origin, crash) ?? 0)),
  ];
  const ofCrash = ({ head, time, signal, abort, frame }: NativeCrash): ServiceRecord[] =>
    [!given.has(head) && head, signal, abort, frame].filter(isPresent).map((line) => ({
      ...quoteOf(line),
      fields: { ...line.fields, ...head.fields },
      message: head.text,
      pid: null,
      time,
    }));
  return [...lines, ...crashes.flatMap(ofCrash)];
}

/** Whether a program's path, or init's name for it, is that of the service. */
function isProgramOf(service: string, keyword: string | undefined, name: string): boolean {
  const hal = halPackageIn(service)?.name.replace(/@.*|\.I[A-Z].*/, "");
  // A HAL's own word may be too short to be a keyword, and the radio's is served by rild.
  return Boolean(
    (keyword && name.toLowerCase().includes(keyword)) ||
      (hal && ["@", "-"].some((end) => name.includes(hal + end))) ||
      (keyword === "radio" && /rild|ril-daemon/.test(name)),
  );
}

function namesService(service: string, keyword: string | undefined, { fields, message }: ServiceRecord): boolean {
  // An app's name may hold the same word, and an abort message may hold any.
  if (fields.thread) return isProgramOf(service, keyword, fields.thread) && !/^[\w.]*\.[\w:]+$/.test(fields.thread);
  if (fields.program) return isProgramOf(service, keyword, fields.program) && !/^(?:com|org)\./.test(fields.program);
  if (fields.abort !== undefined) return message.includes(service);
  const named = INTERFACE.exec(message)?.[0];
  if (!named) return isProgramOf(service, keyword, message.replace(REQUESTER, ""));
  return keyword ? keywordOf(named) === keyword : service.startsWith(named);
}

/** The lines that name the service, and those of the processes that they name. */
function recordsOf(service: string, records: readonly ServiceRecord[]): ServiceRecord[] {
  const keyword = keywordOf(service);
  const named = new Set(records.filter((record) => namesService(service, keyword, record)));
  // A crash names its process by 15 characters, which may all be generic; init names the service and its pid.
  const pids = new Set([...named].flatMap(({ fields }) => (fields.pid ? [Number(fields.pid)] : [])));
  const isOfProcess = ({ fields, pid }: ServiceRecord): boolean => pids.has(Number(fields.pid ?? pid));
  return records.filter((record) => named.has(record) || isOfProcess(record));
}

/** A client that finds no version of its HAL gets null, and dies of that. An abort message that names another reason rules it out. */
function lackedBeforeCrash(own: readonly ServiceRecord[], abort: ServiceRecord | undefined): ServiceAbsence["lacked"] {
  const signal = own.findLast(({ fields }) => fields.signal !== undefined);
  const at = own.findLast(
    ({ fields, time }) =>
      fields.undeclared !== undefined && isWithin(elapsed(time, signal?.time), 0, LOOK_UP_TO_CRASH_MS),
  );
  const name = at && serviceNamedIn(at)?.name.replace(/@[\d.]+|\/\w+$/g, "");
  const fits = abort
    ? /null|\bHAL\b|\bI[A-Z][a-z]/.test(abort.fields.abort ?? "")
    : signal?.fields.signal === "SIGSEGV";
  return at && name && fits ? { at, name } : undefined;
}

function contextsIn(denial: ServiceRecord | undefined): string {
  return denial?.message.match(/\b[st]context=\S{1,80}/g)?.join(" and ") ?? "";
}

/** `records` are the `serviceRecords`. */
export function absenceOf(service: string, records: readonly ServiceRecord[]): ServiceAbsence | undefined {
  const own = recordsOf(service, records);
  const last = (field: string, holds: (record: ServiceRecord) => boolean = () => true): ServiceRecord | undefined =>
    own.findLast((record) => record.fields[field] !== undefined && holds(record));
  // Clients probe for every version of a HAL, so a line about a declaration or a look-up must be of this very one.
  const isExact = ({ message }: ServiceRecord): boolean =>
    message.includes(service.replace(/\/\w+$/, "").replace(/@[\d.]+::/, message.includes("avc:") ? "::" : "$&"));
  const [undeclared, declared] = [last("undeclared", isExact), last("declared", isExact)];
  const [abort, signal, exit] = [last("abort"), last("signal"), last("exit")];
  const [crashed, ended] = [abort ?? signal, abort ?? signal ?? exit];
  const started = last("started");
  const head = last("program", ({ text }) => text.includes(">>>"));
  const top = last("library", ({ fields }) => fields.pid === crashed?.fields.pid);
  const frame = top && { at: top, place: crashPlace(top) };
  const found = (
    kind: AbsenceKind,
    at: ServiceRecord | undefined,
    detail = "",
    also: Partial<Record<ServiceAbsence["also"][number]["kind"], Quote>> = { ended: exit },
  ): ServiceAbsence | undefined =>
    at && {
      kind,
      at,
      detail,
      program: at.fields.program ?? (head ?? exit)?.fields.program,
      also: (["crashed", "ended", "declared"] as const).flatMap((each) => {
        const quote = also[each];
        return quote && quote !== at ? [{ kind: each, at: quote }] : [];
      }),
    };
  const [link, noFile, error] = [last("link"), last("noFile"), last("error")];
  const denial = (permission: string): ServiceRecord | undefined =>
    last("denied", (record) => record.fields.denied === permission && isExact(record));
  const crash = found("crash", crashed, abort?.fields.abort ?? signal?.fields.signal, { crashed: head, ended: exit });
  const crashes = new Set(own.flatMap(({ fields }) => (fields.signal && fields.pid) || [])).size;
  // The first of these bring the later ones about: a service that may not register aborts, and init then logs its end.
  return (
    found("link-error", link, link?.fields.link) ??
    found("denied", denial("add"), contextsIn(denial("add"))) ??
    found("mislabelled", last("label")) ??
    found("not-installed", noFile, noFile?.fields.noFile) ??
    found("refused", last("refused") ?? (ended && undeclared)) ??
    (crash && { ...crash, crashes, frame, lacked: lackedBeforeCrash(own, abort) }) ??
    found("exit", error ?? exit, error?.fields.error ?? exit?.fields.exit) ??
    found("lookup-denied", denial("find")) ??
    found("undeclared", undeclared) ??
    found("started", started) ??
    found("never-started", last("noStart"), "", { declared })
  );
}
