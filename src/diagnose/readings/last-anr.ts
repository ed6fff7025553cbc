// The input dispatcher and the window manager each keep their state at the last input ANR, which may be another one.

import { appNameOf } from "../../android/threads.js";
import { DAY, MINUTE, parseWallTime, SECOND } from "../../base/time.js";
import type { HangEvidence } from "../../episodes/hang-evidence.js";
import { REMARKS, type RemarkKind } from "../../log-lines/table.js";
import type { Remark } from "../../model/log.js";

const HALF_DAY = DAY / 2;

type Rows = (kind: RemarkKind) => Remark | undefined;

/** Each listing under a kind of head, as a way to find its rows. */
function listings({ whole: { remarks } }: HangEvidence, head: RemarkKind): Rows[] {
  return remarks.all(head).map(({ file, line }) => (kind) => {
    return remarks.within(kind, { file, first: line, last: line + (REMARKS[head].headsLines ?? 0) })[0];
  });
}

function namesApp({ episode }: HangEvidence, text = ""): boolean {
  return episode.name !== null && text.includes(`${appNameOf(episode.name)}/`);
}

/** The dispatcher's last request for focus, if it had turned that down at this ANR. */
export function refusedFocus(evidence: HangEvidence): Remark | undefined {
  const own = listings(evidence, "dispatcher-anr").find(
    (rows) =>
      namesApp(evidence, rows("dispatcher-anr-window")?.fields.window) &&
      evidence.span.during.contains(
        evidence.offsetOf({ time: parseWallTime(rows("dispatcher-anr-time")?.fields.time ?? "") }),
      ),
  );
  const request = own?.("focus-request");
  return request?.fields.result === "OK" ? undefined : request;
}

/** The window that the window manager had been given since focus was lost, at this ANR. */
export function windowAdded(evidence: HangEvidence): Remark | undefined {
  const { time } = evidence.episode;
  const isThen = ({ hours, minutes, seconds }: Remark["fields"] = {}): boolean => {
    const shownMs = (Number(hours) * 60 + Number(minutes)) * MINUTE + Number(seconds) * SECOND;
    const aheadMs = (((shownMs - (time?.ms ?? Number.NaN)) % HALF_DAY) + HALF_DAY) % HALF_DAY;
    return [aheadMs, aheadMs - HALF_DAY].some((ms) => evidence.span.during.contains(ms));
  };
  return listings(evidence, "window-anr").find(
    (rows) => namesApp(evidence, rows("window-anr-app")?.fields.activity) && isThen(rows("window-anr-time")?.fields),
  )?.("window-added");
}
