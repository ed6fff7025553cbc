// Advice must fit whose code it is and what that code does. All stacks are constructed.
import { describe, expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { anrFile, worker } from "../support/apps.mjs";
import { CONDITION, holds, lock, MESSAGE, PARK, thread, wants } from "../support/dumps.mjs";

const OWN = "org.demo.atlas";
const LOAD = `${OWN}.Tiles.load`;
const NATIVE = "#/data/app/org.demo.atlas-1/lib/arm64/libquill.so";
const BINDS = [`${OWN}.Rows.bind`, `${OWN}.Rows.onBindViewHolder`];
const main = (stack, more) => thread("main", 1, [...stack, ...MESSAGE], more);
const anrOf = (...threads) => incidentOf({ anr: anrFile(threads) });
const edited = (edit, ...threads) => incidentOf({ anr: edit(anrFile(threads)) });
const withoutStates = (text) => text.replace(/^ *\|.*\n/gm, "");
const withoutName = (text) => text.replace(/^Cmd line.*\n/m, "");
const withoutPaths = (text) => text.replace(/ \/\S*\/(lib\w+\.so)/g, " $1");
const stepsOf = ({ nextSteps }) => nextSteps.join("\n");

describe("whether work can leave main", () => {
  test.each([
    ["an engine", "com.mapbox.geojson.FeatureCollection.fromJson"],
    ["a toolkit", "androidx.core.text.HtmlCompat.fromHtml"],
  ])("parsing by %s can", async (_, api) =>
    expect(stepsOf(await anrOf(main([api, ...BINDS])))).toMatch(
      /^(?:Move the call of|Get what \S+ needs from) \w+\.from/,
    ),
  );

  test("loading that leads into a view cannot", async () => {
    const stack = ["com.mapbox.maps.MapView.addLayer", "com.mapbox.maps.Styles.loadStyle", ...BINDS];
    expect(stepsOf(await anrOf(main(stack)))).toMatch(/^This cannot leave main/);
  });

  test.each(["BaseRecordingCanvas.nDrawPath", "Paint.nGetRunAdvance"])("%s is work that cannot", async (top) => {
    const stack = [`!android.graphics.${top}`, "io.quill.Plot.onDraw", "android.view.View.draw"];
    const incident = await edited((text) => withoutName(withoutStates(text)), main(stack));
    expect(incident.cause).toBe("handler-overload");
    expect(stepsOf(incident)).toMatch(/cannot leave main, so give .* less to/);
  });

  test("a library's computing is moved without a doubt", async () =>
    expect((await anrOf(main(["io.quill.Ink.mix", LOAD]))).nextSteps).toEqual([
      "Move the call of Ink.mix in Tiles.load off main.",
    ]));
});

describe("a database call on a CPU", () => {
  const stack = [
    ...["sha1_block", "mix", "round", "PKCS5_PBKDF2_HMAC"].map((symbol) => `${NATIVE} ${symbol}`),
    "!io.quill.SQLiteStatement.native_compile",
    LOAD,
  ];
  test("is work once it has used much of it", async () => {
    const incident = await anrOf(main(stack, { kernelState: "R", runMs: 15000 }));
    expect(incident.cause).toBe("handler-overload");
    expect(incident.summary).toMatch(/deriving a key.*PKCS5_PBKDF2_HMAC/);
    expect(incident.root.telling.join()).toContain("PKCS5_PBKDF2_HMAC");
    expect(stepsOf(incident)).not.toContain("query plan");
  });

  test("and not before", async () =>
    expect((await anrOf(main(stack, { kernelState: "R", runMs: 300 }))).cause).toBe("disk-io"));
});

describe("waits", () => {
  const LATCH = "java.util.concurrent.CountDownLatch.await";
  test("a javax package that Android lacks is a library", async () =>
    expect((await anrOf(main([...PARK, LATCH, "javax.quill.Session.close", LOAD]))).summary).toContain(
      "the library javax.quill (Session.close",
    ));

  test("only an untimed wait is told to get a timeout", async () => {
    const timed = [PARK[0], "java.util.concurrent.locks.LockSupport.parkNanos"];
    expect(stepsOf(await anrOf(main([...PARK, LATCH, LOAD])))).toContain("give the wait a timeout");
    expect(stepsOf(await anrOf(main([...timed, LATCH, LOAD])))).not.toContain("give the wait a timeout");
  });

  const LINK = lock(0x71, "io.quill.Link");
  const stops = main(["io.quill.Link.close", wants(LINK, 20), `${OWN}.Sync.stop`]);
  test("a thread that starts in a library which main calls is that library's", async () => {
    const holder = worker("link", 20, [...PARK, LATCH, "io.quill.Link.open", holds(LINK)]);
    const incident = await edited(withoutName, stops, holder);
    const steps = stepsOf(incident);
    expect(incident.summary).not.toMatch(/(?:may be|is likely) main/);
    expect(steps).toContain("Move the call of Link.close");
    expect(steps).not.toContain("give the wait a timeout");
  });

  test("the reader's own call comes before a library's thread", async () => {
    const holder = worker("link", 20, ["#libc.so flock", "!io.quill.Link.open", holds(LINK)]);
    const { nextSteps } = await anrOf(stops, holder);
    expect(nextSteps).toEqual([expect.stringContaining("Move the call of Link.close"), expect.any(String)]);
  });

  test.each(["flock", "__fcntl"])("%s waits for a file lock", async (call) =>
    expect((await anrOf(main([`#libc.so ${call}`, "!io.quill.Store.get", LOAD]))).summary).toMatch(
      /waiting for a file lock.*Another process likely holds the lock/,
    ),
  );

  test("Socket.connect is connecting", async () => {
    const stack = ["!libcore.io.Linux.poll", "libcore.io.IoBridge.isConnected", "java.net.Socket.connect", LOAD];
    expect((await anrOf(main(stack))).summary).toContain("waiting for a socket to connect");
  });

  test.each([
    ["with paths", String],
    ["without", withoutPaths],
  ])("a native join names the thread at work in the same file, %s", async (_, edit) => {
    const joins = main(["#libc.so pthread_join", `${NATIVE} stop`, "!io.quill.Player.release", LOAD]);
    const reader = thread("demux", 20, ["#libc.so recvfrom", `${NATIVE} fetch`], { state: "Native" });
    expect((await edited(edit, joins, reader)).summary).toContain("is likely demux");
  });
});

describe("a deadlock", () => {
  const pair = (type, taker) => {
    const [first, second] = [lock(0x81, type), lock(0x82, type)];
    const stack = (name, wanted, owner, held) => [
      taker,
      wants(wanted, owner),
      `${OWN}.${name}.<init>`,
      taker,
      holds(held),
      LOAD,
    ];
    return anrOf(main(stack("Routes", first, 20, second)), worker("warm", 20, stack("Places", second, 1, first)));
  };
  test("of lazy values is circular initialization", async () => {
    const incident = await pair("kotlin.SynchronizedLazyImpl", "kotlin.SynchronizedLazyImpl.getValue");
    expect(incident.summary).toContain("circular initialization");
    expect(stepsOf(incident)).toContain("(Routes.<init> on main; Places.<init> on warm)");
  });

  test("of the reader's own locks is not", async () =>
    expect(stepsOf(await pair(`${OWN}.LazyList`, `${OWN}.LazyList.get`))).toContain("one order"));
});

describe("what is left unsaid", () => {
  test("the symbols of a library whose frames mostly have names", async () => {
    const stack = [...CONDITION, `${NATIVE} take`, `${NATIVE} get`, NATIVE, `!${LOAD}`];
    expect(stepsOf(await anrOf(main(stack)))).not.toContain("--symbols");
  });

  test("a GPU driver's symbols, and its wait a second time", async () => {
    const draws = main([...CONDITION, "!android.graphics.HardwareRenderer.nSyncAndDrawFrame"]);
    const stack = [
      "#libc.so __ioctl",
      "#/vendor/lib64/libgsl.so gsl_wait",
      "#/vendor/lib64/egl/libGLESv2_demo.so",
      "#libhwui.so android::uirenderer::renderthread::EglManager::swapBuffers",
    ];
    const render = thread("RenderThread", 20, stack, { state: "Native" });
    const incident = await edited((text) => text.replace(":userdebug/", ":user/"), draws, render);
    expect(incident.nextSteps).toEqual([expect.stringMatching(/^Give the GPU less to do/)]);
    expect(incident.evidence.filter(({ says }) => says.includes("GPU driver"))).toHaveLength(1);
  });

  test("a remark on a pattern that is a library's", async () => {
    const matches = "java.util.regex.Matcher.matches";
    expect((await anrOf(main([matches, LOAD]))).summary).toContain("exponential");
    expect((await anrOf(main([matches, "io.quill.Ink.check", LOAD]))).summary).not.toContain("exponential");
  });

  test("a command that is under what to collect", async () => {
    const log = [
      "*** WATCHDOG KILLING SYSTEM PROCESS: Blocked in monitor com.android.server.StorageManagerService on foreground thread (android.fg)",
      "android.fg annotated stack trace:",
      "    at android.os.BinderProxy.transactNative(Native Method)",
      "    at android.os.IVold$Stub$Proxy.monitor(IVold.java:10)",
      "    at com.android.server.StorageManagerService.monitor(StorageManagerService.java:20)",
      "*** GOODBYE!",
    ].map((line) => `03-04 10:00:00.000  1200  1230 W Watchdog: ${line}\n`);
    const { nextSteps, missing } = await incidentOf({ log: log.join("") });
    expect([...nextSteps, ...missing].filter((line) => line.includes("debuggerd"))).toHaveLength(1);
  });
});
