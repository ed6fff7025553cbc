// Retraces one frame by R8's format. docs/names.md says where and why it differs from R8's own retrace.

import { classOf } from "../android/frames.js";
import { compareText, only } from "../base/collections.js";
import type { Frame, FrameData } from "../model/frame.js";
import { type MappedMethod, type Position, signatureOf } from "../parse/mapping.js";
import type { ClassEntry, Mapping } from "./mapping.js";
import { hasShortMethod } from "./shrunk-code.js";

/** What one mapping says of one frame. */
export interface Retraced {
  /** Innermost first. Empty for a method that the compiler made up. */
  frames: RetracedFrame[];
  /** False if the mapping lacks the method or the line, as that of another build would. */
  isListed: boolean;
  /** For an outline, the line in it: the next frame's line depends on that. */
  outlineLine: number | null;
  /** The parts of the mapping that say so. */
  entries: string[];
}

type RetracedFrame = Pick<FrameData, "symbol" | "sourceFile" | "sourceLine" | "resolved">;

interface Place {
  holder: string;
  name: string;
  line: number | null;
}

/** A lambda's class has a hash in its name until R8 numbers it, and inlining can leave that name in the mapping. */
const INTERNAL_SYNTHETIC = "$$InternalSynthetic";
const MOST_SHOWN_CANDIDATES = 4;

function lastName(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

function symbolOf({ holder, name }: Place): string {
  return `${holder}.${name}`;
}

function sourceLineOf({ lines: source }: MappedMethod, { lines }: Position, line: number | null): number | null {
  if (!source) return line;
  if (source.first === source.last) return source.first;
  if (line === null) return null;
  if (!lines) return source.first <= line && line <= source.last ? line : null;
  // Between ranges of two lengths, no line stands for any one line.
  return lines.last - lines.first === source.last - source.first ? source.first + line - lines.first : null;
}

function placesOf(owner: ClassEntry, position: Position, line: number | null): Place[] {
  const isMadeUp = ({ holder, isSynthesized, isOutline }: MappedMethod): boolean =>
    isSynthesized ||
    isOutline ||
    holder.includes(INTERNAL_SYNTHETIC) ||
    (owner.isSynthesized && holder === owner.original);
  return position.methods
    .filter((method) => !isMadeUp(method))
    .map((method) => ({ holder: method.holder, name: method.name, line: sourceLineOf(method, position, line) }));
}

/**
 * A frame with no line is at a method's `0:0`, or in the one position that covers the method. But any method may show no
 * line, as while it waits to enter its monitor, so this holds only if it leaves no overload out.
 */
function positionsWithoutLine(all: readonly Position[]): Position[] {
  const found = all.filter(({ lines }) => !lines || (lines.first === 0 && (lines.last === 0 || all.length === 1)));
  const methodsOf = (positions: readonly Position[]): number =>
    new Set(positions.flatMap(({ methods }) => methods.slice(-1).map(signatureOf))).size;
  return methodsOf(found) === methodsOf(all) ? found : [];
}

function positionsAt(all: readonly Position[], line: number): Position[] {
  const inRange = all.filter(({ lines }) => lines && lines.first <= line && line <= lines.last);
  return inRange.length > 0 ? inRange : all.filter(({ lines }) => !lines);
}

/** R8 leaves out a source file that is named after the outermost class. */
function sourceFileOf(holder: string, stated: string | null | undefined, { symbol, sourceFile }: Frame): string {
  if (stated && !stated.startsWith("R8$$")) return stated;
  const outer = lastName(holder).replace(/(?<=.)\$.*/, "");
  const isKept = classOf(symbol) === holder && /\.(?:java|kt)$/.test(sourceFile ?? "");
  if (sourceFile && (isKept || sourceFile === `${outer}.kt`)) return sourceFile;
  return outer.endsWith("Kt") ? `${outer.slice(0, -2)}.kt` : `${outer}.java`;
}

function distinct(texts: readonly string[]): string[] {
  return [...new Set(texts)].sort(compareText);
}

/** `{load|save}`: a name that no rule takes for either, and that is the same in the next build. */
function eitherOf(names: readonly string[]): string {
  const shown = [...names.slice(0, MOST_SHOWN_CANDIDATES), ...(names.length > MOST_SHOWN_CANDIDATES ? ["…"] : [])];
  return only(names) ?? `{${shown.join("|")}}`;
}

function ambiguousFrame(places: readonly Place[]): RetracedFrame {
  const holders = distinct(places.map(({ holder }) => holder));
  const holder = only(holders) ?? eitherOf(distinct(holders.map(lastName)));
  return {
    symbol: `${holder}.${eitherOf(distinct(places.map(({ name }) => name)))}`,
    sourceFile: null,
    sourceLine: null,
    resolved: { isInlined: false, candidates: distinct(places.map(symbolOf)) },
  };
}

/** What all the readings agree on: the same chain, or else the same outermost method. Null if not even that. */
function commonPlaces(readings: readonly Place[][]): Place[] | null {
  for (const chains of [readings, readings.map((places) => places.slice(-1))]) {
    const [first = []] = chains;
    if (new Set(chains.map((places) => places.map(symbolOf).join())).size > 1) continue;
    return first.map((place, depth) => ({
      ...place,
      line: chains.every((places) => places[depth]?.line === place.line) ? place.line : null,
    }));
  }
  return null;
}

/** Whether a mapping of the frame's build may leave its method out. JNI binds by name, so nothing renames a native one. */
function mayBeUnlisted({ original, positions }: ClassEntry, frame: Frame): boolean {
  if (frame.isNativeMethod && original === classOf(frame.symbol)) return true;
  return !positions.has(lastName(frame.symbol)) && (positions.size === 0 || !hasShortMethod(frame));
}

/** Null if the mapping lacks the class. `outlineLine` is the line of the frame above, if that is an outline. */
export function retraceFrame(mapping: Mapping, frame: Frame, outlineLine: number | null = null): Retraced | null {
  const owner = mapping.classShrunkTo(classOf(frame.symbol));
  if (!owner) return null;
  const name = lastName(frame.symbol);
  const all = owner.positions.get(name) ?? [];
  const printed = frame.sourceLine;
  const callSite = all.length > 0 && printed !== null ? positionsAt(all, printed)[0]?.outlineLines : null;
  const line = callSite?.get(outlineLine ?? -1) ?? printed;
  // A native method has no code, and so no range.
  const matched = frame.isNativeMethod
    ? all.filter(({ lines }) => !lines)
    : line === null
      ? positionsWithoutLine(all)
      : positionsAt(all, line);
  // R8 does not list a method that kept its name and has no lines to map. Another may have been given that name too.
  const isUnlisted = all.length === 0 || (matched.length === 0 && (frame.isNativeMethod || Boolean(line)));
  const positions = isUnlisted ? [] : matched.length > 0 ? matched : all;
  const readings = positions.map((position) => {
    if (matched.length > 0) return placesOf(owner, position, line);
    // With no position, nothing gives a line or says that it is inside what was inlined.
    const outermost = placesOf(owner, position, null).slice(-1);
    return outermost.map((place) => ({ ...place, line: null }));
  });
  const places = isUnlisted ? [{ holder: owner.original, name, line }] : commonPlaces(readings);
  const holders = (places ?? []).map(({ holder }) => (holder === owner.original ? owner : mapping.classNamed(holder)));
  const candidates = (): Place[] =>
    positions.map(
      (position, index) => readings[index]?.at(-1) ?? { ...(position.methods.at(-1) as MappedMethod), line: null },
    );
  const frames = places?.map((place, depth) => ({
    symbol: symbolOf(place),
    sourceFile: frame.isNativeMethod ? null : sourceFileOf(place.holder, holders[depth]?.sourceFile, frame),
    sourceLine: place.line || null,
    resolved: { isInlined: depth < places.length - 1, candidates: [] },
  }));
  return {
    frames: frames ?? [ambiguousFrame(candidates())],
    isListed: !isUnlisted || mayBeUnlisted(owner, frame),
    outlineLine: positions.some(({ methods }) => methods.at(-1)?.isOutline) ? line : null,
    entries: [owner.text, ...holders.flatMap((holder) => holder?.head ?? [])],
  };
}
