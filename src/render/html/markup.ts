import { printable } from "../phrases.js";

/** Text that is already safe to put in a page. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | null | undefined | false | readonly Content[];

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === null || content === undefined || content === false) return "";
  if (typeof content === "number") return String(Math.round(content * 10) / 10);
  if (typeof content !== "string") return content.map(textOf).join("");
  return printable(content).replace(/[&<>"']/g, (char) => ENTITIES[char] ?? char);
}

/** Escapes every value that is not Markup, so that text from a log can never become part of the page. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((text, part, index) => text + textOf(values[index - 1]) + part));
}

/** Data for the page's script, in an element that no string inside it can close. */
export function dataBlock(id: string, data: unknown): Markup {
  return html`<script type="application/json" id="${id}">${new Markup(JSON.stringify(data).replaceAll("<", "\\u003c"))}</script>`;
}
