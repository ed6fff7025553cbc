// The lines of an R8 or ProGuard mapping:
//
//   # pg_map_id: 5b0e7c1
//   # {"id":"com.android.tools.r8.mapping","version":"2.2"}
//   org.shop.Cart -> a.b:
//   # {"id":"sourceFile","fileName":"Cart.kt"}
//       int total -> a
//       1:3:void org.shop.Disk.flush():40:42 -> a
//       1:3:void save(int):17 -> a

import { append, groupBy } from "../base/collections.js";

export interface MappingHeader {
  /** `pg_map_id`, then `pg_map_hash`. A build may stamp either into its frames. */
  ids: string[];
  /** Of the format; 0 where none is stated. */
  version: number;
}

interface Range {
  first: number;
  last: number;
}

export interface MappedMethod {
  /** The class that it was written in. */
  holder: string;
  name: string;
  parameters: string;
  /** Its lines in the source; null if they are the position's own. */
  lines: Range | null;
  isSynthesized: boolean;
  isOutline: boolean;
}

/** A stretch of one method of the shrunk program. */
export interface Position {
  lines: Range | null;
  /** Innermost first: all but the last were inlined. */
  methods: MappedMethod[];
  /** Where it calls an outline: the line of this method that each line of the outline stands for. */
  outlineLines: Map<number, number> | null;
}

export interface MappedClass {
  original: string;
  sourceFile: string | null;
  isSynthesized: boolean;
  /** By the method's name in the shrunk program. */
  positions: Map<string, Position[]>;
}

export const NEWEST_MAPPING_VERSION = 2.2;
const SYNTHESIZED_SINCE = 1;
const OUTLINES_SINCE = 2;

export const CLASS_LINE = /^([^\s#>]+) ?-> ?([^\s:]+) ?:\s*$/;
const METHOD_LINE = /^\s*(?:(\d+)(?::(\d+))?:)?[^\s:]+ ([^\s(]+)\(([^()]*)\)(?::(\d+)(?::(\d+))?)? ?-> ?(\S+)\s*$/;
const FIELD_LINE = /^\s*[^\s:]+ [^\s(]+ -> \S+\s*$/;
const COMMENT_OR_BLANK = /^\s*(?:#|$)/;
const FIRST_CLASS = /^(?:[ \t]*(?:#.*)?\r?\n)*[^\s#>]+ ?-> ?[^\s:]+ ?:[ \t]*\r?$/my;

export function isMappingLine(line: string): boolean {
  return METHOD_LINE.test(line) || COMMENT_OR_BLANK.test(line) || CLASS_LINE.test(line) || FIELD_LINE.test(line);
}

export function startsAsMapping(head: string): boolean {
  FIRST_CLASS.lastIndex = 0;
  return FIRST_CLASS.test(head) || /^# compiler: [RDL]8\r?\n/.test(head);
}

/** Strict, since a file that is taken for a mapping is not searched for a hang. The last line may be cut. */
export function isMapping(head: string): boolean {
  return startsAsMapping(head) && head.split("\n").slice(0, -1).every(isMappingLine);
}

/** R8 writes JSON in comments, and also reads it with single quotes or bare keys. */
function stated(comment: string, key: "id" | "version" | "fileName"): string | undefined {
  const start = comment.search({ id: /\bid\b/, version: /\bversion\b/, fileName: /\bfileName\b/ }[key]);
  return start < 0 ? undefined : /^\w+['"]?\s*:\s*(['"])(.*?)\1/.exec(comment.slice(start))?.[2];
}

export function readMappingHeader(head: string): MappingHeader {
  const format = /^#.*com\.android\.tools\.r8\.mapping.*/m.exec(head)?.[0] ?? "";
  return {
    ids: [...head.matchAll(/^# ?pg_map_(?:id:|hash: SHA-256) (\S+)/gm)].map(([, id = ""]) => id),
    version: Number(stated(format, "version") ?? 0) || (format ? Infinity : 0),
  };
}

export function formatMappingHeader({ ids, version }: MappingHeader): string {
  const lines = [
    version > 0 &&
      `{"id":"com.android.tools.r8.mapping","version":"${Math.min(version, NEWEST_MAPPING_VERSION).toFixed(1)}"}`,
    ...ids.map((id) => `pg_map_id: ${id}`),
    "An excerpt: only the classes that this incident needs.",
  ];
  return lines.map((line) => (line ? `# ${line}\n` : "")).join("");
}

/** R8 also accepts a range that is written backwards. */
function rangeOf(from: string | undefined, to = from): Range | null {
  const ends = [Number(from), Number(to)];
  return from === undefined ? null : { first: Math.min(...ends), last: Math.max(...ends) };
}

export function signatureOf({ holder, name, parameters }: MappedMethod): string {
  return `${holder}.${name}(${parameters})`;
}

/** Lines with one range are one chain of inlining, but where ProGuard gives neither source lines, they are overloads. */
function isCallerOf(position: Position, lines: Range | null, method: MappedMethod, version: number): boolean {
  const isSameRange = lines !== null && lines.first === position.lines?.first && lines.last === position.lines.last;
  return isSameRange && (version > 0 || (method.lines ?? position.methods.at(-1)?.lines ?? null) !== null);
}

function annotate(comment: string, owner: MappedClass, position: Position | undefined, version: number): void {
  const method = position?.methods.at(-1);
  const id = stated(comment, "id")?.replace("com.android.tools.r8.", "");
  if (id === "sourceFile") owner.sourceFile = stated(comment, "fileName") ?? null;
  else if (id === "synthesized" && version >= SYNTHESIZED_SINCE) (method ?? owner).isSynthesized = true;
  else if (!position || !method || version < OUTLINES_SINCE) return;
  else if (id === "outline") method.isOutline = true;
  else if (id === "outlineCallsite") {
    const pairs = [...comment.matchAll(/['"](\d+)['"]\s*:\s*(\d+)/g)];
    position.outlineLines = new Map(pairs.map(([, inner, outer]) => [Number(inner), Number(outer)]));
  }
}

/** R8 marks a method only at its first position. */
function spreadMarks(positions: readonly Position[]): void {
  const outermost = positions.flatMap(({ methods }) => methods.slice(-1));
  for (const same of groupBy(outermost, signatureOf).values()) {
    const isSynthesized = same.some((method) => method.isSynthesized);
    const isOutline = same.some((method) => method.isOutline);
    for (const method of same) Object.assign(method, { isSynthesized, isOutline });
  }
}

/** Reads one class: its line and those below it. */
export function readMappedClass(section: string, version: number): MappedClass {
  const [first = "", ...members] = section.split("\n");
  const original = CLASS_LINE.exec(first)?.[1] ?? "";
  const owner: MappedClass = { original, sourceFile: null, isSynthesized: false, positions: new Map() };
  let last: Position | undefined;
  let isUnderField = false;
  for (const line of members) {
    if (COMMENT_OR_BLANK.test(line)) {
      if (!isUnderField) annotate(line, owner, last, version);
      continue;
    }
    // What follows may be the members of a class whose own line is damaged.
    if (!/^\s/.test(line) && !isMappingLine(line)) break;
    const [match, from, to, qualified = "", parameters = "", sourceFrom, sourceTo, shrunk = ""] =
      METHOD_LINE.exec(line) ?? [];
    isUnderField = match === undefined;
    if (isUnderField) continue;
    const dot = qualified.lastIndexOf(".");
    const method: MappedMethod = {
      holder: dot < 0 ? original : qualified.slice(0, dot),
      name: qualified.slice(dot + 1),
      parameters,
      lines: rangeOf(sourceFrom, sourceTo),
      isSynthesized: false,
      isOutline: false,
    };
    const lines = rangeOf(from, to);
    if (last && last === owner.positions.get(shrunk)?.at(-1) && isCallerOf(last, lines, method, version))
      last.methods.push(method);
    else {
      last = { lines, methods: [method], outlineLines: null };
      append(owner.positions, shrunk, last);
    }
  }
  for (const positions of owner.positions.values()) spreadMarks(positions);
  return owner;
}
