// A superclass whose initializer uses its subclass. All input is constructed.
import { expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { anrFile, appMain, worker } from "../support/apps.mjs";
import { lock } from "../support/dumps.mjs";

const awaits = (name) => `- waiting on ${lock(0x70 + name.length, `java.lang.Class<org.demo.${name}>`)}`;
const WAITING = { state: "Waiting" };
const main = appMain(["org.demo.Shape.<clinit>", awaits("Circle"), "org.demo.Home.draw"], WAITING);
const loader = (name, tid, awaited = "Shape") => worker(name, tid, ["org.demo.Tiles.load", awaits(awaited)], WAITING);
const incidentWith = (...others) => incidentOf({ anr: anrFile([main, ...others]) });

test("is a likely deadlock with the thread that waits for the superclass", async () => {
  expect(await incidentWith(loader("loader", 9))).toMatchObject({
    cause: "monitor-deadlock",
    confidence: "medium",
    summary: expect.stringContaining("main and loader are likely deadlocked"),
    nextSteps: [expect.stringContaining("static initializers")],
  });
});

test.each([
  ["waits for another class", [loader("loader", 9, "Palette")]],
  ["is one of two", [loader("one", 8), loader("two", 9)]],
  [
    "stands beside one that may be verifying the class",
    [loader("loader", 9), worker("busy", 8, ["org.demo.Tiles.sort"], { state: "Runnable" })],
  ],
])("is none with a thread that %s", async (_, others) => {
  expect((await incidentWith(...others)).chain).toHaveLength(1);
});
