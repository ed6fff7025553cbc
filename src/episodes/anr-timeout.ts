import { SECOND } from "../base/time.js";
import { type AnrReasonKind, anrReasonOf } from "../log-lines/anr-reasons.js";

/** The shortest timeout of each kind, for a foreground app, where that is not the input's. */
const TIMEOUTS_MS: Partial<Record<AnrReasonKind, number>> = {
  broadcast: 10 * SECOND,
  service: 20 * SECOND,
  startup: 15 * SECOND,
};
const INPUT_TIMEOUT_MS = 5 * SECOND;

/** How long the system had waited when it gave up. */
export function anrTimeoutMs(reason = ""): number {
  const stated = /waited (\d{1,9}) ?ms/i.exec(reason)?.[1];
  return stated ? Number(stated) : (TIMEOUTS_MS[anrReasonOf(reason) ?? "input"] ?? INPUT_TIMEOUT_MS);
}
