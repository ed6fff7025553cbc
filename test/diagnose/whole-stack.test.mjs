// What a report takes from the middle of a stack, and from the threads beside it. All stacks are constructed.
import { describe, expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { anrFile, worker } from "../support/apps.mjs";
import { calls, holds, lock, MESSAGE, PARK, thread, wants } from "../support/dumps.mjs";

const OWN = "org.demo.atlas";
const LOAD = `${OWN}.Tiles.load`;
const LATCH = [...PARK, "java.util.concurrent.CountDownLatch.await"];
const FUTURE = [...PARK, "java.util.concurrent.FutureTask.get"];
const READS = ["!libcore.io.Linux.readBytes", "libcore.io.IoBridge.read", "java.io.FileInputStream.read"];
const RUNNING = { state: "Runnable", kernelState: "R" };
const main = (stack, more) => thread("main", 1, [...stack, ...MESSAGE], more);
const anrOf = (...threads) => incidentOf({ anr: anrFile(threads) });
const stepsOf = ({ nextSteps }) => nextSteps.join("\n");
const quotesOf = ({ evidence }) => evidence.map(({ text }) => text).join("\n");

describe("a list inside a scroll view", () => {
  const list = (outer) => [
    "android.text.StaticLayout.generate",
    "androidx.recyclerview.widget.LinearLayoutManager.fill",
    "androidx.recyclerview.widget.RecyclerView.dispatchLayoutStep2",
    `androidx.recyclerview.widget.RecyclerView.${outer}`,
    "android.widget.LinearLayout.onMeasure",
    "androidx.core.widget.NestedScrollView.measureChildWithMargins",
  ];

  test("is the cause of whatever its items are caught in", async () => {
    const incident = await anrOf(main(list("onMeasure"), RUNNING));
    expect(incident.summary).toContain("inside a NestedScrollView");
    expect(incident.nextSteps).toEqual([expect.stringMatching(/^Take the list out of the NestedScrollView/)]);
  });

  test("is not, if it has a size before its items are laid out", async () =>
    expect((await anrOf(main(list("dispatchLayout"), RUNNING))).summary).not.toContain("NestedScrollView"));
});

test("a call that one of Android's views makes is not the app's to move", async () => {
  const incident = await anrOf(
    main([
      ...calls("android.media.IMediaPlayer", "reset"),
      "android.media.MediaPlayer.reset",
      "android.widget.VideoView.release",
      "android.widget.VideoView$7.surfaceDestroyed",
    ]),
  );
  expect(incident.summary).toMatch(/in VideoView\.release .* while a surface is destroyed/);
  expect(incident.nextSteps).toEqual([expect.stringMatching(/^Android's own VideoView makes this call/)]);
});

test("a static initializer is told apart from the call that met it", async () => {
  const top = ["!android.content.res.AssetManager.nativeAssetRead", "io.quill.Fonts.read", "io.quill.Fonts.parse"];
  const incident = await anrOf(main([...top, "io.quill.Fonts.<clinit>", "io.quill.Ink.get", LOAD]));
  expect(incident.cause).toBe("disk-io");
  expect(incident.summary).toContain("one-time initialization of Fonts");
  expect(incident.root.telling.join()).toContain("Fonts.<clinit>");
  expect(stepsOf(incident)).toMatch(/^Have a background thread use Fonts first/);
});

test("work on each keystroke is put off until typing pauses", async () =>
  expect(stepsOf(await anrOf(main(["io.quill.Spell.measure", `${OWN}.Note.afterTextChanged`], RUNNING)))).toBe(
    "Move the call of Spell.measure in Note.afterTextChanged off main, and make it only once typing pauses.",
  ));

test.each([
  ["io.quill.Session.connect", false],
  ["io.quill.QuillPlayer.release", true],
])("whether %s may be tied to main", async (api, isDoubted) =>
  expect(stepsOf(await anrOf(main([...LATCH, api, LOAD]))).includes("allows that")).toBe(isDoubted),
);

test("a call into the platform is named in the advice", async () =>
  expect(
    stepsOf(await anrOf(main([...calls("android.os.IQuill", "dip"), "android.os.QuillManager.dip", LOAD]))),
  ).toContain("Move the call of QuillManager.dip in Tiles.load off main."));

describe("files and streams", () => {
  test.each([
    ["!libcore.io.Linux.remove", "deleting a file"],
    ["!java.io.UnixFileSystem.list0", "listing a folder"],
    ["!libcore.io.Linux.statvfs", "in a file system call"],
    ["!sun.nio.ch.FileDispatcherImpl.lock0", "waiting for a file lock"],
  ])("%s is %s", async (top, words) => expect((await anrOf(main([top, LOAD]))).summary).toContain(`main is ${words}`));

  test.each([
    [["java.io.BufferedInputStream.read"], "pipe-blocked-io"],
    [[], "disk-io"],
  ])("a reader on %j is %s", async (between, cause) => {
    const incident = await anrOf(main([...READS, ...between, "sun.nio.cs.StreamDecoder.readBytes", LOAD]));
    expect([incident.cause, incident.confidence]).toEqual([cause, "low"]);
  });

  test("a read in uninterruptible sleep is no guess", async () => {
    const incident = await anrOf(main([...READS, LOAD], { kernelState: "D" }));
    expect(incident.confidence).toBe("medium");
    expect(incident.summary).toContain("state D");
  });
});

test("a parser with no thread state is at work", async () => {
  const anr = anrFile([main(["io.quill.parser.Tokens.next", LOAD])]).replace(/^ *\|.*\n| Runnable$/gm, "");
  expect((await incidentOf({ anr })).cause).toBe("handler-overload");
});

test("the app's native code is quoted under the platform's", async () => {
  const system = ["join", "stop", "requestStop"].map((name) => `#/system/lib64/libaaudio.so aaudio::Stream::${name}`);
  const stack = [
    "#/apex/com.android.runtime/lib64/bionic/libc.so pthread_join",
    ...system,
    `#/data/app/${OWN}-1/lib/arm64/libatlas.so Mixer::stop`,
    `!${OWN}.Mixer.nativeStop`,
  ];
  expect((await anrOf(main(stack))).root.telling.join()).toContain("Mixer::stop");
});

describe("the thread that could end a wait", () => {
  const BLOCKS = [...PARK, "kotlinx.coroutines.BlockingCoroutine.joinBlocking", LOAD];
  const coroutine = (tid) => worker(`worker-${tid}`, tid, ["io.quill.Ink$mix$1.invokeSuspend"], RUNNING);

  test("has its binder call named and quoted", async () => {
    const engine = worker("engine", 7, [...calls("android.hardware.ICamera", "disconnect"), "io.quill.Lens.stop"]);
    const incident = await anrOf(main([...LATCH, "io.quill.Engine.destroy", LOAD]), engine);
    expect(incident.summary).toMatch(/likely engine, which is waiting .* for a reply to ICamera\.disconnect/);
    expect(quotesOf(incident)).toContain("Proxy.disconnect");
  });

  test("may be in a known wait of its own, which is followed and quoted by its frame", async () => {
    const awaits = ["!java.lang.Object.wait", "android.app.SharedPreferencesImpl.awaitLoadedLocked"];
    const loads = worker("SharedPreferencesImpl-load", 8, [...READS, "android.app.SharedPreferencesImpl.loadFromDisk"]);
    const task = worker("pool-1", 7, [...awaits, "io.quill.Loader.ready"], { state: "Waiting" });
    const { summary } = await anrOf(main([...FUTURE, "io.quill.Identity.get", LOAD]), task, loads);
    expect(summary).toMatch(/likely pool-1, .* That wait leads to SharedPreferencesImpl-load/);
    expect(quotesOf(await anrOf(main([...awaits, LOAD], { state: "Waiting" }), loads))).toContain("awaitLoadedLocked");
  });

  test("may be a busy coroutine, unless there are many", async () => {
    expect((await anrOf(main(BLOCKS), coroutine(7))).summary).toMatch(/may be worker-7, .*invokeSuspend\)\.$/);
    expect((await anrOf(main(BLOCKS), ...[7, 8, 9].map(coroutine))).summary).toContain("A suspended coroutine");
  });
});

describe("a library's lock", () => {
  const [bus, own] = [lock(0x71, "io.quill.Bus"), lock(0x72, `${OWN}.Feed`)];
  const posts = main(["io.quill.Bus.post", wants(bus, 7), LOAD]);

  test("is held across a callback, which is the app's to shorten", async () => {
    const callback = [...calls("android.location.ILocationManager", "getLastLocation"), `${OWN}.Trip.onEvent`];
    const incident = await anrOf(posts, worker("pool-1", 7, [...callback, "io.quill.Bus.register", holds(bus)]));
    expect(incident.summary).toMatch(/^main is held up by pool-1, which is waiting in Trip\.onEvent/);
    expect(incident.nextSteps[0]).toMatch(/^Trip\.onEvent is called while Bus/);
    expect(stepsOf(incident)).not.toContain("seldom the app's fault");
  });

  test("is the app's doing where the holder is not in that library", async () => {
    const incident = await incidentOf({
      anr: anrFile([posts, worker("pool-1", 7, [...READS, `${OWN}.Consent.read`])]),
    });
    expect(stepsOf(incident)).toMatch(/^Do not hold Bus <\w+> during this IO\.$/);
  });

  test("in a cycle with the app's, only the app's can go", async () => {
    const incident = await anrOf(
      main(["io.quill.Bus.close", wants(bus, 7), `${OWN}.Feed.stop`, holds(own)]),
      worker("reader", 7, [`${OWN}.Feed.onClose`, wants(own, 1), "io.quill.Bus.read", holds(bus)]),
    );
    expect(stepsOf(incident)).toMatch(/^Do not hold Feed <\w+> during the call of Bus\.close; Feed\.stop takes it/);
  });

  test("in a cycle with another of its own, is its maker's", async () => {
    const queue = lock(0x73, "io.quill.Queue");
    const incident = await anrOf(
      main(["io.quill.Bus.close", wants(bus, 7), "io.quill.Queue.stop", holds(queue), LOAD]),
      worker("reader", 7, ["io.quill.Queue.add", wants(queue, 1), "io.quill.Bus.read", holds(bus)]),
    );
    expect(stepsOf(incident)).toMatch(/^All these locks are taken inside io\.quill/);
  });
});

test("a view's teardown has no result to get beforehand", async () => {
  const stack = [...LATCH, "io.quill.TileView.recycle", `${OWN}.Rows.onBindViewHolder`];
  expect(stepsOf(await anrOf(main(stack)))).toMatch(
    /if io\.quill allows that\. .* the work that it waits for has ended/,
  );
});

test("a row's tips are not for a call that a tool makes", async () => {
  const lookUp = [
    "!java.util.zip.ZipFile.open",
    "dalvik.system.BaseDexClassLoader.findResource",
    "java.lang.ClassLoader.getResource",
  ];
  const { nextSteps } = await anrOf(main([...lookUp, "org.joda.time.DateTime.now", LOAD]));
  expect(nextSteps).toEqual(["Move the call of DateTime.now in Tiles.load off main."]);
});

test("a joined thread is waited for to end, and a library's work is not the app's to speed up", async () => {
  const incident = await anrOf(
    main(["!java.lang.Object.wait", "java.lang.Thread.join", "io.quill.Speech.stop", LOAD], { state: "Waiting" }),
    thread("Thread-7", 7, ["io.quill.Model.hear", "io.quill.Speech$Listener.run"], RUNNING),
  );
  expect(incident.summary).toMatch(/for Thread-7 to end\.$/);
  expect(stepsOf(incident)).not.toContain("quicker");
});

test("a library's lambda names its class, and the stages of a deep stack are quoted", async () => {
  const inner = ["Retry.lambda$supply$0", "Run.sync", "Run.call", "Fonts.add", "Fonts.scan", "Pdf.open"];
  const stack = ["!java.lang.Thread.sleep", ...inner.map((name) => `io.quill.${name}`), LOAD, `${OWN}.Home.show`];
  const { summary, root } = await anrOf(main(stack, { state: "Sleeping" }));
  expect(summary).toContain("(Retry.lambda$supply$0 via Pdf.open");
  expect(root.telling.join()).toContain("Fonts.scan");
});

describe("frames that R8 has renamed", () => {
  const under = (...outer) => main([...LATCH, "b3.z.I", ...outer]);

  test("are of the SDK whose readable frame calls them", async () => {
    const incident = await anrOf(under("b3.z.M", "io.quill.InitProvider.onCreate"));
    expect(incident.summary).toContain("in the library io.quill (InitProvider.onCreate)");
    expect(stepsOf(incident)).not.toContain("z.I off main");
  });

  test.each([
    ["a listener's method", "c4.a.onLoaded", "io.quill.Loader.finish"],
    ["a tool's callback", "c4.a.b", "io.reactivex.Observable.subscribe"],
  ])("are the app's above %s", async (_, ...outer) =>
    expect(stepsOf(await anrOf(under(...outer)))).toMatch(/^Move this wait off main; it happens in b3\.z\.I/),
  );

  test("on a worker are of the SDK that has main waiting in the same class", async () => {
    const tracker = lock(0x74, "r8.n");
    const incident = await anrOf(
      main(["r8.n.J", wants(tracker, 7), "io.quill.Observer.onStop"]),
      worker("pool-1", 7, [...READS, "k8.c.a", "r8.n.K", holds(tracker)]),
    );
    expect(incident.summary).toContain("in what is likely the library io.quill");
    expect(stepsOf(incident)).toMatch(/is taken inside io\.quill/);
  });
});

test("a lock that is held across a library's wait, and wanted by another thread, comes first", async () => {
  const session = lock(0x75, `${OWN}.Session`);
  const incident = await anrOf(
    main([...LATCH, "io.quill.Peer.close", `${OWN}.Session.end`, holds(session)]),
    worker("signaling", 7, [`${OWN}.Session.onState`, wants(session, 1)]),
  );
  expect(incident.summary).toContain("This may be a deadlock");
  expect(incident.nextSteps[0]).toMatch(
    /^Do not hold Session <\w+> during the call of Peer\.close; .* signaling needs it/,
  );
});

test("an SDK's own binder call gets no tip that is meant for its caller", async () => {
  const stack = [...calls("android.net.IConnectivityManager", "getActiveNetworkInfo"), "io.quill.Ads.refresh"];
  expect(stepsOf(await anrOf(main(stack)))).toMatch(/^This call is inside io\.quill/);
});

test.each([
  ["!java.util.zip.Deflater.deflateBytes", "compressing data"],
  ["!android.graphics.Bitmap.nativeCreate", "making a bitmap"],
  ["kotlin.reflect.jvm.internal.KClassImpl.getConstructors", "Kotlin's reflection"],
])("with no thread state, %s is work", async (top, words) => {
  const anr = anrFile([main([top, "io.quill.Sheet.write", LOAD])]).replace(/^ *\|.*\n| (?:Runnable|Native)$/gm, "");
  const { cause, summary } = await incidentOf({ anr });
  expect([cause, summary]).toEqual(["handler-overload", expect.stringContaining(words)]);
});

test("a call that is made for its effect has nothing to keep for the views", async () =>
  expect(stepsOf(await anrOf(main(["io.quill.Events.recordEvent", `${OWN}.Rows.onBindViewHolder`], RUNNING)))).toBe(
    "Move the call of Events.recordEvent in Rows.onBindViewHolder off main.",
  ));

test("the reader is not sent to find a thread that the report has named", async () => {
  const task = worker("loader", 7, [...READS, `${OWN}.Tiles.fetch`]);
  const { summary, nextSteps } = await anrOf(main([...LATCH, LOAD]), task);
  expect(summary).toContain("likely loader");
  expect(nextSteps.join()).not.toContain("Find what should end");
});

test("a call of an engine is not said to be bound to main", async () =>
  expect(stepsOf(await anrOf(main([...LATCH, "com.mapbox.maps.Clusters.clear", LOAD])))).toMatch(
    /^Move the call of Clusters\.clear in Tiles\.load off main, if Mapbox allows that/,
  ));

test.each([
  ["a row", [...calls("android.net.IConnectivityManager", "getActiveNetworkInfo")]],
  ["a library's call", [...LATCH, "com.android.billingclient.api.BillingClientImpl.startConnection"]],
])("with no app named, the advice of %s allows for an SDK", async (_, top) => {
  const anr = anrFile([thread("main", 1, [...top, "io.quill.shop.Store.refresh", ...MESSAGE.slice(1)])]).replace(
    /^Cmd line.*\n/m,
    "",
  );
  const { summary, nextSteps } = await incidentOf({ anr });
  expect(summary).toContain("io.quill.shop");
  expect(nextSteps).toContainEqual(expect.stringMatching(/If io\.quill\.shop is a library's package/));
});

test("an SDK's preferences file is not the app's to shrink, and the SDK's own start is named", async () => {
  const awaits = ["!java.lang.Object.wait", "android.app.SharedPreferencesImpl.awaitLoadedLocked"];
  const incident = await anrOf(
    main([...awaits, "io.quill.Prefs.open", "io.quill.Referrer.onReceive"], { state: "Waiting" }),
    worker("SharedPreferencesImpl-load", 8, [...READS, "android.app.SharedPreferencesImpl.loadFromDisk"]),
  );
  expect(incident.summary).toContain("a broadcast (Referrer.onReceive)");
  expect(incident.nextSteps).toEqual([expect.stringMatching(/^This wait is inside io\.quill/)]);
});

test("a call through renamed frames is not said to be direct", async () => {
  const stack = ["org.bouncycastle.Salsa.core", "org.bouncycastle.SCrypt.generate", "xk.q.f", LOAD];
  const incident = await anrOf(main(stack, RUNNING));
  expect(incident.summary).toContain("reached from Tiles.load");
  expect(incident.summary).toContain("deriving a key");
  expect(incident.nextSteps[0]).toBe("Move the call in Tiles.load that leads to SCrypt.generate off main.");
});

test("a mapping is asked for where only the waiter's frames are renamed", async () => {
  const guard = lock(0x76);
  const incident = await anrOf(
    main(["pj.e.m", wants(guard, 7), LOAD]),
    worker("io", 7, [...READS, LOAD, holds(guard)]),
  );
  expect(stepsOf(incident)).toContain("--mapping");
});

test.each([
  [6, true],
  [4, false],
])("a method that is on the stack %i times", async (depth, isTold) => {
  const { summary } = await anrOf(main(Array(depth).fill(`${OWN}.Tree.walk`), RUNNING));
  expect(summary.includes(`Tree.walk recurses, at least ${depth} deep`)).toBe(isTold);
});

describe("more threads that could end a wait", () => {
  test("one that is joined, though it rests", async () => {
    const lib = `#/data/app/${OWN}-1/lib/arm64/libquill.so`;
    const joins = ["#/system/lib64/libc.so pthread_join", `${lib} Preview::stop`, "!io.quill.Lens.nativeStop", LOAD];
    const rests = thread("preview", 7, ["#/system/lib64/libc.so pthread_cond_wait", `${lib} Preview::loop`]);
    expect((await anrOf(main(joins), rests)).summary).toContain("likely preview");
  });

  test("one that runs an Rx source, in renamed code", async () => {
    const source = worker("io-1", 7, [...READS, "m8.h.call", "io.reactivex.Single.a"]);
    expect((await anrOf(main([...LATCH, "xb.e.a", "io.reactivex.Single.d", LOAD]), source)).summary).toContain(
      "may be io-1",
    );
  });
});

test("a yield is a wait, and no native code", async () => {
  const { cause, summary } = await anrOf(main(["!java.lang.Thread.yield", "io.quill.Client.close", LOAD]));
  expect([cause, summary]).toEqual(["blocking-wait", expect.stringContaining("busy-waiting")]);
});

test("a search of a list is its user's work, and a view's callback cannot leave main", async () => {
  const search = ["org.inkwell.Day.equals", "java.util.ArrayList.indexOf", "java.util.ArrayList.contains"];
  const incident = await anrOf(
    main([...search, `${OWN}.Shifts.matches`, "io.quill.MonthView.decorate", LOAD], RUNNING),
  );
  expect(incident.summary).toMatch(/ArrayList\.contains \(called from Shifts\.matches\).* searching a list/);
  expect(incident.nextSteps[0]).toMatch(/^Do less in Shifts\.matches/);
});

test("Play Billing's published names ask for no mapping", async () =>
  expect(stepsOf(await anrOf(main([...READS, LOAD, "com.android.billingclient.api.zzn.onReceive"])))).not.toContain(
    "--mapping",
  ));

test.each([
  ["io.quill.shop", false],
  ["org.demo.atlas", true],
])("where only the reason names the app, as %s, a doubt about io.quill.shop is %s", async (app, isDoubted) => {
  const stuck = thread("main", 1, [...READS, "io.quill.shop.Store.refresh", ...MESSAGE.slice(1)]);
  const anr = anrFile([stuck], { reason: `executing service ${app}/.Sync` }).replace(/^Cmd line.*\n/m, "");
  expect(stepsOf(await incidentOf({ anr })).includes("library's package")).toBe(isDoubted);
});

test.each([
  [["#/system/lib64/libc.so recvfrom", "!libcore.io.Linux.getifaddrs"], "native-wait", "list of network interfaces"],
  [["!sun.nio.ch.FileChannelImpl.transferTo0"], "disk-io", "copying a file"],
  [["com.squareup.moshi.JsonUtf8Reader.peek", "io.quill.Cache.load"], "handler-overload", "JSON"],
])("%j is %s", async (top, cause, words) =>
  expect(await anrOf(main([...top, LOAD]))).toMatchObject({ cause, summary: expect.stringContaining(words) }),
);

test("a thread that has only come to make the same call is no sign of a deadlock", async () => {
  const guard = lock(0x77);
  const queued = worker("tasks", 7, ["io.quill.Ids.get", wants(guard, 1)]);
  expect((await anrOf(main([...LATCH, "io.quill.Ids.get", holds(guard), LOAD]), queued)).summary).not.toContain(
    "deadlock",
  );
});

test("an SDK is not doubted to be one where the dump shows the app's own code", async () => {
  const stuck = main([...READS, "io.quill.Log.flush"]);
  expect(stepsOf(await anrOf(stuck))).toContain("after all");
  expect(stepsOf(await anrOf(stuck, worker("w", 7, [...PARK, LOAD])))).not.toContain("after all");
});
