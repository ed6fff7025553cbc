import { describe, expect, test } from "vitest";
import { reportOf } from "../support/analysis.mjs";
import { holds, lock } from "../support/dumps.mjs";
import { APP, R8, sleepingIn, withId } from "../support/names.mjs";
import { mappingsOf, retraced } from "../support/names-analysis.mjs";

const cart = (method, range = "1:4", owner = APP) =>
  `${owner}.Cart -> j.k:\n    ${range}:void ${method}():10:13 -> a\n`;
const SAVE = `${APP}.Cart.save(Cart.java:11)`;
const [ID, OTHER_ID] = ["5b0e7c1d".repeat(8), "90ab34ef".repeat(8)];

async function expectUnused(frames, mappings, ...reasons) {
  const result = await retraced(frames, ...mappings);
  expect(result.frames).toEqual(frames);
  expect(result.warnings).toEqual(reasons.map((reason) => expect.stringMatching(reason)));
}

describe("with map ids", () => {
  test.each([
    [`r8-map-id-${ID}`, withId(ID)],
    [`go/retraceme ${ID}`, withId(ID)],
    [`go/retraceme ${ID}`, withId(ID.slice(0, 7))],
    [`go/retraceme ${ID}`, `${withId("till-42")}# pg_map_hash: SHA-256 ${ID}\n`],
  ])("a frame in %s takes the mapping with that id", async (source, header) => {
    const { frames, warnings } = await retraced(
      [`j.k.a(${source}:2)`],
      withId(OTHER_ID) + cart("load"),
      header + cart("save"),
    );
    expect(frames).toEqual([SAVE]);
    expect(warnings).toEqual([expect.stringMatching(`^map1: not used.*${OTHER_ID}.*${ID}`)]);
  });

  test("a mapping with no id is not of a build that stamps one", () =>
    expectUnused([`j.k.a(r8-map-id-${ID}:2)`], [cart("save")], /no map id/));

  test("frames and locks that cannot carry the id go with those that do", async () => {
    const frames = ["j.k.b(Native method)", holds(lock(1, "j.k")), `j.k.a(r8-map-id-${ID}:2)`];
    const members = `${cart("save")}    void flush() -> b\n`;
    expect((await retraced(frames, withId(ID) + members)).frames).toEqual([
      `${APP}.Cart.flush(Native method)`,
      holds(lock(1, `${APP}.Cart`)),
      SAVE,
    ]);
    await expectUnused(frames, [withId(OTHER_ID) + members], /needs the mapping with id/);
  });

  test("two jars in one process each take their own", async () => {
    const frames = [`j.k.a(go/retraceme ${ID}:2)`, `j.k.a(go/retraceme ${OTHER_ID}:2)`];
    expect(await retraced(frames, withId(ID) + cart("save"), withId(OTHER_ID) + cart("load"))).toEqual({
      frames: [SAVE, `${APP}.Cart.load(Cart.java:11)`],
      warnings: [],
    });
  });
});

describe("without map ids", () => {
  const frame = "j.k.a(SourceFile:2)";

  test("one line that the mapping cannot have made leaves the whole process alone", () =>
    expectUnused([frame, "j.k.a(SourceFile:9)"], [cart("save")], /lacks j\.k\.a, line 9 \(anr:\d+\)/));

  test("so does a short method that it lacks", () =>
    expectUnused([frame, "j.k.b(SourceFile:2)"], [cart("save")], /lacks j\.k\.b/));

  test("so do more unknown short classes than known ones, but not fewer", async () => {
    await expectUnused([frame, "j.m.a(SourceFile:2)", "j.n.a(SourceFile:2)"], [cart("save")], /lacks j\.m\.a/);
    expect((await retraced([frame, "j.m.a(SourceFile:2)"], cart("save"))).frames[0]).toBe(SAVE);
  });

  test("a stack that has been retraced already is not retraced again", () =>
    expectUnused(
      [SAVE, `${APP}.Main.onStart(Main.java:20)`],
      [`${cart("save")}${APP}.Main -> ${APP}.Main:\n    1:30:void onStart():70:99 -> onStart\n`],
      /real names already/,
    ));

  test("the app's copy of a platform class says nothing of the platform's frames", async () => {
    const copies =
      "android.os.Looper -> j.z:\nandroid.os.Handler -> android.os.Handler:\n    1:2:void dispatchMessage():5:6 -> dispatchMessage\n";
    expect(await retraced([frame], cart("save") + copies)).toEqual({ frames: [SAVE], warnings: [] });
  });

  test("a Play services module in the app keeps its own short names and locks", async () => {
    const guest = ["j.k.a(:com.google.android.gms.dynamite_ads@240101@24.1 (100400-0):3)", holds(lock(1, "j.k"))];
    expect((await retraced([...guest, frame], cart("save"))).frames).toEqual([...guest, SAVE]);
  });

  test("a client library of Play services is the app's own code", async () => {
    const source = "com.google.android.gms:play-services-base@@18.0.0";
    const library = "com.google.android.gms.common.Gate -> j.g:\n    1:4:void pass():7:7 -> a\n";
    expect((await retraced([`j.g.a(${source}:2)`, frame], cart("save") + library)).frames).toEqual([
      "com.google.android.gms.common.Gate.pass(Gate.java:7)",
      SAVE,
    ]);
  });

  test("of two builds, the one that fits is used", async () => {
    const { frames, warnings } = await retraced([frame], cart("load", "5:8"), cart("save"));
    expect([frames, warnings]).toEqual([[SAVE], [expect.stringMatching(/^map1: not used/)]]);
  });

  test("if both fit and differ, neither is; the same mapping twice is no rival", async () => {
    await expectUnused([frame], [cart("load"), cart("save")], /map2 fits .* too/, /map1 fits .* too/);
    expect(await retraced([frame], cart("save"), cart("save"))).toEqual({ frames: [SAVE], warnings: [] });
  });

  test("a mapping of nothing in the input says so", () =>
    expectUnused([`${APP}.Main.onStart(Main.java:20)`], [cart("save")], /no frame of the input is in it/));
});

describe("among several processes", () => {
  async function rootsOf(names, mapping, frames = ["j.k.a(SourceFile:2)"]) {
    const files = Object.fromEntries(
      names.map((name, index) => [name, sleepingIn(frames, { name, pid: 500 + index })]),
    );
    const { incidents, warnings } = await reportOf(files, { mapping: mappingsOf(R8 + mapping) });
    const named = incidents.filter(({ root }) => root.frames.some((frame) => frame.includes("Cart")));
    expect(incidents).toHaveLength(names.length);
    return { named: named.map(({ process }) => process.name).sort(), warnings: warnings.length };
  }

  test("only the app whose package the mapping has is retraced, in all its processes", async () => {
    const names = [APP, `${APP}:sync`, "org.kiosk.stock", "net.other.radio"];
    expect(await rootsOf(names, cart("save"))).toEqual({ named: [APP, `${APP}:sync`], warnings: 0 });
  });

  test("an app's id need not be its package", async () => {
    expect(await rootsOf([`${APP}.beta`, "net.other.radio"], cart("save"))).toEqual({
      named: [`${APP}.beta`],
      warnings: 0,
    });
  });

  test("one frame may fit by chance: among several apps it is not enough, and in a lone one it is warned of", async () => {
    const stranger = cart("save", "1:4", "io.elsewhere");
    expect(await rootsOf([APP, "net.other.radio"], stranger)).toEqual({ named: [], warnings: 1 });
    expect(await rootsOf([APP], stranger)).toEqual({ named: [APP], warnings: 1 });
    const three = [1, 2, 3].map((line) => `j.k.a(SourceFile:${line})`);
    expect(await rootsOf([APP], stranger, three)).toEqual({ named: [APP], warnings: 0 });
  });
});
