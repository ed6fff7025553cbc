// Installs the package outside the checkout, from a packed tarball and from a git URL, and runs each.
// The git install takes the last commit, not the working tree.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
const sample = resolve("samples/monitor-deadlock/input");
const folder = mkdtempSync(join(tmpdir(), "hangdog-install-"));
const PROGRAM = `import { analyze, type Report } from "hangdog";
const report: Report = await analyze(${JSON.stringify(sample)});
console.log(report.incidents[0]?.cause);
`;

try {
  run(".", "npm", "pack", "--silent", "--pack-destination", folder);
  const sources = {
    tarball: join(folder, readdirSync(folder)[0]),
    git: `git+${pathToFileURL(".").href.replace(/\/$/, "")}`,
  };
  for (const [name, source] of Object.entries(sources)) {
    const cwd = join(folder, name);
    mkdirSync(cwd);
    writeFileSync(join(cwd, "package.json"), '{ "private": true, "type": "module" }');
    writeFileSync(join(cwd, "use.ts"), PROGRAM);
    run(cwd, "npm", "install", "--silent", source);
    assert.match(run(cwd, "node_modules/.bin/hangdog", sample), /monitor-deadlock/);
    assert.match(run(cwd, "node_modules/.bin/hangdog", "triage", `${sample}/*.zip`, "--format", "html"), /<svg/);
    run(cwd, "node_modules/.bin/hangdog", "page", "-o", "page.html");
    assert(readFileSync(join(cwd, "page.html"), "utf8").includes("Nothing leaves this machine"));
    run(cwd, resolve("node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "--target", "es2022", "use.ts");
    assert.equal(run(cwd, process.execPath, "use.js"), "monitor-deadlock\n");
    console.log(`installed from ${name}: the CLI, the page, the library and its types work`);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
