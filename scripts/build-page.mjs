// Makes dist/hangdog.html: the page's script, the worker with the engine in it, and two samples, in one file.
import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";
import { noticesOf } from "./notices.mjs";

const SAMPLES = {
  "A Watchdog kill": "samples/monitor-deadlock/input/bugreport.zip",
  "An app's ANR": "samples/app-anr-export/input/crashlytics.txt",
};

const FOR_BROWSERS = {
  platform: "browser",
  target: ["chrome110", "firefox121", "safari16.4"],
  format: "iife",
  // What two libraries use in place of Node's Buffer and its events.
  alias: { "csv-parse/sync": "csv-parse/browser/esm/sync", events: "bare-events" },
};

/** `common` are the options of the other bundles. */
export async function buildPage(common, version) {
  const bundle = (entry, options) => build({ ...common, ...options, entryPoints: [entry], write: false });
  const results = await Promise.all([
    bundle("src/page/ui/main.ts", FOR_BROWSERS),
    bundle("src/page/worker/main.ts", FOR_BROWSERS),
    bundle("src/page/document.ts", { format: "esm" }),
  ]);
  const [script, workerSource, maker] = results.map(({ outputFiles }) => outputFiles[0].text);
  const { pageDocument } = await import(`data:text/javascript,${encodeURIComponent(maker)}`);
  const samples = Object.entries(SAMPLES).map(([label, path]) => ({
    label,
    name: `sample-${basename(path)}`,
    base64: readFileSync(path, "base64"),
  }));
  writeFileSync(
    "dist/hangdog.html",
    pageDocument({ script, workerSource, samples, version, notices: noticesOf(results) }),
  );
  return results;
}
