// Real libraries, built by clang and lld. The dumps around their addresses are constructed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { nameFiles } from "../../src/names/excerpt.ts";
import { givenNames } from "../../src/names/given-names.ts";
import { loadCapture } from "../../src/passes/load-capture.ts";
import { incidentOf, inputsOf, reportOf } from "../support/analysis.mjs";
import { CLI, folderWith } from "../support/cli.mjs";
import { zip } from "../support/logs.mjs";
import { stuckInNative } from "../support/names.mjs";
import { describeWith, run } from "../support/names-tools.mjs";

const SOURCE = `extern "C" int read(int, void*, unsigned long);
namespace till {
template <class T> struct Port {
  __attribute__((always_inline)) T next(int fd) { T value; read(fd, &value, sizeof value);
    return value; }
};
struct Scanner { int await(int fd, const char* label); };
int Scanner::await(int fd, const char* label) {
  return Port<int>().next(fd) + *label + PADDING;
}
}`;
const APP_FOLDER = "/data/app/~~Qx1==/org.kiosk.till-Zy2==";
const NAMED = [
  "#01 till::Port::next (libscan.so, scan.cc:4) [inlined]",
  "#01 till::Scanner::await (libscan.so, scan.cc:9)",
];

describeWith(["clang", "ld.lld", "llvm-symbolizer", "llvm-objdump", "llvm-readelf"], "real libraries", () => {
  let work;
  let [arm64, rebuilt, arm32, stripped] = [];

  function build(name, target, ...flags) {
    const options = [
      "-shared",
      "-nostdlib",
      "-fPIC",
      "-fuse-ld=lld",
      "-fvisibility=hidden",
      "-fno-exceptions",
      "-g",
      "-O1",
    ];
    const exported = "-Wl,--build-id=sha1,--no-gc-sections";
    run(work, "clang", `--target=${target}`, ...options, exported, ...flags, "scan.cc", "-o", name);
    return {
      data: readFileSync(join(work, name)),
      id: /Build ID: (\w+)/.exec(run(work, "llvm-readelf", "-n", name))[1],
      pc: /^ *(\w+):.*\tblx?\t/m.exec(run(work, "llvm-objdump", "-d", `--triple=${target}`, name))[1].padStart(8, "0"),
    };
  }

  beforeAll(() => {
    work = mkdtempSync(join(tmpdir(), "hangdog-test-"));
    writeFileSync(join(work, "scan.cc"), SOURCE);
    arm64 = build("a.so", "aarch64-linux-android21", "-DPADDING=0");
    rebuilt = build("b.so", "aarch64-linux-android21", "-DPADDING=7");
    arm32 = build("c.so", "armv7a-linux-androideabi21", "-DPADDING=0");
    stripped = build("d.so", "aarch64-linux-android21", "-DPADDING=0", "-s", `-Wl,--build-id=0x${arm64.id}`);
  });
  afterAll(() => rmSync(work, { recursive: true, force: true }));
  afterEach(() => vi.unstubAllEnvs());

  const frameIn = ({ pc, id }, path = `${APP_FOLDER}/lib/arm64/libscan.so`, symbol = "???") =>
    `#01 pc ${pc}  ${path} (${symbol})${id ? ` (BuildId: ${id})` : ""}`;

  async function symbolized(frame, files, options = {}) {
    const folder = folderWith(files);
    const { incidents, warnings } = await reportOf({ anr: stuckInNative([frame]) }, { symbols: folder, ...options });
    const native = incidents[0].chain[0].lines.filter(({ kind, symbol }) => kind === "native" && symbol !== "");
    return {
      frames: native.map(({ brief }) => brief),
      warnings: warnings.map(({ message }) => message),
      incident: incidents[0],
    };
  }
  const named = (...warnings) => ({ frames: NAMED, warnings: warnings.map((each) => expect.stringMatching(each)) });
  const unnamed = (...warnings) => ({ ...named(...warnings), frames: [] });

  test("a build id finds the library under any name, and gives inlined frames, files and lines", async () => {
    const frame = frameIn(arm64);
    const result = await symbolized(frame, { "old/libscan.so": rebuilt.data, "it's a/build 2/scan.debug": arm64.data });
    expect(result).toMatchObject(named());
    expect(result.incident.evidence.map(({ text }) => text)).toContain(`  native: ${frame}`);
  });

  test("and one that was loaded from inside an APK, of 32 bits too", async () => {
    const files = { "arm64-v8a/libscan.so": arm64.data, "armeabi-v7a/libscan.so": arm32.data };
    for (const library of [arm64, arm32])
      expect(await symbolized(frameIn(library, `${APP_FOLDER}/base.apk (offset 4000)`), files)).toMatchObject(named());
  });

  test("libraries are found in a zip of symbols", async () => {
    const symbols = await zip({ "arm64-v8a/libscan.so.dbg": arm64.data });
    expect(await symbolized(frameIn(arm64), { "native-debug-symbols.zip": symbols })).toMatchObject(named());
  });

  test("a stripped copy gives way to the unstripped one, and alone it is warned of", async () => {
    expect(
      await symbolized(frameIn(arm64), { "a/libscan.so": stripped.data, "b/libscan.so": arm64.data }),
    ).toMatchObject(named());
    expect(await symbolized(frameIn(arm64), { "libscan.so": stripped.data })).toMatchObject(unnamed(/stripped/));
  });

  test("a frame with an id is never matched by path", async () => {
    expect(await symbolized(frameIn(arm64), { "lib/arm64/libscan.so": rebuilt.data })).toMatchObject(unnamed(arm64.id));
  });

  test("with no id it is matched by path, with a warning: by the longest ending, and by the ABI", async () => {
    const tree = {
      "system/lib64/libscan.so": "\x7fELF",
      "vendor/lib64/libscan.so": arm64.data,
      "odm/lib64/libscan.so": rebuilt.data,
    };
    expect(await symbolized(frameIn({ pc: arm64.pc }, "/vendor/lib64/libscan.so"), tree)).toMatchObject(
      named(/by path.*vendor\/lib64/),
    );
    const app = { "arm64-v8a/libscan.so": arm64.data, "armeabi-v7a/libscan.so": arm32.data };
    expect(await symbolized(frameIn({ pc: arm64.pc }), app)).toMatchObject(named(/by path.*arm64-v8a/));
    expect(await symbolized(frameIn({ pc: arm64.pc }, "libscan.so"), app)).toMatchObject(unnamed(/several files/));
  });

  test.each(["libscan.sym.so", "libscan.dbg.so"])("and under the name %s, as Unity ships it", async (name) => {
    expect(await symbolized(frameIn({ pc: arm64.pc }), { [`arm64-v8a/${name}`]: arm64.data })).toMatchObject(
      named(/by path/),
    );
  });

  test.each(["analyze", "triage"])("an interrupted %s ends it, and removes what was unpacked", async (command) => {
    const cwd = folderWith({
      anr: stuckInNative([frameIn(arm64)]),
      "symbols.zip": await zip({ "libscan.so": arm64.data }),
      // While it lives it holds the pipe open, and the pipe's end tells of its own.
      slow: "#!/bin/sh\ncat > /dev/null\nexec sleep 300 > alive\n",
    });
    const TMPDIR = folderWith();
    chmodSync(join(cwd, "slow"), 0o755);
    run(cwd, "mkfifo", "alive");
    const flags = ["--symbols", "symbols.zip", "--symbolizer", "./slow"];
    const child = spawn(process.execPath, [CLI, command, "anr", ...flags], { cwd, env: { ...process.env, TMPDIR } });
    const pipe = await open(join(cwd, "alive"));
    expect(readdirSync(TMPDIR)).toHaveLength(1);
    child.kill("SIGTERM");
    expect([await once(child, "exit"), readdirSync(TMPDIR)]).toEqual([[null, "SIGTERM"], []]);
    expect(await pipe.readFile("utf8")).toBe("");
    await pipe.close();
  });

  test("a match by path is dropped if the device printed another name there", async () => {
    const printing = (symbol) => symbolized(frameIn({ pc: arm64.pc }, undefined, symbol), { "libscan.so": arm64.data });
    expect(await printing("till::Scanner::await(int, char const*)+24")).toMatchObject(named(/by path/));
    expect((await printing("till::Drawer::open()+24")).warnings).toEqual([expect.stringMatching(/disagree/)]);
  });

  test("a log cannot name a file outside the folder", async () => {
    const outside = join(work, "a.so");
    for (const path of [outside, `${"../".repeat(9)}${outside}`, `--obj=${outside}`])
      expect(await symbolized(frameIn({ pc: arm64.pc }, path), { "libscan.so": arm64.data })).toMatchObject(
        unnamed(/no native frame/),
      );
  });

  test("the symbolizer runs once, with no arguments, and is told only our paths and hex addresses", async () => {
    const tools = folderWith({ spy: '#!/bin/sh\necho "run $#" >> "$0.log"\ntee -a "$0.log" | llvm-symbolizer\n' });
    chmodSync(join(tools, "spy"), 0o755);
    const symbols = folderWith({ "one.so": arm64.data, "two.so": arm32.data });
    const anr = stuckInNative([frameIn(arm64), frameIn(arm64), frameIn(arm32), frameIn({ ...arm64, pc: "--help" })]);
    await reportOf({ anr }, { symbols, symbolizer: join(tools, "spy") });
    expect(readFileSync(join(tools, "spy.log"), "utf8")).toBe(
      `run 0\n"${symbols}/one.so" 0x${arm64.pc}\n"${symbols}/two.so" 0x${arm32.pc}\n`,
    );
  });

  test("it is given no debuginfod setting, not even an empty one", async () => {
    const tools = folderWith({ spy: '#!/bin/sh\nenv > "$0.log"\ncat > /dev/null\n' });
    chmodSync(join(tools, "spy"), 0o755);
    vi.stubEnv("DEBUGINFOD_URLS", "http://localhost:1");
    await symbolized(frameIn(arm64), { "libscan.so": arm64.data }, { symbolizer: join(tools, "spy") });
    expect(
      readFileSync(join(tools, "spy.log"), "utf8")
        .split("\n")
        .filter((line) => /^(?:HOME|DEBUGINFOD_URLS)=/.test(line)),
    ).toEqual([expect.stringMatching(/^HOME=/)]);
  });

  test("it is found in an NDK; without it, or if it fails, the report says so and still names the hang", async () => {
    const real = run(work, "sh", "-c", "command -v llvm-symbolizer").trim();
    const home = folderWith({ broken: "#!/bin/sh\necho no licence >&2; exit 3\n" });
    chmodSync(join(home, "broken"), 0o755);
    const attempt = (options) => symbolized(frameIn(arm64), { "libscan.so": arm64.data }, options);
    expect(await attempt({ symbolizer: join(home, "broken") })).toMatchObject(unnamed(/no licence/));
    await expect(attempt({ symbolizer: join(home, "absent") })).rejects.toThrow(/absent: not a program/);
    for (const name of Object.keys(process.env).filter((each) => /^(?:ANDROID_|PATH$)/.test(each)))
      vi.stubEnv(name, "");
    vi.stubEnv("HOME", home);
    expect(await attempt()).toMatchObject(unnamed(/apt install llvm/));
    const bin = join(home, "Android/Sdk/ndk/27.1.1/toolchains/llvm/prebuilt/linux-x86_64/bin");
    mkdirSync(bin, { recursive: true });
    symlinkSync(real, join(bin, "llvm-symbolizer"));
    expect(await attempt()).toMatchObject(named());
  });

  test("what an incident folder keeps gives the same names with no library, and no folder of the build", async () => {
    const anr = stuckInNative([frameIn(arm64, `${APP_FOLDER}/base.apk (offset 4000)`)]);
    const capture = await loadCapture(
      inputsOf({ anr }),
      {},
      await givenNames({ symbols: folderWith({ "libscan.so": arm64.data }) }),
    );
    expect(nameFiles(capture, [{ file: "anr", first: 1, last: 2 }])).toEqual([]);
    const [{ text }] = nameFiles(capture, [{ file: "anr", first: 1, last: 99 }]);
    expect(text).not.toContain(work);
    const { chain } = await incidentOf({ anr, kept: text.replaceAll("\n", "\r\n") });
    expect(chain[0].lines.map(({ brief }) => brief).slice(0, 2)).toEqual(NAMED);
    await expect(reportOf({ anr, kept: text.slice(0, -3) })).rejects.toThrow(/kept:2: damaged/);
  });

  test("a library that is cut short costs only itself", async () => {
    const files = {
      "libscan.so": arm64.data,
      "cut.so": arm32.data.subarray(0, 700),
      "head.so": rebuilt.data.subarray(0, 70),
    };
    const { incidents } = await reportOf(
      { anr: stuckInNative([frameIn(arm32), frameIn(arm64)]) },
      { symbols: folderWith(files) },
    );
    expect(incidents[0].chain[0].lines.map(({ brief }) => brief).slice(1, 3)).toEqual(NAMED);
  });
});
