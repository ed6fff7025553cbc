import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { analyze } from "../../src/index.ts";
import { resolveInputs } from "../../src/input/resolve.ts";
import { reportOf } from "../support/analysis.mjs";
import { folderWith } from "../support/cli.mjs";
import { zip } from "../support/logs.mjs";
import { deadlock } from "../support/stories.mjs";

const { log } = deadlock();
const namesAt = async (folder, pattern) =>
  (await resolveInputs([join(folder, pattern)])).map(({ name }) => name.slice(folder.length + 1));

test("linked folders are read once, under their own name if they have one, and loops end", async () => {
  const folder = folderWith({ "in/z/log": log, "away/traces": "", "beside.txt": "" });
  for (const [name, target] of [
    ["a", "z"],
    ["more", "../away"],
    ["up", ".."],
    ["z/back", "../../in"],
  ])
    symlinkSync(target, join(folder, "in", name));
  expect(await namesAt(folder, "in")).toEqual(["in/more/traces", "in/z/log"]);
  expect(await namesAt(folder, "in/**/traces")).toEqual(["in/more/traces"]);
});

test("a link that leads nowhere is an unopened part", async () => {
  const folder = folderWith({ log });
  symlinkSync("gone", join(folder, "traces"));
  expect((await analyze(folder)).warnings).toMatchObject([{ kind: "unopened", file: `${folder}/traces` }]);
});

test.each([
  ["logs (1)/*.txt", ["logs (1)/a (2).txt", "logs (1)/b.txt"]],
  ["*/a (2).t*", ["logs (1)/a (2).txt"]],
  ["run [3] {a,b}!/*", ["run [3] {a,b}!/c.txt"]],
  ["*/@(b|c).txt", ["logs (1)/b.txt", "run [3] {a,b}!/c.txt"]],
])("the glob %s", async (pattern, names) => {
  const folder = folderWith({ "logs (1)/a (2).txt": "", "logs (1)/b.txt": "", "run [3] {a,b}!/c.txt": "" });
  expect(await namesAt(folder, pattern)).toEqual(names);
});

const GBK = Buffer.from("c8d5d6be", "hex");

// Only Linux lets a name be any bytes.
test.runIf(process.platform === "linux")("names in GBK are read from a folder, a glob or the shell", async () => {
  const folder = folderWith();
  const inner = Buffer.concat([Buffer.from(`${folder}/`), GBK]);
  mkdirSync(inner);
  writeFileSync(Buffer.concat([inner, Buffer.from("/"), GBK, Buffer.from(".zip")]), await zip({ log }));
  for (const input of [folder, `${folder}/*/*.zip`, `${inner}/${GBK}.zip`, `${inner}/*`])
    expect((await analyze(input)).sources).toMatchObject([{ file: `${folder}/日志/日志.zip!log` }]);
});

test("an entry's name in GBK is shown as it reads", async () => {
  const archive = (await zip({ NAME: log })).toString("latin1").replaceAll("NAME", GBK.toString("latin1"));
  expect((await reportOf({ a: Buffer.from(archive, "latin1") })).sources).toMatchObject([{ file: "a!日志" }]);
});
