// Rewrites a text as tools and trackers do. Everything made here is constructed.
const everyLine = (change) => (text) => text.split("\n").map(change).join("\n");
const escapeHtml = (text) => text.replace(/[&<>"$]/g, (char) => `&#${char.charCodeAt(0)};`);

/** These keep each line on its own line. */
export const LINE_FORMS = {
  "ripgrep with context": everyLine((line, at) =>
    at % 7 ? `out/hang.log-${at + 8}-${line}` : `out/hang.log:${at + 8}:${line}`,
  ),
  "numbered lines": everyLine((line, at) => `${String(at + 95).padStart(5)}  ${line}`),
  "a container's name": everyLine((line) => `device_1  | ${line}`),
  "a CI job's clock": everyLine((line, at) => `2025-06-02T11:40:${10 + (at % 50)}.${1000 + at}Z ${line}`),
  "a build tool's level": everyLine((line) => `[INFO] ${line}`),
  comments: everyLine((line) => `// ${line}`),
  "numeric entities": (text) => escapeHtml(text).replaceAll("  ", "&nbsp; "),
  "tags on single lines": everyLine((line) => `<code>${line}</code><br/>`),
  "escaped markdown": (text) => text.replace(/[*_<>|$()]/g, "\\$&"),
  typography: (text) =>
    text
      .replace(/"(.*?)"/g, "\u201c$1\u201d")
      .replaceAll("-----", "\u2014\u2013")
      .replaceAll("0x", "0\u00d7"),
  "a tracker's block": (text) => `{noformat}${text.trim()}{noformat}`,
  "a fence": (text) => `\`\`\`${text.trim()}\`\`\``,
};

/** These move the line breaks. */
export const WRAPPED_FORMS = {
  "a JSON field": (text) => JSON.stringify({ event: { id: "a1", attachments: [{ body: text }] } }),
  "JSON Lines": (text) =>
    text
      .split("\n")
      .map((line) => JSON.stringify({ stream: "stdout", log: `${line}\n` }))
      .join("\n"),
  "a Python string": (text) => `trace = '${text.replaceAll("\n", "\\n")}'`,
  "a CSV cell": (text) => `key;trace;votes\nHANG-7;"${text.replaceAll('"', '""')}";3\n`,
  "a page on one line": (text) =>
    `<html><style>p{}</style><body><p>${escapeHtml(text).replaceAll("\n", "<br>")}</p></body></html>`,
  "a page's table": (text) =>
    `<table>\n${everyLine((line) => `<tr><td><span>${escapeHtml(line)}</span></td></tr>`)(text)}</table>`,
  RTF: (text) => `{\\rtf1\\ansi{\\fonttbl{\\f0 Courier;}}\n\\pard ${text.replaceAll("\n", "\\par\n")}}`,
  "a mail's source": (text) => text.replaceAll("=", "=3D").replace(/^.{70}[^=\n]{3}(?=.)/gm, "$&=\n"),
  "word wrap": everyLine((line) => line.replace(/(?=.{73})(.{1,72}) /g, "$1\n")),
};
