import { extname } from "node:path";
import { saidOnce, type Warning } from "../model/warning.js";
import { writeAtomically } from "../output/write.js";
import { printable } from "../render/phrases.js";
import { type Style, styleFor } from "../render/terminal.js";
import { warningText } from "../render/warning-text.js";

export const EXIT = { done: 0, matched: 1, unusable: 2 } as const;

const MOST_WARNINGS = 10;
const BAR_WIDTH = 30;
const FORMAT_OF_EXTENSION: Record<string, string> = {
  ".json": "json",
  ".html": "html",
  ".htm": "html",
  ".md": "markdown",
  ".markdown": "markdown",
  ".dot": "dot",
  ".gv": "dot",
  ".csv": "csv",
};

/** The format that was asked for, else the one that the output's extension names, else text. */
export function chooseFormat<Format extends string>(
  formats: readonly Format[],
  asked: Format | undefined,
  output: string | undefined,
): Format | "text" {
  return (
    asked ?? formats.find((format) => format === FORMAT_OF_EXTENSION[extname(output ?? "").toLowerCase()]) ?? "text"
  );
}

export function isStdout(output: string | undefined): output is undefined | "-" {
  return output === undefined || output === "-";
}

/** Whether the result and the warnings go to the same terminal. */
export function isOneScreen(output: string | undefined): boolean {
  return isStdout(output) && process.stdout.isTTY === true && process.stderr.isTTY === true;
}

export function styleOf(output?: string): Style {
  return styleFor(
    isStdout(output) && process.stdout.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb",
  );
}

export async function emit(text: string, output?: string): Promise<void> {
  if (isStdout(output)) process.stdout.write(text);
  else await writeAtomically(output, text);
}

export function emitLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(""));
}

/** A message's own further lines are indented; any other line break came from the input. */
export function tell(message: string): void {
  process.stderr.write(`hangdog: ${message.split("\n  ").map(printable).join("\n  ")}\n`);
}

export function tellWarnings(all: readonly Warning[]): void {
  const warnings = saidOnce(all);
  for (const warning of warnings.slice(0, MOST_WARNINGS)) tell(`warning: ${warningText(warning)}`);
  if (warnings.length > MOST_WARNINGS)
    tell(`${warnings.length - MOST_WARNINGS} more warnings; analyze --format json lists them all`);
}

export function showProgress(done: number, total: number): void {
  if (!process.stderr.isTTY) return;
  const bar = "#".repeat(Math.round((done / total) * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
  process.stderr.write(done < total ? `\r[${bar}] ${done}/${total}` : `\r${" ".repeat(BAR_WIDTH + 24)}\r`);
}
