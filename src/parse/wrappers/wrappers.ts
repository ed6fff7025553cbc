import { csv } from "./csv.js";
import { html } from "./html.js";
import { json } from "./json.js";
import { oneLine } from "./one-line.js";
import { pidcat } from "./pidcat.js";
import { quotedPrintable } from "./quoted-printable.js";
import { rtf } from "./rtf.js";
import { studioJson } from "./studio-json.js";
import { terminalWrap, wordWrap } from "./unwrap.js";
import type { Wrapper } from "./wrapper.js";

/** The first that claims a file peels it. */
export const WRAPPERS: readonly Wrapper[] = [
  studioJson,
  json,
  html,
  rtf,
  csv,
  quotedPrintable,
  pidcat,
  oneLine,
  terminalWrap,
  wordWrap,
];
