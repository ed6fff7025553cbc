// Writes the input of each sample. Afterwards, `hangdog check samples --update` brings the verdicts up to date.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { basketHang, crashlyticsDownload } from "../test/support/exports.mjs";
import { zip } from "../test/support/logs.mjs";
import { blockedPipe, deadlockBugreport, overload, starvation } from "../test/support/stories.mjs";

const samples = {
  "monitor-deadlock": { "bugreport.zip": await zip(deadlockBugreport()) },
  "handler-overload": overload(),
  "pipe-blocked-io": blockedPipe(),
  "cpu-starvation": starvation(),
  "app-anr-export": { "crashlytics.txt": crashlyticsDownload(basketHang()) },
};

for (const [name, files] of Object.entries(samples)) {
  const folder = `samples/${name}/input`;
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [file, content] of Object.entries(files)) writeFileSync(`${folder}/${file}`, content);
}
