// Text whose line breaks became spaces, as in a form's field or a chat message.

import { PARSED_LINE_BYTES } from "../../input/lines.js";
import { recordsWithin } from "../logcat/run-together.js";
import { linesWithin } from "../traces/run-together.js";
import type { Wrapper } from "./wrapper.js";

const BEFORE_FIELD = / (?=Build fingerprint: |ABI: )/;
const FEWEST_RECORDS = 3;
const SHORTEST = 200;

function linesIn(raw: string): string[] {
  if (raw.length < SHORTEST) return [raw];
  const records = recordsWithin(raw);
  if (records.length >= FEWEST_RECORDS) return records;
  // The reader of dumps parts threads by itself, but sees neither a header among them nor the end of a long line.
  const isWholeDump = raw.includes("----- Cmd line: ") || raw.length > PARSED_LINE_BYTES;
  const parts = isWholeDump ? linesWithin({ file: "", line: 0, text: raw, content: raw }) : [];
  return parts.length > 0 ? parts.flatMap(({ content }) => content.split(BEFORE_FIELD)) : [raw];
}

export const oneLine: Wrapper = {
  // In a long log such a line is one writer's message.
  claims: (head) => head.split(/[\r\n]/).some((raw) => raw.length > head.length / 8 && linesIn(raw).length > 1),
  open: (emit) => ({
    add(line, raw) {
      for (const part of linesIn(raw)) emit(line, part, part);
    },
  }),
  warning: () => "its line breaks were lost and have been guessed; prefer the original file",
};
