import { describe, expect, test } from "vitest";
import { incidentOf, reportOf } from "../support/analysis.mjs";
import { holds, lock, wants } from "../support/dumps.mjs";
import { APP, ASLEEP, anrOf, note, R8, shrunkDump, shrunkThread, sleepingIn, sleepingMain } from "../support/names.mjs";
import { incidentWith, mappingsOf, retraced } from "../support/names-analysis.mjs";

const cart = (...members) => `${R8}${APP}.Cart -> j.k:\n${members.join("\n")}\n`;
const framesOf = async (frames, mapping) =>
  (await retraced(frames, mapping)).frames.map((line) => line.replaceAll(`${APP}.`, ""));

describe("lines", () => {
  test.each([
    ["a range is shifted", "    3:6:void save():40:43 -> a", 5, "Cart.save(Cart.java:42)"],
    ["many lines may stand for one", "    3:6:void save():40:40 -> a", 5, "Cart.save(Cart.java:40)"],
    ["a single source line", "    3:6:void save():40 -> a", 5, "Cart.save(Cart.java:40)"],
    ["with no source lines they were kept", "    3:6:void save() -> a", 5, "Cart.save(Cart.java:5)"],
    ["with no range they were kept", "    void save() -> a", 5, "Cart.save(Cart.java:5)"],
    ["the catch-all range", "    0:65535:void save():33:33 -> a", 0, "Cart.save(Cart.java:33)"],
    ["the catch-all range needs no line", "    0:65535:void save():33:33 -> a", -1, "Cart.save(Cart.java:33)"],
    ["nor does a method of one line", "    void save():33:33 -> a", -1, "Cart.save(Cart.java:33)"],
    ["a kept line", "    void save():33:36 -> a", 35, "Cart.save(Cart.java:35)"],
    ["a line that cannot have been kept", "    void save():33:36 -> a", 2, "Cart.save(Cart.java)"],
    ["ranges of two lengths", "    3:4:void save():40:49 -> a", 4, "Cart.save(Cart.java)"],
    ["ranges written backwards", "    6:3:void save():43:40 -> a", 5, "Cart.save(Cart.java:42)"],
    [
      "one line of a method says nothing of a frame with none",
      "    3:6:void save():40 -> a",
      -1,
      "Cart.save(Cart.java)",
    ],
    ["source line 0 is no line", "    3:6:void save():0:0 -> a", 5, "Cart.save(Cart.java)"],
    ["a runtime that knows no line", "    3:6:void save():40:43 -> a", -1, "Cart.save(Cart.java)"],
  ])("%s", async (_, member, line, expected) => {
    expect(await framesOf([`j.k.a(SourceFile:${line})`], cart(member))).toEqual([expected]);
  });

  test("a method that kept its name need not be listed, and a field of the same name is no method", async () => {
    const mapping = cart("    int total -> a", "    1:1:void save():9:9 -> a");
    expect(await framesOf(["j.k.a(SourceFile:1)", "j.k.run(SourceFile:7)"], mapping)).toEqual([
      "Cart.save(Cart.java:9)",
      "Cart.run(Cart.java:7)",
    ]);
  });
});

describe("inlining", () => {
  const mapping = `${cart(
    '# {"id":"sourceFile","fileName":"Basket.kt"}',
    `    1:3:void ${APP}.Disk$Page.flush():70:72 -> a`,
    `    1:3:void ${APP}.FilesKt.sync():8 -> a`,
    "    1:3:void save(int):17 -> a",
    "    4:4:void save(int):18:18 -> a",
  )}${APP}.Disk$Page -> R8$$REMOVED$$CLASS$$0:\n# {"id":"sourceFile","fileName":"Storage.kt"}\n`;

  test("one frame becomes each method that was inlined, with its own class's source file", async () => {
    expect(await framesOf(["j.k.a(SourceFile:2)"], mapping)).toEqual([
      "Disk$Page.flush(Storage.kt:71)",
      "FilesKt.sync(Files.kt:8)",
      "Cart.save(Basket.kt:17)",
    ]);
    expect(await framesOf(["j.k.a(SourceFile:4)"], mapping)).toEqual(["Cart.save(Basket.kt:18)"]);
  });

  test("with no line, only the outer method is known", async () => {
    expect(await framesOf(["j.k.a(Unknown Source)"], mapping)).toEqual(["Cart.save(Basket.kt)"]);
  });

  const flushInSave = (range) => [
    `    ${range}:void ${APP}.Disk.flush():70:70 -> a`,
    `    ${range}:void save():17 -> a`,
  ];
  const INLINED = ["Disk.flush(Disk.java:70)", "Cart.save(Cart.java:17)"];

  test.each([
    ["a catch-all range gives the chain", flushInSave("0:65535"), INLINED],
    ["so does the range 0:0", [...flushInSave("0:0"), "    1:4:void save():18:21 -> a"], INLINED],
    [
      "the first of several ranges does not",
      [...flushInSave("0:3"), "    4:7:void save():18:21 -> a"],
      ["Cart.save(Cart.java)"],
    ],
    [
      "an overload is not ruled out",
      [...flushInSave("0:0"), "    1:4:void load():30:33 -> a"],
      ["Cart.{load|save}(ambiguous)"],
    ],
  ])("with no line, %s", async (_, members, expected) => {
    expect(await framesOf(["j.k.a(unavailable:-1)"], cart(...members))).toEqual(expected);
  });

  test("lock notes stay with their frames, and lock classes get their names", async () => {
    const [first, second] = [lock(0xa1, "j.k"), lock(0xb2, "java.lang.Class<j.k>")];
    const anr = anrOf([
      shrunkThread("main", 1, "Blocked", [
        "j.k.a(SourceFile:2)",
        wants(first, 2),
        "j.k.a(SourceFile:1)",
        holds(second),
      ]),
      shrunkThread("sync", 2, "Blocked", ["j.k.a(SourceFile:4)", wants(second, 1), holds(first)]),
    ]);
    const { cause, chain } = await incidentWith(anr, mapping);
    expect(cause).toBe("monitor-deadlock");
    expect(chain[0].stack.map((line) => line.replaceAll(`${APP}.`, ""))).toEqual([
      "at Disk$Page.flush(Storage.kt:71)",
      "- waiting to lock <0x000000a1> (a Cart) held by thread 2",
      "at FilesKt.sync(Files.kt:8)",
      "at Cart.save(Basket.kt:17)",
      "at Disk$Page.flush(Storage.kt:70)",
      "at FilesKt.sync(Files.kt:8)",
      "at Cart.save(Basket.kt:17)",
      "- locked <0x000000b2> (a java.lang.Class<Cart>)",
    ]);
  });
});

describe("what the compiler made up", () => {
  const lambda = [
    `${APP}.Cart$$ExternalSyntheticLambda0 -> j.l:`,
    '# {"id":"sourceFile","fileName":"R8$$SyntheticClass"}',
    `    1:2:void ${APP}.Cart.lambda$pay$0():51:52 -> run`,
    "    1:2:void run():0 -> run",
    note("synthesized"),
    "    3:3:void run():0:0 -> run",
  ].join("\n");

  test("a synthesized method is dropped at all its positions, and what was inlined into it stays", async () => {
    expect(await framesOf(["j.l.run(SourceFile:2)", "j.l.run(SourceFile:3)"], R8 + lambda)).toEqual([
      "Cart.lambda$pay$0(Cart.java:52)",
    ]);
  });

  test("so is a method of a synthesized class, and a lambda's internal class that was inlined", async () => {
    const mapping = `${cart(
      `    1:1:void ${APP}.Cart$$InternalSyntheticLambda$1$9f3c$0.run():0:0 -> a`,
      "    1:1:void save():9 -> a",
    )}${APP}.Cart$1 -> j.m:\n${note("synthesized")}\n    1:1:void call():2:2 -> a\n`;
    expect(await framesOf(["j.m.a(SourceFile:1)", "j.k.a(SourceFile:1)"], mapping)).toEqual(["Cart.save(Cart.java:9)"]);
  });

  test("in a mapping with no version the mark is a plain comment", async () => {
    expect(await framesOf(["j.l.run(SourceFile:3)"], lambda)).toHaveLength(1);
  });

  test("a mark under a field is not the method's above it", async () => {
    const mapping = cart("    1:1:void save():9:9 -> a", "    int count -> b", note("synthesized"));
    expect(await framesOf(["j.k.a(SourceFile:1)"], mapping)).toEqual(["Cart.save(Cart.java:9)"]);
  });

  const outlined = `${cart(
    "    20:20:void save():0:0 -> a",
    "# { 'id':'com.android.tools.r8.outlineCallsite', 'positions': { '1': 31, '2': 32 } }",
    "    31:31:void save():61:61 -> a",
    `    32:32:void ${APP}.Disk.flush():5:5 -> a`,
    "    32:32:void save():62 -> a",
  )}${APP}.Cart$$ExternalSyntheticOutline0 -> j.o:\n    1:2:void m():0:1 -> a\n${note("outline")}\n`;

  test("an outline's line says where in its caller the code stood", async () => {
    const at = (line) => framesOf([`j.o.a(SourceFile:${line})`, "j.k.a(SourceFile:20)"], outlined);
    expect(await at(1)).toEqual(["Cart.save(Cart.java:61)"]);
    expect(await at(2)).toEqual(["Disk.flush(Disk.java:5)", "Cart.save(Cart.java:62)"]);
  });

  test("an outline within an outline passes its line on", async () => {
    const nested = [
      `${outlined}    9:9:void m():0:0 -> a`,
      note("outlineCallsite", ',"positions":{"5":2}'),
      `${APP}.Cart$$ExternalSyntheticOutline1 -> j.p:`,
      "    5:5:void m():0:0 -> a",
      note("outline"),
    ].join("\n");
    expect(await framesOf(["j.p.a(SourceFile:5)", "j.o.a(SourceFile:9)", "j.k.a(SourceFile:20)"], nested)).toEqual([
      "Disk.flush(Disk.java:5)",
      "Cart.save(Cart.java:62)",
    ]);
  });

  test("a frame that is no outline does not move its caller", async () => {
    expect(await framesOf(["java.lang.Math.abs(Math.java:1)", "j.k.a(SourceFile:20)"], outlined)).toContain(
      "Cart.save(Cart.java)",
    );
  });

  test("a rewrite for exceptions does not apply to a thread dump", async () => {
    const rewrite = note(
      "rewriteFrame",
      ',"conditions":["throws(Ljava/lang/NullPointerException;)"],"actions":["removeInnerFrames(1)"]',
    );
    const mapping = cart("    1:1:void check():4:4 -> a", "    1:1:void save():9 -> a", rewrite);
    expect(await framesOf(["j.k.a(SourceFile:1)"], mapping)).toHaveLength(2);
  });
});

describe("overloads", () => {
  const mapping = cart("    1:4:void save(int):10:13 -> a", "    5:8:void load(long):20:23 -> a");

  test("the line tells them apart", async () => {
    expect(await framesOf(["j.k.a(SourceFile:6)"], mapping)).toEqual(["Cart.load(Cart.java:21)"]);
  });

  test.each([
    ["no line", "Unknown Source", mapping],
    ["no ranges", "SourceFile:6", cart("    void save(int) -> a", "    void load(long) -> a")],
    [
      "ProGuard's one range for both",
      "SourceFile:6",
      cart("    6:6:void save(int) -> a", "    6:6:void load(long) -> a").replace(R8, ""),
    ],
    [
      "ranges that overlap",
      "SourceFile:6",
      cart("    1:7:void save(int):1:7 -> a", "    5:8:void load(long):20:23 -> a"),
    ],
  ])("with %s the frame is marked, and neither is chosen", async (_, source, text) => {
    expect(await framesOf([`j.k.a(${source})`], text)).toEqual(["Cart.{load|save}(ambiguous)"]);
  });

  test("overloads of one name are not ambiguous", async () => {
    expect(
      await framesOf(["j.k.a(Unknown Source)"], cart("    void save(int) -> a", "    void save(long) -> a")),
    ).toEqual(["Cart.save(Cart.java)"]);
  });

  test("nor is a class guessed, where two were merged", async () => {
    const merged = cart(`    1:1:void ${APP}.Disk.run():4:4 -> run`, "    2:2:void run():9:9 -> run");
    expect(await framesOf(["j.k.run(Unknown Source)"], merged)).toEqual(["{Cart|Disk}.run(ambiguous)"]);
  });
});

describe("what the real names are for", () => {
  test("a rule sees them, and its quote is the input's line", async () => {
    const anr = anrOf([
      shrunkThread("main", 1, "Native", [
        "android.os.BinderProxy.transactNative(Native method)",
        "android.os.BinderProxy.transact(BinderProxy.java:500)",
        "j.p.a(SourceFile:3)",
      ]),
    ]);
    const mapping = `${R8}${APP}.IPrinter$Stub$Proxy -> j.p:\n    1:9:void cutPaper():80:88 -> a\n`;
    expect((await incidentOf({ anr })).summary).not.toContain("IPrinter");
    const { summary, evidence } = await incidentWith(anr, mapping);
    expect(summary).toContain("IPrinter.cutPaper");
    for (const { line, text } of evidence) expect(text).toBe(anr.split("\n")[line - 1]);
    expect(evidence.map(({ text }) => text.trim())).toContain("at j.p.a(SourceFile:3)");
  });

  test("one bug has one signature in two builds, though one of them inlines; another bug has another", async () => {
    const inlined = cart(
      "    1:1:void retry():30:30 -> a",
      "    1:1:void save():12 -> a",
      "    2:2:void load():50:50 -> b",
    );
    const apart = `${R8}${APP}.Cart -> q.z:\n    7:9:void retry():33:35 -> c\n    1:5:void save():11:15 -> d\n`;
    const signatureOf = async (frames, mapping) => (await incidentWith(sleepingIn(frames), mapping)).signature;
    const first = await signatureOf(["j.k.a(SourceFile:1)"], inlined);
    expect(await signatureOf(["q.z.c(SourceFile:8)", "q.z.d(SourceFile:2)"], apart)).toBe(first);
    expect(await signatureOf(["j.k.b(SourceFile:2)"], inlined)).not.toBe(first);
  });

  test("the stacks under a kill line are retraced, and so is the monitor that the line names", async () => {
    const messages = [
      "*** WATCHDOG KILLING SYSTEM PROCESS: Blocked in monitor com.android.server.k on foreground thread (android.fg)",
      "android.fg annotated stack trace:",
      `    at ${ASLEEP[0]}`,
      "    at com.android.server.k.a(SourceFile:2)",
      "    at com.android.server.Watchdog$HandlerChecker.run(Watchdog.java:250)",
      "*** GOODBYE!",
    ];
    const log = messages.map((message) => `03-14 09:27:02.000  1200  1206 W Watchdog: ${message}\n`).join("");
    const { root, checkers } = await incidentWith(
      log,
      "com.android.server.TillService -> com.android.server.k:\n    1:3:void monitor():70:72 -> a\n",
    );
    expect(root.frames).toContain("at com.android.server.TillService.monitor(TillService.java:71)");
    expect(checkers.find(({ state }) => state === "OVERDUE").monitor).toBe("com.android.server.TillService");
  });

  test("a quiet process in a bugreport, which is otherwise parsed late, is retraced", async () => {
    const bugreport = `== dumpstate: 2025-03-14 09:30:00\n------ VM TRACES JUST NOW (/data/anr/dumptrace: 2025-03-14 09:26:00) ------\n${shrunkDump([sleepingMain(["j.k.a(SourceFile:1)"])])}`;
    const { incidents } = await reportOf(
      { bugreport },
      { pid: 4001, mapping: mappingsOf(cart("    1:1:void save():9:9 -> a")) },
    );
    expect(incidents[0].chain[0].stack).toContain(`at ${APP}.Cart.save(Cart.java:9)`);
  });
});

describe("what R8 leaves out of a mapping", () => {
  const CODEC = "io.quill.Codec";
  const mapping = `${cart("    1:1:void save():9:9 -> a")}${CODEC} -> ${CODEC}:\n    1:4:void open(int):20:23 -> a\n`;

  test.each(["a", "b"])("a native method %s keeps its name, and does not rule the mapping out", async (name) => {
    expect(await framesOf([`${CODEC}.${name}(Native method)`, "j.k.a(SourceFile:1)"], mapping)).toEqual([
      `${CODEC}.${name}(Native method)`,
      "Cart.save(Cart.java:9)",
    ]);
  });

  test("with the right map id, a line outside every range is in a method that kept its name", async () => {
    const stamped = `# pg_map_id: 5b0e7c1\n${mapping}`;
    expect(await framesOf([`${CODEC}.a(r8-map-id-5b0e7c1:27)`], stamped)).toEqual([`${CODEC}.a(Codec.java:27)`]);
  });

  test("source lines that equal the range, so two methods in one range are inlining", async () => {
    expect(
      await framesOf(["j.k.a(SourceFile:7)"], cart("    7:7:void flush() -> a", "    7:7:void save() -> a")),
    ).toEqual(["Cart.flush(Cart.java:7)", "Cart.save(Cart.java:7)"]);
  });
});
