// What the page shows. Text from an input reaches it only as text, or inside the report, which has escaped it.

import { runPage } from "../../render/html/client.js";
import { printable } from "../../render/phrases.js";
import type { ReadingProgress, RenderedReport } from "../messages.js";
import { part } from "./elements.js";

const MOST_WARNINGS = 5;
const OWN_TITLE = document.title;
let shownReport = new AbortController();

function fill(id: string, lines: readonly string[]): void {
  const items = lines.map((line) => Object.assign(document.createElement("li"), { textContent: printable(line) }));
  part(id).replaceChildren(...items);
  part(id).hidden = items.length === 0;
}

function size(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export function say(text: string): void {
  part("said").textContent = text;
}

export function clearMessages(): void {
  say("");
  part("failure").hidden = true;
  part("to-copy").hidden = true;
}

export function showStart(): void {
  shownReport.abort();
  // A link of the last report must not pick a view of the next.
  if (location.hash) history.replaceState(null, "", location.href.split("#", 1)[0]);
  document.title = OWN_TITLE;
  part("report").replaceChildren();
  for (const id of ["actions", "notices"]) part(id).hidden = true;
  for (const id of ["intro", "start"]) part(id).hidden = false;
}

export function showWorking(): void {
  part("start").hidden = true;
  part("actions").inert = true;
  part("working").hidden = false;
  part("stage").textContent = "Opening the files";
  part("amount").textContent = "";
  part("bar").removeAttribute("value");
  part("cancel").focus();
}

export function showProgress({ stage, done, total }: ReadingProgress): void {
  // A screen reader speaks each change of the stage.
  if (part("stage").textContent !== stage) part("stage").textContent = stage;
  part("amount").textContent = `${size(done)} of ${size(total)}`;
  part<HTMLProgressElement>("bar").value = done / (total || 1);
}

export function endWorking(): void {
  part("working").hidden = true;
  part("actions").inert = false;
  part("start").hidden = part("intro").hidden;
}

export function showFailure(message: string, hints: readonly string[]): void {
  const [first = "", ...reasons] = message.split("\n  ");
  part("failure-message").textContent = printable(first);
  fill("failure-details", [...reasons, ...hints]);
  part("failure").hidden = false;
  part("failure").focus();
}

export function showToCopy(text: string): void {
  const field = part<HTMLTextAreaElement>("to-copy");
  Object.assign(field, { hidden: false, value: text });
  field.focus();
  field.select();
}

/** Puts the body of the report's own document into this one, which has its styles and its script. */
export function showReport({ html, warnings, hints }: RenderedReport): void {
  const { title, body } = new DOMParser().parseFromString(html, "text/html");
  body.querySelector("script:not([type])")?.remove();
  part("report").replaceChildren(...body.childNodes);
  document.title = title;
  shownReport = new AbortController();
  runPage(shownReport.signal);
  const shown = warnings.slice(0, MOST_WARNINGS).map((warning) => `Warning: ${warning}`);
  if (warnings.length > MOST_WARNINGS) shown.push("There are more warnings at the foot of the report.");
  fill("notices", [...shown, ...hints]);
  for (const id of ["intro", "start"]) part(id).hidden = true;
  part("actions").hidden = false;
  part("actions").focus();
}

/** For when the control that had the focus has gone. */
export function focusControls(): void {
  part(part("actions").hidden ? "files" : "actions").focus();
}
