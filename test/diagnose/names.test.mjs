// What shrunk and symbolized frames mean for a report. All input is constructed.
import { expect, test } from "vitest";
import { activityOf } from "../../src/android/activity.ts";
import { incidentOf, threadsIn } from "../support/analysis.mjs";
import { APP, sleepingIn, stuckInNative } from "../support/names.mjs";

const anr = sleepingIn(["j.k.a(Unknown Source)"]);
const mapping = `${APP}.Cart -> j.k:\n    void save(int) -> a\n    void load(long) -> a\n`;

test("the report names the flag for an obfuscated root, until the mapping is given", async () => {
  expect((await incidentOf({ anr })).nextSteps.join()).toContain("--mapping");
  expect((await incidentOf({ anr, mapping })).nextSteps.join()).not.toContain("--mapping");
});

test("only an ambiguous frame has candidates", async () => {
  const { chain } = await incidentOf({ anr, mapping });
  expect(chain[0].lines.flatMap(({ candidates }) => (candidates ? [candidates] : []))).toEqual([
    [`${APP}.Cart.load`, `${APP}.Cart.save`],
  ]);
});

test.each([
  [true, "binder-call"],
  [false, "running"],
])("with inlined frames %s, a call under many frames is read as %s", async (isInlined, kind) => {
  const [thread] = await threadsIn(
    stuckInNative([
      "#00 pc 0000a000  /system/lib64/libx.so (helper+4)",
      "#01 pc 0000b000  /system/lib64/libbinder.so (android::IPCThreadState::waitForResponse(android::Parcel*, int*)+8)",
    ]),
  );
  const [top, call] = thread.native;
  const above = Array.from({ length: 40 }, () => ({ ...top, resolved: { isInlined, candidates: [] } }));
  expect(activityOf({ ...thread, native: [...above, call] }).kind).toBe(kind);
});
