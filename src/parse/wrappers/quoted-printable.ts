// The source of a mail: `=` is `=3D`, and a line that ends in `=` goes on in the next.

import { platform } from "#platform";
import { LineJoiner } from "./line-joiner.js";
import type { Wrapper } from "./wrapper.js";

const SOFT_BREAK = /^.{69,76}[^=]=\r?$/gm;
const FEWEST_SOFT_BREAKS = 3;

function decoded(text: string): string {
  const bytesOf = (run: string): Uint8Array =>
    Uint8Array.from(run.split("=").slice(1), (hex) => Number.parseInt(hex, 16));
  return text.replace(/(?:=[0-9A-F]{2})+/g, (run) => platform.utf8(bytesOf(run)));
}

export const quotedPrintable: Wrapper = {
  claims: (head) =>
    /\b(?:prio|tid)=3D\d|^Content-Transfer-Encoding: quoted-printable/im.test(head) ||
    // A terminal may break a dump's line after an equals sign, but leaves the other ones bare.
    ((head.match(SOFT_BREAK)?.length ?? 0) >= FEWEST_SOFT_BREAKS && !/=(?![0-9A-F]{2}|\r?$)/m.test(head.slice(0, -2))),
  open: (emit) =>
    new LineJoiner(
      (line, raw, text) => emit(line, raw, decoded(text)),
      (whole, _, next) => (whole.endsWith("=") ? whole.slice(0, -1) + next : null),
    ),
};
