import { sha256 } from "../../base/sha256.js";
import { runPage } from "./client.js";
import { type Content, html, Markup } from "./markup.js";
import { STYLES } from "./styles.js";

const SCRIPT = `(${runPage.toString()})();`;

function hashOf(source: string): string {
  return `'sha256-${sha256(source, "base64")}'`;
}

interface DocumentParts {
  title: string;
  styles: readonly string[];
  script: string;
  body: Content;
  /** Whether the script starts a worker from a Blob. The worker is then under the same policy. */
  hasWorker?: boolean;
}

/** One file that loads nothing: its policy allows only its own styles and script, by their hashes. */
export function offlineDocument({ title, styles, script, body, hasWorker }: DocumentParts): string {
  const workers = hasWorker ? " worker-src blob:;" : "";
  const policy = `default-src 'none'; style-src ${styles.map(hashOf).join(" ")}; script-src ${hashOf(script)};${workers} base-uri 'none'; form-action 'none'`;
  return html`<!doctype html>
<html lang="en" data-hangdog>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title}</title>
${styles.map((style) => html`<style>${new Markup(style)}</style>`)}
</head>
<body>
${body}
<script>${new Markup(script)}</script>
</body>
</html>
`.text;
}

export function page(title: string, body: Content): string {
  return offlineDocument({ title, styles: [STYLES], script: SCRIPT, body });
}
