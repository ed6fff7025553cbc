import { readFileSync } from "node:fs";
import { posix } from "node:path";
import glob from "fast-glob";
import { expect, test } from "vitest";

/** Each layer may import from itself and from those before it. */
const LAYERS = [
  "base",
  "log-lines",
  "model",
  "report",
  "input",
  "grammars",
  "parse",
  "android",
  "names",
  "passes",
  "episodes",
  "graph",
  "watchdog",
  "diagnose",
  "overview",
  "analyze",
  "render",
  "output",
  "stored",
  "commands",
  "cli",
  "index",
];
const TOUCH_FILES = ["input", "names", "output", "stored", "commands", "cli"];

const layerOf = (path) => path.replace(/^src\//, "").split(/[/.]/)[0];
const imports = glob
  .sync("{src,grammars}/**/*.ts")
  .flatMap((file) =>
    [...readFileSync(file, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)].map(([, target]) => ({ file, target })),
  );

test("imports point one way along the pipeline", () => {
  const rankOf = (path) => LAYERS.indexOf(layerOf(path));
  const backwards = imports.filter(
    ({ file, target }) =>
      rankOf(file) < 0 || (target.startsWith(".") && rankOf(posix.join(file, "..", target)) > rankOf(file)),
  );
  expect(backwards).toEqual([]);
});

test("only the outer layers touch the file system", () => {
  expect(
    imports.filter(({ file, target }) => target.startsWith("node:fs") && !TOUCH_FILES.includes(layerOf(file))),
  ).toEqual([]);
});
