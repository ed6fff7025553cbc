import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { posix } from "node:path";
import glob from "fast-glob";
import ts from "typescript";
import { expect, test } from "vitest";

/** Each layer may import from itself and from those before it. */
const LAYERS = [
  "platform",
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
  "leads",
  "engine",
  "render",
  "page",
  "analyze",
  "output",
  "stored",
  "commands",
  "cli",
  "index",
];
const TOUCH_FILES = ["platform", "input", "names", "output", "stored", "commands", "cli"];
const NODE_NAMES = ["Buffer", "NodeJS", "require", "setImmediate", "__dirname"];

const layerOf = (path) => path.replace(/^src\//, "").split(/[/.]/)[0];
const sources = new Map(glob.sync("{src,grammars}/**/*.ts").map((file) => [file, readFileSync(file, "utf8")]));
const imports = [...sources].flatMap(([file, source]) =>
  ts.preProcessFile(source).importedFiles.map(({ fileName }) => ({ file, target: fileName })),
);
const { imports: aliases } = JSON.parse(readFileSync("package.json", "utf8"));

/** The project's files that each file imports, types included, as a browser's build resolves them. */
const importedBy = new Map([...sources.keys()].map((file) => [file, []]));
for (const { file, target } of imports) {
  if (target.startsWith(".")) importedBy.get(file).push(posix.join(file, "..", target).replace(/\.js$/, ".ts"));
  else if (aliases[target]) importedBy.get(file).push(posix.normalize(aliases[target].browser));
}

function reachedFrom(files) {
  const reached = new Set(files);
  for (const file of reached) for (const next of importedBy.get(file)) reached.add(next);
  return reached;
}

/** The globals and types of Node that a file names. A word in a comment or a string is none. */
function nodeNamesIn(file) {
  const source = ts.createSourceFile(file, sources.get(file), ts.ScriptTarget.Latest);
  const found = [];
  const visit = (node) => {
    if (ts.isIdentifier(node) && NODE_NAMES.includes(node.text)) found.push(`${file}: ${node.text}`);
    ts.forEachChild(node, visit);
  };
  visit(source);
  return found;
}

test("imports point one way along the pipeline", () => {
  const rankOf = (path) => LAYERS.indexOf(layerOf(path));
  const backwards = imports.filter(
    ({ file, target }) =>
      rankOf(file) < 0 || (target.startsWith(".") && rankOf(posix.join(file, "..", target)) > rankOf(file)),
  );
  expect(backwards).toEqual([]);
});

test("no file is in a circle of imports, types included", () => {
  expect([...importedBy].filter(([file, own]) => reachedFrom(own).has(file)).map(([file]) => file)).toEqual([]);
});

test("only the outer layers touch the file system", () => {
  expect(
    imports.filter(({ file, target }) => target.startsWith("node:fs") && !TOUCH_FILES.includes(layerOf(file))),
  ).toEqual([]);
});

test("nothing that the engine, the renderers or the page reach uses Node", () => {
  const engine = reachedFrom(
    [...sources.keys()].filter((file) => ["engine", "render", "page"].includes(layerOf(file))),
  );
  expect([...engine]).toEqual(expect.arrayContaining(["src/input/tar.ts", "src/platform/browser.ts"]));
  expect(imports.filter(({ file, target }) => engine.has(file) && isBuiltin(target))).toEqual([]);
  const suspects = [...engine].filter((file) => NODE_NAMES.some((name) => sources.get(file).includes(name)));
  expect(suspects.flatMap(nodeNamesIn)).toEqual([]);
});

test("each type name has one meaning", () => {
  const names = [...sources.values()].flatMap((source) =>
    [...source.matchAll(/^(?:export )?(?:interface|type|class) (\w+)/gm)].map(([, name]) => name),
  );
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});
