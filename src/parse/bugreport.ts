// A bugreport's header and section titles.
//
//   == dumpstate: 2026-05-22 08:44:46
//   ------ VM TRACES AT LAST ANR (/data/anr/anr_2026-05-22-08-42-14-500: 2026-05-22 08:42:20) ------
//   ------ 0.010s was the duration of 'VM TRACES AT LAST ANR' ------

import { memoize } from "../base/collections.js";
import { parseWallTime } from "../base/time.js";
import type { RemarkType } from "../log-lines/remark-type.js";
import { REMARKS, type RemarkKind } from "../log-lines/table.js";
import type { BugreportHeader } from "../model/capture.js";
import type { TraceSet } from "../model/dump.js";
import { type Line, quoteOf } from "../model/source.js";
import { BugreportEnd } from "./bugreport-end.js";
import type { ParseContext } from "./context.js";

export interface Section {
  /** `anything` is read line by line for whatever it holds; `nothing` is only searched for the next title. */
  holds: "anything" | "kernel" | "binder" | "properties" | "nothing";
  origin: TraceSet["origin"];
  previousBoot: boolean;
  /** True for a log in which no hang is declared. It is not read, but its lines may be leads. */
  isUnreadLog: boolean;
  /** What is noted in it even if it is not read. */
  remarks: readonly RemarkKind[];
  /** Those of them that have no start to be found by. */
  rows: readonly RemarkKind[];
  /** The rows that the last head may have below it, and the last line that they may stand on. */
  listing: { rows: readonly RemarkKind[]; last: number } | null;
}

/** Whether every importer is offered the section's lines. */
export function isReadWhole({ holds }: Section): boolean {
  return holds === "anything" || holds === "kernel";
}

const OUTSIDE_SECTIONS: Section = {
  holds: "anything",
  origin: "bare",
  previousBoot: false,
  isUnreadLog: false,
  remarks: [],
  rows: [],
  listing: null,
};
const IRRELEVANT: Section = { ...OUTSIDE_SECTIONS, holds: "nothing" };

/** Its fields are read for every line, which is quickest if all sections are made in one place. */
function opened({ holds, origin, previousBoot, isUnreadLog }: Section, remarks: Section["remarks"]): Section {
  const rows = remarks.filter((kind) => !REMARKS[kind].starts);
  return { holds, origin, previousBoot, isUnreadLog, remarks, rows, listing: null };
}

const SECTIONS: [title: RegExp, section: Partial<Section>][] = [
  [/^VM TRACES JUST NOW/, { origin: "routine" }],
  [/^(?:VM TRACES AT LAST ANR|HISTORICAL ANR)/, { origin: "anr-folder" }],
  [/^VM TRACES|WATCHDOG|\bANR (?:TRACE|HISTORY)/, { origin: "anr-folder" }],
  [/^LAST KMSG/, { holds: "kernel", previousBoot: true }],
  [/^KERNEL LOG|^DMESG/, { holds: "kernel" }],
  [/^BINDER /, { holds: "binder" }],
  [/^SYSTEM PROPERTIES/, { holds: "properties" }],
  [/^RADIO LOG/, { holds: "nothing", isUnreadLog: true }],
  [/^LAST LOGCAT/, { previousBoot: true }],
  [/^(?:SYSTEM|MAIN|EVENTS?|CRASH) LOG|^LOGCAT|^DROPBOX/, {}],
];

/** The title of a line that opens a section. A duration footer opens none. */
function sectionTitle(content: string): string | null {
  if (!content.startsWith("------ ") || !content.endsWith(" ------") || content.includes("s was the duration of"))
    return null;
  return content.slice("------ ".length, -" ------".length).split(" (", 1)[0] ?? null;
}

/** The window manager dumps itself before an input ANR is declared, and often none follows. */
const PRE_DUMP = /\/anr_[\d-]+_pre\b/;

function knownSection(title: string, line: string): Section | null {
  if (PRE_DUMP.test(line)) return { ...OUTSIDE_SECTIONS, origin: "routine" };
  const known = SECTIONS.find(([pattern]) => pattern.test(title));
  return known ? { ...OUTSIDE_SECTIONS, ...known[1] } : null;
}

/** A copied file says by its path why it was written: `trace_NN`, `dumptrace_*` and tombstones are no ANR's dumps. */
function originOfFile(file: string): TraceSet["origin"] {
  const name = /(?:^|[/!])FS\/data\/anr\/([^/]+)$/.exec(file)?.[1];
  if (name === undefined) return /(?:^|[/!])FS\/data\/tombstones\//.test(file) ? "routine" : "bare";
  if (PRE_DUMP.test(file)) return "routine";
  return /^(?:anr_|traces)/.test(name) ? "anr-folder" : "routine";
}

function bugreportHeader(line: Line): BugreportHeader | null {
  const time = line.content.startsWith("== dumpstate: ")
    ? parseWallTime(line.content.slice("== dumpstate: ".length))
    : null;
  return time && { file: line.file, time, fingerprint: null, multiplier: null, framing: [quoteOf(line)] };
}

/** Takes the two facts that the header and the system properties hold. */
function addBugreportFact(header: BugreportHeader, line: Line): void {
  const fingerprint = /^Build fingerprint: '(.*)'/.exec(line.content)?.[1];
  const multiplier = /^\[ro\.hw_timeout_multiplier\]: \[(\d{1,4})\]/.exec(line.content)?.[1];
  if (fingerprint) header.fingerprint ??= fingerprint;
  if (multiplier) header.multiplier = Number(multiplier);
  if (fingerprint || multiplier) header.framing.push(quoteOf(line));
}

const REMARKS_OF_SECTIONS = (Object.keys(REMARKS) as RemarkKind[]).filter((kind) => REMARKS[kind].foundIn);

function remarksFoundIn(name: string): RemarkKind[] {
  return REMARKS_OF_SECTIONS.filter((kind) => REMARKS[kind].foundIn?.test(name));
}

/** It stops at the next rule of dashes too, so that it does not run on through the sections that follow. */
const searchForRow = memoize(
  ({ pattern }: RemarkType): RegExp => new RegExp(`^ *(?:${pattern.source.slice(1)}|-{6})`, "gm"),
);

/** Tasks that run in parallel print theirs inside other sections. */
const FOOTER = /^------ [\d.]+s was the duration of '(.*)' ------$/;
const SERVICE_TITLE = /^DUMP OF SERVICE (?:(?:CRITICAL|HIGH|NORMAL) )?(.{1,200}?):?$/;

/** Follows which section of a bugreport the lines of a file are in. Most files have none, and are read whole. */
export class BugreportSections {
  current: Section;
  private maySkip = false;
  private title: string | null = null;
  private header: BugreportHeader | null = null;
  private end: BugreportEnd | null = null;
  /** False in an indented or quoted bugreport, whose titles a look at the first character would miss. */
  private hasPlainTitles = false;
  /** The section that the current service's dump stands in. */
  private aroundService: Section | null = null;

  constructor(
    private readonly context: ParseContext,
    private readonly onEnter: (section: Section) => void,
  ) {
    this.current = opened({ ...OUTSIDE_SECTIONS, origin: originOfFile(context.file) }, remarksFoundIn(context.file));
  }

  /** Whether only a line that starts with `-`, `=` or one of `wantedStarts` can matter. */
  get isSkipping(): boolean {
    return this.maySkip && this.current.listing === null;
  }

  get wantedStarts(): (string | RegExp)[] {
    const { remarks, rows } = this.current;
    return [
      ...remarks.flatMap((kind) => REMARKS[kind].starts ?? []),
      ...rows.map((kind) => searchForRow(REMARKS[kind])),
      ...(this.end?.otherStarts ?? []),
    ];
  }

  /** Returns whether the line was a title. */
  add(line: Line): boolean {
    if (this.takeFraming(line)) return true;
    if (this.current.holds === "properties" && this.header) addBugreportFact(this.header, line);
    // The line after a row of dashes may name a service.
    this.maySkip = this.current.holds === "nothing" && this.hasPlainTitles && !/^-+$/.test(line.content);
    return false;
  }

  close(): void {
    this.end?.close();
  }

  private takeFraming(line: Line): boolean {
    switch (line.content[0]) {
      case "=":
        return this.takeHeader(line) || this.takeEnd(line);
      case "[":
        return this.takeEnd(line);
      case "-":
        return this.takeTitle(line);
      case "D":
        return this.takeService(line);
      default:
        return false;
    }
  }

  private enter(section: Section, name: string): void {
    this.current = opened(section, remarksFoundIn(name));
    this.maySkip = false;
    this.onEnter(this.current);
  }

  private startBugreport(header: BugreportHeader): BugreportHeader {
    this.close();
    this.header = header;
    this.end = new BugreportEnd(header, this.context.warn);
    this.context.capture.bugreports.push(header);
    this.context.kinds.add("bugreport");
    return header;
  }

  private takeHeader(line: Line): boolean {
    const header = bugreportHeader(line);
    if (!header) return false;
    this.startBugreport(header);
    this.enter({ ...OUTSIDE_SECTIONS, holds: "properties" }, "dumpstate");
    return true;
  }

  private leaveSection(): void {
    this.title = this.aroundService = null;
    this.enter(OUTSIDE_SECTIONS, "");
  }

  private takeEnd(line: Line): boolean {
    if (!this.end?.take(line)) return false;
    this.leaveSection();
    return true;
  }

  private takeTitle(line: Line): boolean {
    const ended = FOOTER.exec(line.content)?.[1]?.split(" (", 1)[0];
    if (ended !== undefined) this.end?.noteFooter();
    if (ended === this.title || (this.header && ended === "DUMPSTATE")) {
      this.header?.framing.push(quoteOf(line));
      this.leaveSection();
      return true;
    }
    const title = sectionTitle(line.content);
    const section = title === null ? null : (knownSection(title, line.content) ?? (this.header && IRRELEVANT));
    if (title === null || !section) return false;
    // An excerpt that starts at a known section is a bugreport without a header.
    const header =
      this.header ??
      this.startBugreport({ file: line.file, time: null, fingerprint: null, multiplier: null, framing: [] });
    header.framing.push(quoteOf(line));
    this.end?.noteTitle(line);
    this.hasPlainTitles = line.text.startsWith("-");
    this.title = title;
    this.aroundService = null;
    this.enter(section, title);
    return true;
  }

  private takeService(line: Line): boolean {
    const name = SERVICE_TITLE.exec(line.content)?.[1];
    if (!this.header || name === undefined) return false;
    this.aroundService ??= this.current;
    const isDropbox = name === "dropbox";
    if (isDropbox || remarksFoundIn(name).length > 0) this.header.framing.push(quoteOf(line));
    this.enter(isDropbox ? OUTSIDE_SECTIONS : this.aroundService, name);
    // What the section's title promises may stand in any of its services.
    this.current.remarks = [...this.current.remarks, ...this.aroundService.remarks];
    return true;
  }
}
