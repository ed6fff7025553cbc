import { expect, test } from "vitest";
import { authorshipOf } from "../../src/input/own-output.ts";

async function* chunksOf(text) {
  yield Buffer.from(text);
}

test.each([
  ['{ "schemaVersion": 1, "parsed": {', "saved-report"],
  ['{ "schemaVersion": 1, "overview": {', "saved-report"],
  ['{ "deadlocks": [], "incidents": [', "saved-report"],
  ['{ "note": "bug 12", "verdictVersion": 1', "stored"],
  ['{ "schemaVersion": 1, "threads": [', null],
])("a file that starts %s is %s", async (head, own) => {
  expect(await authorshipOf(head, chunksOf(head))).toMatchObject({ own });
});
