// What looks alike is merged only if it is the same. All input here is constructed.

import { expect, test } from "vitest";
import { dropCopies } from "../../src/passes/drop-copies.ts";
import { gapsIn } from "../../src/report/gaps.ts";
import { captureOf, incidentOf, reportOf } from "../support/analysis.mjs";
import { folderWith, hangdog } from "../support/cli.mjs";
import { javaDump, MESSAGE, SLEEP, thread } from "../support/dumps.mjs";
import { zip } from "../support/logs.mjs";

const dumpOf = (main, worker = "shop.Sync.run", options = {}) =>
  javaDump({ pid: 4100, name: "com.example", ...options }, [
    thread("main", 1, [...SLEEP, main, ...MESSAGE]),
    thread("worker", 2, [worker, "java.lang.Thread.run"]),
  ]);
const dump = dumpOf("shop.Cart.save");

async function setsIn(files) {
  const capture = await captureOf(files);
  dropCopies(capture);
  return capture.traceSets.length;
}

test.each([
  ["main", dumpOf("shop.Cart.load")],
  ["another thread", dumpOf("shop.Cart.save", "shop.Mail.run")],
])("two dumps of one pid and second that differ in %s are two, and a copy of either is none", async (_, other) => {
  expect(await setsIn({ both: dump + other, dump, other })).toBe(2);
});

test("a copy is one wherever it is cut, once it shows a frame", async () => {
  for (let length = dump.indexOf("  at "); length < dump.length; length += 13)
    expect([length, await setsIn({ dump, cut: dump.slice(0, length) })]).toEqual([length, 1]);
});

test("archives of different builds are not understood as one capture", async () => {
  const a = await zip({ dump });
  const kindsWith = async (release) =>
    gapsIn(await reportOf({ a, b: await zip({ dump: dumpOf("shop.Cart.load", undefined, { release }) }) })).map(
      ({ kind }) => kind,
    );
  expect([await kindsWith(undefined), await kindsWith(11)]).toEqual([[], ["mixed-captures"]]);
});

test("triage says which archives of a folder it read as one capture", async () => {
  const [a, b] = await Promise.all([zip({ dump, again: dump }), zip({ dump: dumpOf("shop.Cart.load") })]);
  const cwd = folderWith({ "two/a.zip": a, "two/b.zip": b, "one/a.zip": a, "one/dump": dump });
  expect(hangdog(["triage", "./two/", "one", "-j", "1"], { cwd }).stderr).toMatch(
    /^[^\n]*a\.zip and b\.zip were read as one capture[^\n]*"two\/\*"[^\n]*\n$/,
  );
});

test.each(["\r", "\n"])("a mapping with CR line ends, and %j last, is read, given or among the files", async (end) => {
  const data = Buffer.from(
    ["# compiler: R8", "# pg_map_id: 5b0e7c1", "shop.Cart -> a.b:", `    void save() -> c${end}`].join("\r"),
  );
  const shrunk = dumpOf("a.b.c");
  const given = await incidentOf({ shrunk }, { mapping: { name: "mapping.txt", data } });
  const beside = await incidentOf({ shrunk, "mapping.txt": data });
  for (const { root } of [given, beside]) expect(root.frames.join()).toContain("shop.Cart.save");
});
