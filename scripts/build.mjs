// Bundles the CLI, the library and the page. Unbundled, importing Chevrotain alone takes half a second.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";
import { buildPage } from "./build-page.mjs";
import { noticesOf } from "./notices.mjs";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const common = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: "none",
  metafile: true,
};

/** yargs measures its help with string-width, whose Unicode tables take 50 ms to set up. The help is ASCII. */
const asciiWidth = {
  name: "ascii-width",
  setup(bundler) {
    bundler.onResolve({ filter: /^string-width$/ }, ({ path }) => ({ path, namespace: "ascii-width" }));
    bundler.onLoad({ filter: /./, namespace: "ascii-width" }, () => ({
      contents: "export default (text) => text.length",
    }));
  },
};

/** Large packages that most runs never use. Each gets a file of its own, which is then never even read. */
const LOADED_LATE = ["zod", "fast-glob", "tar-stream", "@dagrejs/dagre", "htmlparser2", "csv-parse/sync"];
const lateFile = (name) => `late-${name.replace(/^@.*\//, "").split("/")[0]}.cjs`;
const loadLate = {
  name: "load-late",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path }) =>
      LOADED_LATE.includes(path) ? { path: `./${lateFile(path)}`, external: true } : undefined,
    );
  },
};

for (const name of existsSync("dist") ? readdirSync("dist") : []) {
  if (name !== "types") rmSync(`dist/${name}`, { recursive: true });
}

const results = await Promise.all([
  ...LOADED_LATE.map((name) =>
    build({ ...common, entryPoints: [name], outfile: `dist/${lateFile(name)}`, format: "cjs" }),
  ),
  build({ ...common, entryPoints: ["src/cli/launch.ts"], outfile: "dist/cli.cjs", format: "cjs" }),
  build({
    ...common,
    entryPoints: ["src/cli/start.ts"],
    outfile: "dist/main.cjs",
    format: "cjs",
    plugins: [asciiWidth, loadLate],
    // The launcher reads it as Latin-1 and calls it; a script made so cannot use import().
    supported: { "dynamic-import": false },
    banner: {
      js: '(function(require,__filename){const launcherUrl=require("node:url").pathToFileURL(__filename).href;',
    },
    footer: { js: "})" },
    define: { HANGDOG_VERSION: JSON.stringify(version), "import.meta.url": "launcherUrl" },
  }),
  build({
    ...common,
    entryPoints: ["src/index.ts"],
    outfile: "dist/index.js",
    format: "esm",
    // Bundled CommonJS packages require Node's own modules.
    banner: { js: 'import{createRequire as makeRequire}from"node:module";const require=makeRequire(import.meta.url);' },
  }),
]);
// esbuild leaves other characters in regular expressions, where an escape means the same.
const escaped = (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
writeFileSync("dist/main.cjs", readFileSync("dist/main.cjs", "utf8").replace(/[\u0080-\uffff]/g, escaped));
chmodSync("dist/cli.cjs", 0o755);
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", noticesOf([...results, ...(await buildPage(common, version))]));
execFileSync(process.execPath, ["dist/cli.cjs", "samples"], {
  env: { ...process.env, HANGDOG_WRITE_CODE_CACHE: "1" },
  stdio: "ignore",
});
