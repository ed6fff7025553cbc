import type { Report } from "../report/report.js";

export function nothingHung({ parsed }: Report): string {
  const found = "Nothing hung: the input has no Watchdog event, no ANR and no deadlock.";
  return parsed.threads > 0
    ? found
    : `${found} It has no thread dumps, though; if the device did hang, collect adb bugreport.`;
}
