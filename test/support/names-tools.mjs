// Real compilers and shrinkers, for the tests that need them.
import { execFileSync, spawnSync } from "node:child_process";
import { describe, test } from "vitest";

export const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });

/** Skips the suite where a tool is missing, and says which; with HANGDOG_REQUIRE_TOOLS set, that is a failure. */
export function describeWith(tools, title, suite) {
  const missing = tools.filter((tool) => spawnSync(tool, ["--version"]).error !== undefined);
  if (missing.length === 0) return describe(title, suite);
  const why = `${title}: needs ${missing.join(", ")}`;
  if (process.env.HANGDOG_REQUIRE_TOOLS) {
    return test(title, () => {
      throw new Error(why);
    });
  }
  process.stderr.write(`skipped ${why}\n`);
  return describe.skip(why, suite);
}
