import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, hangdog } from "../support/cli.mjs";
import { blockedPipe } from "../support/stories.mjs";

const log = blockedPipe()["logcat.txt"];

test("page writes the built page, over an earlier one too, and it is no evidence beside a log", () => {
  const cwd = folderWith({ log });
  for (const _ of ["first", "again"]) expect(hangdog(["page", "-o", "hangdog.html"], { cwd }).status).toBe(0);
  expect(readFileSync(join(cwd, "hangdog.html")).equals(readFileSync("dist/hangdog.html"))).toBe(true);
  expect(hangdog(["."], { cwd }).stderr).toContain("hangdog.html: a file that hangdog wrote");
});

test.each([
  [["page"], /Missing required argument: output/],
  [["page", "log", "-o", "page.html"], /page takes no input/],
  [["page", "-o", "log"], /log: not replaced/],
])("%j is refused", (args, message) => {
  const cwd = folderWith({ log });
  expect(hangdog(args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readFileSync(join(cwd, "log"), "utf8")).toBe(log);
});
