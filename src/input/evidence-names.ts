// Names that promise evidence. Such a file with nothing in it is a loss, where any other is only irrelevant.

import { baseName } from "../base/wording.js";
import type { Warning } from "../model/warning.js";

/** As /data/anr and dropbox name them. A pre-dump, `anr_*_pre`, is often followed by no ANR. */
const HANG_FILE =
  /^(?:anr_\d{4}[\d-]{15,19}|temp_anr_\d+|traces(?:_[\w.]+)?(?=\.txt)|.*_(?:anr|watchdog)(?:@|%40)\d{12,13})(?:\.(?:txt|gz|dat|lost))*$/;
const BUGREPORT_FILE = /^(?:bugreport(?:-.+)?|dumpstate(?:-.+)?)\.(?:txt|zip)(?:\.gz)?$/;

export function isNamedForHang(file: string): boolean {
  return HANG_FILE.test(baseName(file));
}

/** The warning for a file that gave nothing, and `why`. */
export function nothingIn(file: string, why: string): Warning {
  if (isNamedForHang(file))
    return { kind: "other-hang", file, line: null, message: `named as the record of a hang, but ${why}` };
  if (BUGREPORT_FILE.test(baseName(file)))
    return { kind: "incomplete", file, line: null, message: `named as a bugreport, but ${why}` };
  return { kind: "irrelevant", file, line: null, message: why };
}
