import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, sample } from "../support/cli.mjs";

test("a bundle that changed, though not in length, does not run from the old code cache", () => {
  const folder = folderWith();
  cpSync("dist", folder, { recursive: true, filter: (path) => !path.endsWith("types") });
  const bundle = join(folder, "main.cjs");
  writeFileSync(bundle, readFileSync(bundle, "latin1").replaceAll('"Evidence"', '"Patched!"'), "latin1");
  const { stdout } = spawnSync(process.execPath, [join(folder, "cli.cjs"), sample("handler-overload")]);
  expect(String(stdout)).toContain("Patched!");
});
