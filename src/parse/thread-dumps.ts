// What a traces file holds: thread dumps, which traces/ reads, and the load tables among them.

import { TRACE_LINE } from "../../grammars/thread-dump.js";
import type { LineImporter } from "./importer.js";
import { LOAD_LINE } from "./load.js";
import { bareRecord } from "./logcat/formats.js";

export const threadDumpImporter: LineImporter = {
  open: ({ context, evidence, offerWords }) => ({
    add(line) {
      if (!TRACE_LINE.test(line.content)) return false;
      // A kernel log prints frames as a dump does.
      if (!evidence.traces.isInBlock && evidence.kernel.add(line, null, line.content)) return true;
      if (!evidence.addTraceLine(line) && !offerWords(bareRecord(line, null))) context.unread.check(line, line.content);
      return true;
    },
  }),
};

export const loadImporter: LineImporter = {
  open: ({ evidence }) => ({
    add(line) {
      if (!LOAD_LINE.test(line.content)) return false;
      evidence.addLoadLine(line);
      return true;
    },
  }),
};
