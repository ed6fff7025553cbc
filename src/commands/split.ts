import { join } from "node:path";
import { makeFolder, writeNew } from "../output/write.js";
import { numberedName, type PieceFile } from "../render/split-dumps.js";

/** Returns the paths written. A name that is taken gets a number. */
export async function writePieces(pieces: readonly PieceFile[], folder: string): Promise<string[]> {
  const lastNumber = new Map<string, number>();
  const paths: string[] = [];
  await makeFolder(folder);
  for (const { stem, bytes } of pieces) {
    const pathOf = (number: number): string => join(folder, numberedName(stem, number));
    let number = (lastNumber.get(stem) ?? 0) + 1;
    while (!(await writeNew(pathOf(number), bytes))) number++;
    lastNumber.set(stem, number);
    paths.push(pathOf(number));
  }
  return paths;
}
