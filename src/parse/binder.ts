import { BINDER_LINE } from "../../grammars/binder.js";
import { BINDER_OBJECT } from "./filler.js";
import type { LineImporter } from "./importer.js";

const SAYS_NOTHING_OF_WAITS = new RegExp(`^(?:${BINDER_OBJECT.source})`);

export const binderImporter: LineImporter = {
  isBinder: true,
  open: ({ evidence }) => ({
    add(line) {
      if (!BINDER_LINE.test(line.content)) return SAYS_NOTHING_OF_WAITS.test(line.content);
      evidence.binder.add(line);
      return true;
    },
  }),
};
