import type { Incident } from "../report/incident.js";
import { headline, headlineTime, printable } from "./phrases.js";

export interface Style {
  strong(text: string): string;
  faint(text: string): string;
  alert(text: string): string;
}

const WIDTH = 116;
const LABEL_WIDTH = 10;

/** Styles wrap text that has already been made printable. */
export function styleFor(hasColour: boolean): Style {
  const styled = (code: number) => (text: string) => (hasColour ? `\x1b[${code}m${text}\x1b[0m` : text);
  return { strong: styled(1), faint: styled(2), alert: styled(31) };
}

export function titleLine(incident: Incident, style: Style): string {
  return `${style.strong(printable(headline(incident)))}${incident.time ? `, ${headlineTime(incident)}` : ""}`;
}

export function wrapped(text: string, width = WIDTH): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(" ")) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

export function paragraph(text: string): string[] {
  return wrapped(text, WIDTH - LABEL_WIDTH);
}

export function bullets(items: readonly string[]): string[] {
  return items.flatMap((item) =>
    wrapped(item, WIDTH - LABEL_WIDTH - 2).map((line, index) => `${index === 0 ? "-" : " "} ${line}`),
  );
}

/** Lines under a label in the margin; nothing if there are none. */
export function labelled(label: string, lines: readonly string[], style: Style): string[] {
  const margin = (index: number): string =>
    index === 0 ? style.strong(`${label} `.padEnd(LABEL_WIDTH)) : " ".repeat(LABEL_WIDTH);
  return lines.map((line, index) => `${margin(index)}${line}`);
}

export function table(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
