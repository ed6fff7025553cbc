import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, hangdog } from "../support/cli.mjs";
import { APP, sleepingIn, withId } from "../support/names.mjs";

const [FIRST, SECOND] = ["5b0e7c1d", "90ab34ef"];
const FILES = {
  "night/first.txt": sleepingIn([`j.k.a(r8-map-id-${FIRST}:2)`]),
  "night/second.txt": sleepingIn([`q.z.c(r8-map-id-${SECOND}:8)`]),
  "first.map": `${withId(FIRST)}${APP}.Cart -> j.k:\n    1:4:void save():10:13 -> a\n${APP}.Vault -> j.v:\n`,
  "second.map": `${withId(SECOND)}${APP}.Cart -> q.z:\n    7:9:void save():20:22 -> c\n`,
};
const BOTH = ["--mapping", "first.map", "--mapping", "second.map"];

test("replay takes a mapping; split, which does not analyze, does not", () => {
  const cwd = folderWith(FILES);
  expect(hangdog(["replay", "night/first.txt", "--format", "json", ...BOTH], { cwd }).stdout).toContain("Cart.save");
  expect(hangdog(["split", "night/first.txt", "--list", ...BOTH], { cwd }).status).toBe(2);
});

test("triage finds one bug in two builds", () => {
  const cwd = folderWith(FILES);
  const groupsWith = (...flags) =>
    JSON.parse(hangdog(["triage", "night/*", "--format", "json", ...flags], { cwd }).stdout).groups;
  expect(groupsWith()).toHaveLength(2);
  expect(groupsWith(...BOTH)).toHaveLength(1);
});

test("an incident folder keeps only the classes that it needs, and gives its verdict without the mapping", () => {
  const cwd = folderWith(FILES);
  expect(hangdog(["capture", "night/first.txt", "-o", "kept", "--mapping", "first.map"], { cwd }).status).toBe(0);
  const excerpt = join(cwd, "kept/input/names/mapping.txt");
  expect(readFileSync(excerpt, "utf8")).not.toContain("Vault");
  expect(hangdog(["check", "kept"], { cwd }).status).toBe(0);
  expect(hangdog(["check", "kept", ...BOTH], { cwd }).status).toBe(0);
  expect(hangdog(["kept/input"], { cwd }).stdout).toContain("Cart.save");
});
