// The time in a row of an exported log, as logcat or a log server writes it.
//
//   2023-11-03T07:49:03.424Z          Nov 3, 2023 @ 07:49:03.424

import { WALL } from "../logcat/formats.js";

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const NUMERIC = new RegExp(String.raw`(?<!\d)(${WALL})(Z|[+-]\d\d:\d\d)?`);
const WORDED = new RegExp(
  String.raw`\b(${MONTHS.join("|")}) (\d\d?), (\d{4}),? (?:@ )?(\d\d:\d\d:\d\d(?:\.\d{1,9})?)(?![\d.]| ?[AP]M)`,
);

/** The first date and time in the text, as logcat spells them. */
export function wallTextIn(text: string): string | null {
  const [, month = "", day = "", year, time] = WORDED.exec(text) ?? [];
  if (time) return `${year}-${String(MONTHS.indexOf(month) + 1).padStart(2, "0")}-${day.padStart(2, "0")} ${time}`;
  const [, wall, zone] = NUMERIC.exec(text) ?? [];
  if (!wall) return null;
  return zone ? `${wall} ${zone === "Z" ? "+0000" : zone.replace(":", "")}` : wall;
}
