import type { Warning } from "../model/warning.js";

export function namesWarning(file: string | null, message: string): Warning {
  return { kind: "names", file, line: null, message };
}
