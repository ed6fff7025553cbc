// Feeds damaged input through every parser and renderer. An input that crashes or stalls is saved for a test.
//   npm run fuzz [-- SECONDS [SEED]]
import { mkdtempSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { randomOf } from "../test/support/bulk.mjs";
import { zip } from "../test/support/logs.mjs";
import { corrupted, mutated, seedTexts, wrappedTexts } from "../test/support/mutations.mjs";
import { deadlockBugreport } from "../test/support/stories.mjs";

const SLOW_MS = 3000;
const MOST_FINDINGS = 10;
const [seconds = 120, firstSeed = 1] = process.argv.slice(2).map(Number);
const folder = mkdtempSync(join(tmpdir(), "hangdog-fuzz-"));
const bundle = join(folder, "render-all.cjs");
buildSync({ entryPoints: ["test/support/render-all.mjs"], outfile: bundle, bundle: true, platform: "node" });
const { survives } = createRequire(import.meta.url)(bundle);

const texts = [...seedTexts(), ...wrappedTexts()];
const archive = await zip(deadlockBugreport());
const end = Date.now() + seconds * 1000;
let findings = 0;
let seed = firstSeed;
for (; Date.now() < end && findings < MOST_FINDINGS; seed++) {
  const random = randomOf(Math.imul(seed, 2654435761));
  const text = mutated(
    Array.from({ length: 1 + random(2) }, () => texts[random(random(2) ? 5 : texts.length)]).join(""),
    random,
  );
  const data = random(5) ? Buffer.from(text) : corrupted(random(2) ? archive : Buffer.from(text), random);
  const began = Date.now();
  const fault = await survives(data).then(
    () => Date.now() - began > SLOW_MS && "slow",
    (error) => error.stack,
  );
  if (!fault) continue;
  findings++;
  writeFileSync(join(folder, `seed-${seed}`), data);
  console.log(`${join(folder, `seed-${seed}`)}: ${fault}`);
}
console.log(`${seed - firstSeed} inputs, ${findings} findings`);
process.exitCode = findings > 0 ? 1 : 0;
