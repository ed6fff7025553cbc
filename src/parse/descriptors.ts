// The list that the Watchdog of Android 10 and 11 writes before a descriptor kill.
//
//   /proc/1200/fd/1011	anon_inode:sync_file
import { type Line, quoteOf } from "../model/source.js";
import type { ParseContext } from "./context.js";
import type { LineImporter } from "./importer.js";

const DESCRIPTOR = /^\/proc\/(\d+)\/fd\/\d+\s+(\S.{0,200})/;
const MOST_TARGETS = 10_000;

/** Counts descriptors by what they point at. Returns whether the line was one. */
function countDescriptor(line: Line, { capture, kinds }: ParseContext): boolean {
  const [, pid, target] = DESCRIPTOR.exec(line.content) ?? [];
  if (!target) return false;
  const kind = target.replace(/:\[\d+\]$/, "").replace(/\d+/g, "N");
  const key = `${pid} ${kind}`;
  const tally = capture.descriptors.get(key) ?? { ...quoteOf(line), pid: Number(pid), kind, count: 0 };
  tally.count++;
  if (capture.descriptors.size < MOST_TARGETS) capture.descriptors.set(key, tally);
  kinds.add("descriptors");
  return true;
}

export const descriptorImporter: LineImporter = {
  open: ({ context }) => ({ add: (line) => countDescriptor(line, context) }),
};
