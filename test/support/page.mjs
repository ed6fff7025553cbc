// Uses dist/hangdog.html as a person does, and the command beside it.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

export const PAGE_URL = pathToFileURL("dist/hangdog.html").href;
const CLI = resolve("dist/cli.cjs");

/** From disk with the network off, unless told. `faults` gathers what it logs, throws or asks a network for. */
export async function openPage(browser, { url = PAGE_URL, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, offline: true, ...options });
  const faults = [];
  page.on("console", (message) => faults.push(message.text())).on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url() === url || /^blob:/.test(request.url()) || faults.push(request.url()));
  // Playwright intercepts the picker only once someone listens, and a key press can overtake a late listener.
  page.on("filechooser", () => {});
  await page.goto(url);
  return { page, faults };
}

export const button = (page, name) => page.getByRole("button", { name, exact: true });

/** Waits for a report or a failure. */
export const finished = (page) =>
  page.waitForFunction(
    () =>
      document.querySelector("#working[hidden]") &&
      document.querySelector("#actions:not([hidden]), #failure:not([hidden])"),
    null,
    { timeout: 0 },
  );

/** A drag from the file manager, which only the browser's own protocol can make with folders in it. */
export async function drag(page, paths, steps = ["dragEnter", "dragOver", "drop"]) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: paths.map((path) => resolve(path)), dragOperationsMask: 1 };
  for (const type of steps) await session.send("Input.dispatchDragEvent", { type, x: 150, y: 300, data });
  await session.detach();
}

/** Drops the paths, and waits for what comes of them. */
export async function drop(page, ...paths) {
  await page.evaluate(() => {
    globalThis.dropped = new Promise((done) => addEventListener("drop", () => done(), { once: true }));
  });
  await drag(page, paths);
  await page.evaluate(() => globalThis.dropped);
  await finished(page);
}

export async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

export function command(cwd, ...args) {
  return spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: "utf8", maxBuffer: 2 ** 30 });
}

/** The JSON that the page saves, or its failure as the command would print it. */
export async function answerOfPage(page) {
  if (await page.getByRole("alert").isHidden()) return (await saved(page, "Save JSON")).bytes.toString();
  return `hangdog: ${(await page.locator("#failure b, #failure li").allTextContents()).join("\n  ")}\n`;
}

export function answerOfCommand(cwd, ...inputs) {
  const { stdout, stderr } = command(cwd, ...inputs, "--format", "json");
  return stdout || stderr;
}

/** Clicks a button that opens the browser's picker, picks the paths, and waits for what comes of them. */
export async function choose(page, control, paths) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), control.click()]);
  await chooser.setFiles(paths);
  await finished(page);
}

export async function chooseFolder(page, folder) {
  if (await button(page, "Start over").isVisible()) await button(page, "Start over").click();
  await choose(page, button(page, "Choose a folder"), folder);
}
