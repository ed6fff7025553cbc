import { expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { AMS, calls, holds, javaDump, MESSAGE, thread, WMS, wants, watched } from "../support/dumps.mjs";
import { watchdogKill } from "../support/logs.mjs";

const signatureOf = async (traces) => (await incidentOf({ traces })).signature;
const onMain = (...stack) => javaDump({ pid: 4100, name: "com.example" }, [thread("main", 1, [...stack, ...MESSAGE])]);

test("the scheme is pinned: users store signatures", async () => {
  expect(await signatureOf(onMain("!java.lang.Object.wait", "a.Store.flush", "a.Editor.save"))).toMatchInlineSnapshot(
    `"hd1-acd5883e574a"`,
  );
});

test("it survives a rebuild: line numbers, lambda and anonymous class numbers", async () => {
  const built = (number) =>
    onMain(
      "!java.lang.Object.wait",
      `a.Store.lambda$flush$${number}`,
      `a.Store$$ExternalSyntheticLambda${number}.run`,
      `a.Editor$${number}.save`,
    );
  expect(await signatureOf(built(3))).toBe(await signatureOf(built(14)));
});

test("a cycle has one signature, whichever member it is entered at and whatever the binder threads are called", async () => {
  const cycle = (wanted, owner, name) =>
    javaDump({ pid: 4100, name: "com.example" }, [
      thread("main", 1, ["a.Ui.draw", wants(wanted, owner)]),
      thread(`${name}_1`, 2, ["a.Am.get", wants(AMS, 3), "a.Wm.layout", holds(WMS)]),
      thread(`${name}_2`, 3, ["a.Wm.get", wants(WMS, 2), "a.Am.kill", holds(AMS)]),
    ]);
  expect(await signatureOf(cycle(WMS, 2, "binder:4100"))).toBe(await signatureOf(cycle(AMS, 3, "Binder:77")));
});

test("a log's stacks, an early dump and a final one give one signature", async () => {
  const { log, early, final } = watchdogKill({
    release: 14,
    blocked: [watched("main", [...calls("android.os.IVold", "mount"), "a.Storage.mount", ...MESSAGE])],
  });
  expect(new Set(await Promise.all([log, early, final].map(signatureOf))).size).toBe(1);
});

test("where the sample of a busy thread fell does not matter", async () => {
  expect(await signatureOf(onMain("a.Sort.swap", "a.Sort.run", "a.List.rank", "a.Ui.onClick"))).toBe(
    await signatureOf(onMain("a.List.score", "a.List.rank", "a.Ui.onClick")),
  );
});

test("different bugs differ, though they end in the same wait", async () => {
  const stacks = [
    ["!java.lang.Object.wait", "a.Store.flush"],
    ["!java.lang.Object.wait", "a.Camera.open"],
    [...calls("a.IFoo", "get"), "a.Ui.show"],
    [...calls("a.IFoo", "set"), "a.Ui.show"],
    ["a.List.rank", "a.Ui.onClick"],
    ["a.List.export", "a.Ui.onClick"],
  ];
  expect(new Set(await Promise.all(stacks.map((stack) => signatureOf(onMain(...stack))))).size).toBe(stacks.length);
});
