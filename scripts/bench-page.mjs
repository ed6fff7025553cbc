// Times dist/hangdog.html in Chromium, from the choice of a file until its report is drawn.
import { readFileSync } from "node:fs";
import { launchChromium } from "../test/support/chromium.mjs";
import { finished, openPage } from "../test/support/page.mjs";

/** A person needs longer than this to choose a file, and the worker starts meanwhile. */
const CHOOSING_MS = 1500;

/** Runs in the page. */
function watch() {
  globalThis.longestTaskMs = 0;
  new PerformanceObserver((list) => {
    globalThis.longestTaskMs = Math.max(globalThis.longestTaskMs, ...list.getEntries().map(({ duration }) => duration));
  }).observe({ type: "longtask" });
  globalThis.elapsedMs = new Promise((done) => {
    const onChosen = ({ timeStamp }) => {
      const afterPaint = () => requestAnimationFrame(() => setTimeout(() => done(performance.now() - timeStamp)));
      new MutationObserver(afterPaint).observe(document.getElementById("report"), { childList: true });
    };
    addEventListener("change", onChosen, true);
  });
}

/** The high-water mark of the process that holds the page and its worker. Only Linux tells it. */
async function peakMib(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const peakOf = ({ id }) => Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]) / 1024;
  return process.platform === "linux"
    ? Math.max(...processInfo.filter(({ type }) => type === "renderer").map(peakOf))
    : NaN;
}

/** In a browser of its own, so that nothing is compiled yet. */
export async function onceInPage(path) {
  const browser = await launchChromium();
  try {
    const { page } = await openPage(browser);
    await page.waitForTimeout(CHOOSING_MS);
    const idleMib = await peakMib(browser);
    await page.evaluate(watch);
    await page.setInputFiles("#files", path);
    await finished(page);
    if ((await page.locator(".verdict").count()) === 0) throw new Error(await page.textContent("#failure"));
    const [ms, longestTaskMs] = await page.evaluate(async () => [await globalThis.elapsedMs, globalThis.longestTaskMs]);
    return { seconds: ms / 1000, mib: await peakMib(browser), idleMib, longestTaskMs };
  } finally {
    await browser.close();
  }
}
