import { groupBy, maxBy } from "../base/collections.js";
import { baseName } from "../base/wording.js";
import type { Frame } from "../model/frame.js";
import type { Abi } from "./elf.js";
import type { SymbolFile } from "./symbol-files.js";

/** The frames of one library, and what the symbol files have for it. */
export interface DeviceLibrary {
  /** As the device printed it. */
  path: string;
  buildId: string | null;
  frames: Frame[];
  /** The files that may be it. It is symbolized only if there is exactly one. */
  files: SymbolFile[];
  /** Files of its name, whatever their build. */
  namesakes: SymbolFile[];
}

/** What builds add to a library's name for the file with its symbols. Unity puts it before the `.so`. */
const SYMBOL_SUFFIX = /\.(?:sym|dbg|debug)(?=(?:\.so)?$)/;
const ABI_IN_PATH: [RegExp, Abi[]][] = [
  [/[/.]arm64(?:[-_]v8a)?[/.]/, ["arm64"]],
  [/[/.]arm(?:eabi(?:[-_]v7a)?)?[/.]/, ["arm"]],
  [/[/.]x86_64[/.]/, ["x86_64"]],
  [/[/.]x86[/.]/, ["x86"]],
  [/\/lib64\//, ["arm64", "x86_64", "riscv64"]],
  [/^\/(?!data\/).*\/lib\//, ["arm", "x86"]],
];

function segmentsOf(path: string): string[] {
  return path.replace(SYMBOL_SUFFIX, "").split(/[/!]/).reverse();
}

export function libraryName({ name }: SymbolFile): string {
  return baseName(name).replace(SYMBOL_SUFFIX, "");
}

/** Of copies of one build, the one with the most in it. */
function fullest(files: readonly SymbolFile[]): SymbolFile[] {
  const best = maxBy(files, ({ isUnstripped, bytes }) => Number(isUnstripped) * 2 ** 48 + bytes);
  return best ? [best] : [];
}

/** The builds, for the path's ABI, whose own path ends most like it. */
function byPath(path: string, namesakes: readonly SymbolFile[]): SymbolFile[] {
  const abis = ABI_IN_PATH.find(([pattern]) => pattern.test(path))?.[1];
  const wanted = segmentsOf(path);
  const likeness = ({ name }: SymbolFile): number =>
    [...segmentsOf(name), null].findIndex((segment, index) => segment !== wanted[index]);
  const builds = [...groupBy(namesakes, (file) => file.buildId ?? file).values()].filter(
    ([file]) => !abis || abis.includes(file?.abi as Abi),
  );
  const byLikeness = groupBy(builds, (copies) => Math.max(...copies.map(likeness)));
  return (byLikeness.get(Math.max(...byLikeness.keys())) ?? []).flatMap(fullest);
}

/** A frame with a build id is matched by that alone, which also finds a library that was loaded from inside an APK. */
export function matchLibraries(frames: readonly Frame[], files: readonly SymbolFile[]): DeviceLibrary[] {
  const byId = groupBy(files, ({ buildId }) => buildId);
  const byName = groupBy(files, libraryName);
  return [...groupBy(frames, ({ buildId, library }) => buildId ?? library).values()].map((own) => {
    const { buildId, library: path } = own[0] as Frame;
    const namesakes = byName.get(baseName(path)) ?? [];
    return {
      path,
      buildId,
      frames: own,
      namesakes,
      files: buildId ? fullest(byId.get(buildId) ?? []) : byPath(path, namesakes),
    };
  });
}
