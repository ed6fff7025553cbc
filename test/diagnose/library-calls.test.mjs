// What a report says of calls into libraries that have no entry. All stacks are constructed.
import { describe, expect, test } from "vitest";
import { waitLabel } from "../../src/render/phrases.ts";
import { incidentOf } from "../support/analysis.mjs";
import { anrFile, worker } from "../support/apps.mjs";
import {
  calls,
  holds,
  javaDump,
  javaLine,
  lock,
  MESSAGE,
  NATIVE_MUTEX,
  PARK,
  S,
  SLEEP,
  thread,
  wants,
} from "../support/dumps.mjs";

const OWN = "org.demo.atlas";
const LATCH = [...PARK, "java.util.concurrent.CountDownLatch.await"];
const FSYNC = ["!java.io.FileDescriptor.sync"];
const OPEN = ["io.quill.Store.lock", "io.quill.Client.open", `${OWN}.Tiles.load`];
const NATIVE = "#/data/app/org.demo.atlas-1/lib/arm64/libquill.so";
const textOf = (stack, ...others) => anrFile([thread("main", 1, [...stack, ...MESSAGE]), ...others]);
const anrOf = (...threads) => incidentOf({ anr: textOf(...threads) });
const withoutStates = (text) => text.replace(/^ *\|.*\n/gm, "");

describe("native code with no kernel state", () => {
  const JNI = ["!io.quill.Ink.nativeTrace", `${OWN}.Tiles.load`];
  test.each([
    ["is work", [`${NATIVE} quill::trace()`], "handler-overload"],
    ["is work under memcpy", ["#libc.so memcpy", NATIVE], "handler-overload"],
    ["is a wait under the C library", ["#libc.so", NATIVE], "native-wait"],
    ["is a wait where it is named so", [`${NATIVE} quill::raw_syscall()`], "native-wait"],
  ])("%s", async (_, top, cause) =>
    expect((await incidentOf({ anr: withoutStates(textOf([...top, ...JNI])) })).cause).toBe(cause),
  );

  test("but not where the kernel says that it sleeps", async () =>
    expect((await anrOf([`${NATIVE} quill::trace()`, ...JNI])).cause).toBe("native-wait"));
});

describe("the first step", () => {
  const DOC = lock(0x77, "io.quill.Doc");
  const holder = worker("render", 20, [...SLEEP, "io.quill.Doc.render", holds(DOC)]);
  test.each([
    ["moves the call that the app made", [[...LATCH, ...OPEN]], /^Move the call of Client.open in Tiles.load off main/],
    [
      "takes a library's work out of layout",
      [["org.inkwell.Lexer.scan", "io.quill.Text.parse", `${OWN}.Rows.onBindViewHolder`]],
      /^Get what Rows.onBindViewHolder needs from Text.parse beforehand/,
    ],
    [
      "leaves a lifecycle method on main",
      [[...SLEEP, "io.quill.Lens.onPause", `${OWN}.Home.onPause`]],
      /^Lens.onPause is a lifecycle method and has to stay on main/,
    ],
    [
      "leaves a library's view on main",
      [["io.quill.Path.fit", "io.quill.PlotView.setData", `${OWN}.Home.show`]],
      /^PlotView.setData is part of the interface/,
    ],
    [
      "does not leave it there if it waits for another thread",
      [[...LATCH, "io.quill.PlotView.capture", `${OWN}.Home.save`]],
      /^Move the call of PlotView.capture/,
    ],
    [
      "says whose a lock is, and moves the waiter's call",
      [["io.quill.Doc.close", wants(DOC, 20), `${OWN}.Tiles.drop`], holder],
      /is taken inside io.quill, not by the app. Move the call of Doc.close in Tiles.drop/,
    ],
    [
      "does so with no line for the held lock",
      [
        ["io.quill.Doc.close", wants(DOC, 20), `${OWN}.Tiles.drop`],
        worker("render", 20, [...SLEEP, "io.quill.Doc.render"]),
      ],
      /is taken inside io.quill/,
    ],
  ])("%s", async (_, threads, step) => expect((await anrOf(...threads)).nextSteps[0]).toMatch(step));

  test.each([
    [`${S}.StorageManagerService.mount`, false],
    ["com.acme.server.Disks.mount", true],
  ])("in system_server, moves a call to a known process only if it is not Android's: %s", async (caller, isMoved) => {
    const stuck = thread("android.fg", 12, [...calls("android.os.IVold", "mount"), caller, ...MESSAGE]);
    const dump = javaDump({ pid: 1500, name: "system_server", at: 0 }, [stuck]);
    const { nextSteps } = await incidentOf({
      traces: `Subject: Blocked in handler on foreground thread (android.fg)\n${dump}`,
    });
    expect(nextSteps[0]).toMatch(/^Find why vold/);
    expect(nextSteps.some((step) => step.startsWith("Move"))).toBe(isMoved);
  });
});

test("Android's own call of a HAL through JNI is not to be moved either", async () => {
  const stuck = thread("android.fg", 12, [
    `!${S}.VibratorService.vibratorOff`,
    `${S}.VibratorService.cancel`,
    ...MESSAGE,
  ]);
  const dump = javaDump({ pid: 1500, name: "system_server", at: 0, release: 9 }, [stuck]);
  const { summary, nextSteps } = await incidentOf({
    traces: `Subject: Blocked in handler on foreground thread (android.fg)\n${dump}`,
  });
  expect(summary).toContain("vibrator HAL");
  expect(nextSteps.filter((step) => step.startsWith("Move"))).toEqual([]);
});

describe("the likely other end", () => {
  test("of a library's sleep is its thread at work", async () =>
    expect((await anrOf([...SLEEP, ...OPEN], worker("io", 20, [...FSYNC, "io.quill.Disk.write"]))).summary).toMatch(
      /is likely io, which is syncing/,
    ));

  test("of a native mutex may be in a callback of the library", async () => {
    const importer = worker("import", 20, [`${OWN}.Feed.read`, "io.quill.Db.inTransaction", `${OWN}.Feed.run`]);
    const { summary } = await anrOf([...NATIVE_MUTEX, NATIVE, "!io.quill.Db.nativeBegin", ...OPEN], importer);
    expect(summary).toMatch(/is likely import, .*inside Db.inTransaction/);
  });
});

describe("names", () => {
  const READ = ["!libcore.io.Linux.readBytes", "java.io.FileInputStream.read"];
  test.each([
    [[...PARK, "java.util.concurrent.Semaphore.acquire", ...OPEN], "a permit of a semaphore"],
    [[...READ, ...OPEN], "reading a file or a pipe in"],
    [[...READ, "java.nio.file.Files.readAllBytes", ...OPEN], "reading a file in"],
    [[...LATCH, "io.quill.android.lib.ink.pen.Nib.dip", `${OWN}.Tiles.load`], "library io.quill.android.lib.ink ("],
    [[...LATCH, ...OPEN], "(Store.lock via Client.open, called from Tiles.load)"],
    [["java.util.zip.Deflater.deflate", ...OPEN], "It is compressing data (Deflater.deflate)."],
  ])("%#", async (stack, words) => expect((await anrOf(stack)).summary).toContain(words));

  test("a library has one name on all threads", async () => {
    const other = worker("io", 20, [...FSYNC, "io.quill.disk.Log.write"]);
    const { summary } = await anrOf([...LATCH, "io.quill.store.Db.open", `${OWN}.Tiles.load`], other);
    expect(summary.match(/library \S+/g)).toEqual(["library io.quill", "library io.quill"]);
  });

  test("a deadlock gives main's occasion", async () => {
    const [a, b] = [lock(0x71), lock(0x72)];
    const other = worker("io", 20, [`${OWN}.A.get`, wants(a, 1), `${OWN}.B.put`, holds(b)]);
    const { summary } = await anrOf([`${OWN}.B.get`, wants(b, 20), `${OWN}.Net.onReceive`, holds(a)], other);
    expect(summary).toContain("while it receives a broadcast");
  });

  test("a lock with no name is waited for", () =>
    expect(waitLabel({ waitsOn: { kind: "monitor", what: "a lock of Queue" } })).toBe("waits for a lock of Queue"));
});

test("a stack with no state, in a library that the app called, is to be moved whether it works or locks", async () => {
  const stack = [
    "io.quill.Cache.get",
    "io.quill.Text.parse",
    `${OWN}.Tiles.load`,
    `${OWN}.Home$sam$Observer$0.onChanged`,
  ];
  const frames = [...stack, ...MESSAGE, "android.app.ActivityThread.main"].map((entry) => javaLine(entry));
  const { cause, summary, nextSteps } = await incidentOf({
    paste: `Input dispatching timed out\n${frames.join("\n")}\n`,
  });
  expect([cause, nextSteps[0]]).toEqual(["undetermined", expect.stringMatching(/^Move the call of Text.parse/)]);
  expect(summary).not.toContain("$sam$");
});

test("a lock of the framework's, which main wants in a call of the app's, is said to be the framework's", async () => {
  const held = lock(0x73);
  const holder = worker("io", 20, [...SLEEP, "android.tone.Tuner.list", holds(held), `${OWN}.Tones.load`]);
  const { nextSteps } = await anrOf(["android.tone.Tuner.play", wants(held, 20), `${OWN}.Bell.ring`], holder);
  expect(nextSteps.join()).toMatch(/is taken inside Tuner, not by the app\. Move .*Bell\.ring/);
});
