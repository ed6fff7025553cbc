import { expect, test } from "vitest";
import { readingOf } from "../../src/android/reading/reading.ts";
import { nameHints } from "../../src/diagnose/words/name-hints.ts";
import { loadCapture } from "../../src/passes/load-capture.ts";
import { inputsOf } from "../support/analysis.mjs";
import { APP, sleepingIn, stuckInNative } from "../support/names.mjs";

async function hintsFor(files) {
  const { traceSets } = await loadCapture(inputsOf(files));
  const [dump] = traceSets[0].dumps;
  return nameHints(dump.threads[0], readingOf(dump.threads[0], dump));
}

test.each(["j.k.a(SourceFile:3)", "wq2.run(PG:6)", `${APP}.c$a.call(Unknown Source)`, `${APP}.Main.b(SourceFile:8)`])(
  "%s calls for a mapping",
  async (frame) => expect(await hintsFor({ anr: sleepingIn([frame]) })).toEqual([expect.stringContaining("--mapping")]),
);

test("a map id is named, even where the names were kept", async () => {
  const hints = await hintsFor({ anr: sleepingIn([`${APP}.Main.onStart(go/retraceme 5b0e7c1d:4)`]) });
  expect(hints).toEqual([expect.stringMatching(/--mapping.*5b0e7c1d/)]);
});

test.each([
  `${APP}.Db.open(Db.kt:3)`,
  `${APP}.B.start(B.java:3)`,
  "org.chromium.base.Loader.d(SourceFile:3)",
  "com.unity3d.player.e.run(Unknown Source:3)",
  `${APP}.Money.of(Money.java:3)`,
  "android.util.Log.e(Log.java:3)",
  "j$.util.Optional.isPresent(Optional.java:3)",
  "J.N.M4kT0aBc(Native method)",
  "com.google.android.gms.tasks.zzc.run(com.google.android.gms:play-services-tasks@@18.0.0:3)",
  `${APP}.Main$$ExternalSyntheticBackport0.m(unavailable:0)`,
  "j.k.a(:com.google.android.gms.dynamite_ads@240101@24.1 (100400-0):3)",
])("%s does not", async (frame) => expect(await hintsFor({ anr: sleepingIn([frame]) })).toEqual([]));

test("nor does a frame that a mapping has named, even if its real name is short", async () => {
  const mapping = `com.ads.zza -> j.k:\n    void b() -> a\n`;
  expect(await hintsFor({ anr: sleepingIn(["j.k.a(SourceFile:3)"]), mapping })).toEqual([]);
});

test.each([
  ["/vendor/lib64/libscan.so (???) (BuildId: 0a1b2c3d)", /--symbols.*libscan\.so.*0a1b2c3d/],
  ["/data/app/till/base.apk (offset 4000) (???) (BuildId: 0a1b2c3d)", /--symbols.*base\.apk.*0a1b2c3d/],
  ["/vendor/lib64/libscan.so", /--symbols.*libscan\.so/],
])("a frame in %s calls for symbols", async (rest, hint) => {
  expect(await hintsFor({ anr: stuckInNative([`#00 pc 00001a2c  ${rest}`]) })).toEqual([expect.stringMatching(hint)]);
});

test.each([
  "/vendor/lib64/libscan.so (scan_await+8) (BuildId: 0a1b2c3d)",
  "/system/lib64/libc.so (???)",
  "/data/app/till/oat/arm64/base.odex (???)",
  "/memfd:jit-cache (deleted) (offset 2000000) (???)",
  "/data/app/till/base.apk (offset 4000) (???)",
  "<anonymous:7a00>",
])("one in %s does not", async (rest) =>
  expect(await hintsFor({ anr: stuckInNative([`#00 pc 00001a2c  ${rest}`]) })).toEqual([]),
);
