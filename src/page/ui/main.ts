// The page's script: it ties each control of document.ts to the session.

import type { Bundled } from "../messages.js";
import { pastedText, pickedFiles, pickedFolder, transferredFiles } from "./chosen-files.js";
import { onClick, part } from "./elements.js";
import { JobRunner } from "./runner.js";
import { Session } from "./session.js";

/** Laying out more text than this in a field would freeze the page. */
const LONGEST_EDITED_PASTE = 200_000;

const { workerSource, samples } = JSON.parse(part("bundled").textContent ?? "") as Bundled;
const session = new Session(new JobRunner(workerSource));
const pasteField = part<HTMLTextAreaElement>("pasted");

function onPicked(input: HTMLInputElement, use: (files: File[]) => void): void {
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    // So that choosing the same file again is a change too.
    input.value = "";
    if (files.length > 0 || input.webkitdirectory) use(files);
  });
}

function pickOnClick(
  id: string,
  options: { multiple: true } | { webkitdirectory: true },
  use: (files: File[]) => void,
): void {
  const input = Object.assign(document.createElement("input"), { type: "file" }, options);
  onPicked(input, use);
  onClick(id, () => input.click());
}

function listenForDrops(): void {
  const hasFiles = ({ dataTransfer }: DragEvent): boolean => dataTransfer?.types.includes("Files") ?? false;
  const highlight = (isOn: boolean): boolean => document.body.classList.toggle("dropping", isOn);
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("dragleave", () => highlight(false));
  addEventListener("drop", (event) => {
    highlight(false);
    if (!hasFiles(event)) return;
    event.preventDefault();
    void session.analyze((signal) => transferredFiles(event.dataTransfer as DataTransfer, signal));
  });
}

function listenForPastes(): void {
  addEventListener("paste", (event) => {
    const { clipboardData, target } = event;
    // A stray paste must not take away a report, or stop the work on one.
    if (!clipboardData || part("start").hidden) return;
    const text = clipboardData.getData("text/plain");
    // Office programs copy a picture of the text along with it.
    const hasFiles = [...clipboardData.files].some(({ type }) => !type.startsWith("image/"));
    if (!hasFiles && (text === "" || (target === pasteField && text.length <= LONGEST_EDITED_PASTE))) return;
    event.preventDefault();
    void session.analyze((signal) => (hasFiles ? transferredFiles(clipboardData, signal) : pastedText(text)));
  });
  const analyzeField = (): void => {
    if (pasteField.reportValidity()) void session.analyze(() => pastedText(pasteField.value));
  };
  onClick("analyze-pasted", analyzeField);
  pasteField.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (key === "Enter" && (ctrlKey || metaKey)) analyzeField();
  });
}

onPicked(part("files"), (files) => session.analyze(() => pickedFiles(files)));
pickOnClick("folder", { webkitdirectory: true }, (files) => session.analyze(() => pickedFolder(files)));
pickOnClick("add", { multiple: true }, (files) => session.add(pickedFiles(files)));
for (const [index, { name, base64 }] of samples.entries()) {
  const bytes = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  onClick(`sample-${index}`, () => session.analyze(() => [{ name, content: new Blob([bytes]) }]));
}
listenForDrops();
listenForPastes();
onClick("cancel", () => session.cancel());
addEventListener("keydown", ({ key }) => {
  if (key === "Escape") session.cancel();
});
onClick("copy", () => session.copyMarkdown());
onClick("save-html", () => session.saveReport("html"));
onClick("save-json", () => session.saveReport("json"));
onClick("save-dumps", () => session.saveDumps());
onClick("close", () => session.close());
