import { platform } from "#platform";
import { runPage } from "./client.js";
import { type Content, html, Markup } from "./markup.js";
import { STYLES } from "./styles.js";

const SCRIPT = `(${runPage.toString()})();`;

function hashOf(source: string): string {
  return `'sha256-${platform.sha256(source, "base64")}'`;
}

/** One file that loads nothing: its policy allows only its own style and script, by their hashes. */
export function page(title: string, body: Content): string {
  const policy = `default-src 'none'; style-src ${hashOf(STYLES)}; script-src ${hashOf(SCRIPT)}; base-uri 'none'; form-action 'none'`;
  return html`<!doctype html>
<html lang="en" data-hangdog>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title}</title>
<style>${new Markup(STYLES)}</style>
</head>
<body>
${body}
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.text;
}
