import { timeOfDay } from "../base/time.js";
import type { Replay } from "../report/replay.js";

export function replayLine({ verdict, reasons, hangBegan }: Replay): string {
  const began =
    hangBegan && verdict !== "contradicted"
      ? ` The hang began between ${timeOfDay(hangBegan.earliest)} and ${timeOfDay(hangBegan.latest)}.`
      : "";
  return `${verdict}. ${reasons.join(" ")}${began}`;
}
