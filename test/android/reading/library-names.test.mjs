// All stacks are constructed.
import { describe, expect, test } from "vitest";
import { productOf, wordsOfLibrary } from "../../../src/android/packages.ts";
import { readingOf } from "../../../src/android/reading/reading.ts";
import { captureOf } from "../../support/analysis.mjs";
import { javaDump, javaLine, MESSAGE, PARK, thread } from "../../support/dumps.mjs";

const APP = "org.demo.atlas";
const OWN = `${APP}.Tiles.load`;

async function readingsIn(text) {
  const [dump] = (await captureOf({ text })).traceSets[0].dumps;
  return dump.threads.map((each) => readingOf(each, dump));
}

/** Each stack is a thread of one dump, and is called by the app. */
async function librariesOf(...stacks) {
  const threads = stacks.map((stack, index) => thread(`t${index}`, index + 1, [...PARK, ...stack, OWN]));
  return (await readingsIn(javaDump({ name: APP }, threads))).map(({ library }) => library?.owner.name);
}

test.each([
  ["com.squareup.tape2.QueueFile.add", "com.squareup.tape2"],
  ["org.greenrobot.greendao.query.Query.list", "org.greenrobot.greendao"],
  ["com.google.android.flexbox.FlexboxHelper.measure", "com.google.android.flexbox"],
  ["com.google.android.libraries.places.internal.zzb.run", "com.google.android.libraries.places"],
  ["org.apache.commons.io.FileUtils.copy", "org.apache.commons.io"],
  ["com.github.quill.charts.data.Rows.sum", "com.github.quill.charts"],
  ["io.quill.lib.push.net.Link.open", "io.quill.lib.push"],
  ["io.quill.internal.Link.open", "io.quill"],
  ["io.quill.a.b.c", "io.quill"],
  ["quill.log.Tree.write", "quill"],
])("%s is of %s", (symbol, product) => expect(productOf(symbol)).toBe(product));

test.each([
  ["com.google.android.flexbox", ["flexbox"]],
  ["io.quill.android.push", ["quill", "push"]],
  ["Sentry", ["Sentry"]],
])("threads of %s would be named after %s", (name, words) => expect(wordsOfLibrary(name)).toEqual(words));

describe("a library with no entry", () => {
  test("is not merged with another, if the maker is known to have many", async () => {
    const stacks = [["com.squareup.tape2.QueueFile.add"], ["com.squareup.wire.ProtoAdapter.decode"]];
    expect(await librariesOf(...stacks)).toEqual(["com.squareup.tape2", "com.squareup.wire"]);
  });

  test("keeps its own name under another of that maker", async () => {
    const stack = ["com.squareup.tape2.QueueFile.add", "com.squareup.workflow1.Worker.start"];
    expect(await librariesOf(stack)).toEqual(["com.squareup.tape2"]);
  });

  test("of such a maker is not taken for the app in a paste", async () => {
    const stack = [...PARK, "com.google.android.flexbox.FlexboxHelper.measure", ...MESSAGE.slice(1, 3)];
    const [{ library, caller }] = await readingsIn(`${stack.map((entry) => javaLine(entry)).join("\n")}\n`);
    expect([library?.owner.name, caller]).toEqual(["com.google.android.flexbox", undefined]);
  });
});

test.each([
  ["org.apache.harmony.xml.ExpatParser.parse", undefined],
  ["org.ccil.cowan.tagsoup.Parser.parse", undefined],
  ["com.getkeepsafe.taptargetview.TapTargetView.show", "com.getkeepsafe.taptargetview"],
  ["com.google.ads.interactivemedia.v3.impl.Loader.load", "com.google.ads.interactivemedia"],
  ["org.chromium.net.CronetEngine$Builder.build", "Cronet"],
  ["org.chromium.net.NetworkChangeNotifier.init", "Chromium"],
])("%s is in %s, not in a library whose packages it resembles", async (frame, name) => {
  expect(await librariesOf([frame])).toEqual([name]);
});

test("fbjni does not make its user React Native", async () => {
  const stack = ["com.facebook.jni.HybridData.resetNative", "org.pytorch.Module.destroy"];
  expect(await librariesOf(stack)).toEqual(["org.pytorch"]);
});

test.each([
  ["android.app.Application.dispatchActivityPostResumed", "activity", "resume"],
  ["androidx.fragment.app.Fragment.performActivityCreated", "fragment", "create"],
  ["android.view.SurfaceView.updateWindow", "surface", "update"],
])("%s is an occasion", async (frame, kind, step) => {
  const [{ occasion }] = await readingsIn(javaDump({ name: APP }, [thread("main", 1, [...PARK, OWN, frame])]));
  expect(occasion).toMatchObject({ kind, step });
});
