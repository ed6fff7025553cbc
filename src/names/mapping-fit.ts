// Whether a mapping is of the build that a process ran. Another build has the same short names for other code, so its
// mapping gives names that look right and are wrong.

import { classOf } from "../android/frames.js";
import { groupBy, uniqueBy } from "../base/collections.js";
import { baseName } from "../base/wording.js";
import type { Frame } from "../model/frame.js";
import type { ClassEntry, Mapping } from "./mapping.js";
import { describeProcess, type Process } from "./processes.js";
import { retraceFrame } from "./retrace-frame.js";
import { hasShortClass, isBootClass, isGuestCode, mapIdOf } from "./shrunk-code.js";

/** Frames of one process that one run of a shrinker may have made. */
export interface CodeBody {
  process: Process;
  origin: string;
  mapId: string | null;
  /** Each distinct one, once. */
  frames: Frame[];
}

/** What came of trying one mapping on one body of code. */
export interface MappingFit {
  mapping: Mapping;
  code: CodeBody;
  /** How many of the frames it lists. */
  listed: number;
  /** 2 if it has classes in the process's own package, 1 if in that of its maker, else 0. */
  kinship: number;
  /** The class that shows the kinship. */
  kin: ClassEntry | null;
  /** Why it does not fit, or null if it does. */
  refusal: string | null;
}

export const NO_FRAME_IN_IT = "no frame of the input is in it";
const SHORTEST_ID = 7;
const MAKER = /^(?:com\.google\.android\.(?:apps\.)?|com\.(?:google|android)\.|\w+\.)\w+/;

export function originOf(frame: Frame): string {
  return mapIdOf(frame) !== null || isGuestCode(frame) ? (frame.sourceFile ?? "guest") : "";
}

export function codeOf(process: Process): CodeBody[] {
  const distinct = uniqueBy(
    process.threads.flatMap(({ java }) => java),
    ({ symbol, sourceFile, sourceLine }) => `${symbol} ${sourceFile} ${sourceLine}`,
  );
  return [...groupBy(distinct, originOf)].map(([origin, frames]) => ({
    process,
    origin,
    mapId: mapIdOf(frames[0] as Frame),
    frames,
  }));
}

/** The package that the process's own classes are likely to be in. */
export function packageOf({ name }: Process): string | null {
  return name === "system_server" ? "com.android.server" : (/^\w+(?:\.\w+)+/.exec(name ?? "")?.[0] ?? null);
}

/** Older R8 cuts the id to the first digits of the hash. */
function hasId({ header }: Mapping, id: string): boolean {
  return header.ids.some(
    (own) =>
      own === id || (Math.min(own.length, id.length) >= SHORTEST_ID && (own.startsWith(id) || id.startsWith(own))),
  );
}

function kinshipOf(mapping: Mapping, process: Process): Pick<MappingFit, "kinship" | "kin"> {
  const own = packageOf(process);
  if (own === null) return { kinship: 0, kin: null };
  const inOwn = mapping.classInPackage(own);
  const kin = inOwn ?? mapping.classInPackage(MAKER.exec(own)?.[0] ?? own);
  return { kinship: inOwn ? 2 : Number(kin !== null), kin };
}

function otherBuild(mapping: Mapping, { process, mapId }: CodeBody): string {
  const [own] = mapping.header.ids;
  return `${own ? `its map id is ${own}` : "it has no map id"}, and ${describeProcess(process)} needs the mapping with id ${mapId}`;
}

/** With no id to go by, one frame that the mapping cannot have produced rules it out. */
function misfit(mapping: Mapping, code: CodeBody, listed: number, all: readonly Mapping[]): string | null {
  const about = ({ symbol, sourceLine, file, line }: Frame): string =>
    `${symbol}${sourceLine ? `, line ${sourceLine}` : ""} (${baseName(file)}:${line})`;
  const name = describeProcess(code.process);
  const frames = code.frames.filter((frame) => !isBootClass(frame));
  const isUnknownTo = (each: Mapping, { symbol }: Frame): boolean => !each.classShrunkTo(classOf(symbol));
  const plain = frames.find(
    (frame) => !hasShortClass(frame) && isUnknownTo(mapping, frame) && mapping.classNamed(classOf(frame.symbol)),
  );
  if (plain) return `${name} has real names already, or is another build: the mapping renames ${about(plain)}`;
  const unlisted = frames.find((frame) => retraceFrame(mapping, frame)?.isListed === false);
  if (!unlisted && listed === 0) return NO_FRAME_IN_IT;
  const unknown = frames.filter((frame) => hasShortClass(frame) && all.every((each) => isUnknownTo(each, frame)));
  const lacking = unlisted ?? (unknown.length > listed ? unknown[0] : undefined);
  return lacking ? `it is not of the build that ${name} ran: it lacks ${about(lacking)}` : null;
}

/** Tries a mapping on each body of code in one process. */
export function trialsOf(mapping: Mapping, bodies: readonly CodeBody[], all: readonly Mapping[]): MappingFit[] {
  const stamped = bodies.filter(({ mapId }) => mapId !== null);
  const isOwn = ({ mapId }: CodeBody): boolean => mapId !== null && hasId(mapping, mapId);
  const knows = ({ frames }: CodeBody): boolean => frames.some(({ symbol }) => mapping.classShrunkTo(classOf(symbol)));
  // Where a process states its builds, what is left unstamped is no second chance for a mapping.
  const tried = stamped.some(isOwn) ? stamped.filter(isOwn) : stamped.some(knows) ? stamped : bodies;
  return tried.map((code) => {
    const listed = code.frames.filter((frame) => !isBootClass(frame) && retraceFrame(mapping, frame)?.isListed).length;
    const refusal =
      code.mapId === null ? misfit(mapping, code, listed, all) : isOwn(code) ? null : otherBuild(mapping, code);
    return { mapping, code, listed, ...kinshipOf(mapping, code.process), refusal };
  });
}
