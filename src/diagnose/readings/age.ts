// A bugreport holds hangs that are long past, and its reader may take one for the trouble that it was taken for.

import { only, uniqueBy } from "../../base/collections.js";
import { DAY, MINUTE } from "../../base/time.js";
import type { HangEvidence } from "../../episodes/hang-evidence.js";
import type { BugreportHeader } from "../../model/capture.js";
import type { Quote } from "../../model/source.js";

/** The uptime is in whole minutes, and the clock may be corrected a little after boot. */
const BOOT_SLACK_MS = 5 * MINUTE;

export interface HangAge {
  /** `logged` where the last boot's log has it, and `dated` where only its date is before this boot. */
  earlierBoot: "logged" | "dated" | undefined;
  /** Whole days from it to the bugreport. */
  days: number;
  /** The lines that date the bugreport and its boot. */
  taken: Quote | undefined;
  uptime: Quote | undefined;
}

export function hangAge(evidence: HangEvidence): HangAge {
  const { episode } = evidence;
  const { capture } = evidence.whole;
  const report = only(
    uniqueBy(
      capture.bugreports.filter(({ time }) => time),
      ({ time }) => time?.ms,
    ),
  );
  const agoMs = (report && evidence.offsetOf(report)) ?? 0;
  const uptime = evidence.whole.remarks.all("device-uptime").find(({ file }) => file === report?.file);
  const { weeks, days, hours, minutes } = uptime?.fields ?? {};
  const upMs = (Number(weeks) * 7 + Number(days)) * DAY + (Number(hours) * 60 + Number(minutes)) * MINUTE;
  // A hang in this boot's log that is dated before the boot shows only that the clock has since been set.
  const isInThisLog = episode.events.some(({ file, previousBoot }) => file === report?.file && !previousBoot);
  const isDatedEarlier = agoMs > upMs + BOOT_SLACK_MS;
  const isLogged = !isInThisLog && episode.events.some(({ previousBoot }) => previousBoot);
  const earlierBoot = isLogged ? "logged" : isDatedEarlier && !isInThisLog ? "dated" : undefined;
  return {
    earlierBoot,
    days: isDatedEarlier && isInThisLog ? 0 : Math.max(0, Math.floor(agoMs / DAY)),
    taken: report?.framing[0],
    uptime,
  };
}

/** A bugreport that was begun while the hang may have lasted, so that its own sections speak of it. */
export function bugreportDuring(evidence: HangEvidence): BugreportHeader | undefined {
  if (evidence.episode.outcome === "killed") return undefined;
  return evidence.whole.capture.bugreports.find((each) => evidence.span.during.contains(evidence.offsetOf(each)));
}
