// All stacks are constructed.
import { expect, test } from "vitest";
import { bootFrameOf, isBooting } from "../../src/android/threads.ts";
import { threadsIn } from "../support/analysis.mjs";
import { javaDump, MESSAGE, S, SLEEP, thread } from "../support/dumps.mjs";

const [RUN, STEP] = [`${S}.SystemServer.run`, `${S}.SystemServer.startOtherServices`];

test.each([
  ["in a step", [`${S}.SystemServer.lambda$startOtherServices$4`, STEP, RUN], true, STEP],
  ["in a step, cut short", [STEP], true, STEP],
  ["before the first step", [`${S}.SystemServer.createSystemContext`, RUN], true, undefined],
  ["in its loop", [`${S}.Tides.measure`, ...MESSAGE.slice(0, -1), RUN], false, undefined],
])("main %s", async (_, frames, booting, step) => {
  const [main] = await threadsIn(javaDump({}, [thread("main", 1, [...SLEEP, ...frames])]));
  expect([isBooting(main), bootFrameOf(main)?.symbol]).toEqual([booting, step]);
});
