// An all-clear has to be earned. All input here is constructed.

import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { HangdogError } from "../../src/index.ts";
import { renderMarkdown } from "../../src/render/markdown.ts";
import { styleFor } from "../../src/render/terminal.ts";
import { renderText } from "../../src/render/text.ts";
import { gapsIn, hangsIn } from "../../src/report/gaps.ts";
import { REPORT_FORMAT } from "../../src/stored/saved-report.ts";
import { reportOf } from "../support/analysis.mjs";
import { folderWith, hangdog } from "../support/cli.mjs";
import { IDLE, javaDump, thread } from "../support/dumps.mjs";
import { anrRecords, bugreport, logText, record, zip } from "../support/logs.mjs";
import { deadlock } from "../support/stories.mjs";

const { log, final } = deadlock();
const quiet = (length, from = 0) => Array.from({ length }, (_, at) => record(from + at, "Wifi", "scan done"));
const healthy = logText(quiet(5));
const idle = javaDump({ pid: 900, name: "com.example.idle" }, [thread("main", 1, IDLE)]);
const whole = bugreport({ "SYSTEM LOG": healthy, "VM TRACES JUST NOW": idle, "MEMORY INFO": "MemFree: 1 kB" });
const gapsOf = async (files) => gapsIn(await reportOf(files)).map(({ message }) => message);
const textOf = (report) => renderText(report, styleFor(false));

/** The lengths at which a cut file gets an all-clear. */
async function silentCuts(name, data, lengths) {
  const silent = [];
  for (const length of lengths) {
    const report = await reportOf({ [name]: Buffer.from(data).subarray(0, length) }).catch((error) => {
      if (!(error instanceof HangdogError)) throw error;
    });
    if (report && hangsIn(report).length + gapsIn(report).length === 0) silent.push(length);
  }
  return silent;
}
const every = (step, from, to) => Array.from({ length: Math.ceil((to - from) / step) }, (_, at) => from + at * step);

describe("a bugreport", () => {
  const lastSection = "------ SYSTEM LOG (logcat -T 09:00) ------\n";
  const android2 = `${whole.slice(0, whole.indexOf("Build f"))}------ SYSTEM LOG ------\n${healthy}[logcat: 0.1s elapsed]\n------ DUMPSYS (dumpsys) ------\nDUMP OF SERVICE alarm:\n  none\n`;

  test.each([
    ["as dumpstate writes it", whole],
    [
      "with sections after its closing line",
      `${whole}${lastSection}${healthy}------ 9s was the duration of 'DUMPSTATE' ------\n`,
    ],
    ["whose last section has no footer", whole.replace(/^.*duration of 'MEMORY INFO'.*\n/m, "")],
    ["of Android 2", `${android2}[dumpsys: 11.2s elapsed]\n\n`],
    ["that is quoted", whole.replace(/^/gm, "> ")],
    ["of which one section was copied", `------ SYSTEM LOG ------\n${healthy}`],
  ])("%s passes in silence", async (_, text) => {
    expect(await reportOf({ text })).toMatchObject({ incidents: [], warnings: [] });
  });

  test.each([
    ["in a section after its closing line", `${whole}${lastSection}${healthy}`, /last section/],
    ["before the next one", whole.slice(0, whole.indexOf("MemFree")) + whole, /no closing line/],
    ["of Android 2, in dumpsys", android2, /no closing line/],
    ["at its start", whole.slice(whole.indexOf("------ VM")), /start of this bugreport/],
  ])("cut %s does not", async (_, text, why) => {
    expect(await gapsOf({ text })).toEqual([expect.stringMatching(why)]);
  });

  test("gets no all-clear wherever it is cut, plain or packed", async () => {
    expect(await silentCuts("text", whole, every(11, 1, whole.indexOf("== dumpstate: done")))).toEqual([]);
    for (const packed of [await zip({ "bugreport-a.txt": whole }), gzipSync(whole)])
      expect(await silentCuts("packed", packed, every(23, 1, packed.length))).toEqual([]);
  });
});

test("a dump gets no all-clear wherever it is cut", async () => {
  expect(await silentCuts("dump", idle, every(7, 1, idle.indexOf("----- end")))).toEqual([]);
  const headless = idle.slice(idle.indexOf("Cmd line"));
  expect(await silentCuts("dump", headless, every(7, 1, headless.indexOf('"main"')))).toEqual([]);
  expect(await gapsOf({ dump: headless.slice(0, headless.indexOf("----- end")) })).toEqual([]);
});

describe("a file with nothing in it", () => {
  const contents = ["", Buffer.alloc(4096), Buffer.alloc(4096, 1), gzipSync("")];

  test.each([
    "anr_2025-03-14-09-27-02-200",
    "FS/data/anr/anr_2025-03-14-09-27-02-200",
    "traces.txt",
    "system_server_watchdog@1741940834000.lost",
    "data_app_anr@1741940834000.txt.gz",
    "bugreport-heron-2025-03-14.txt",
  ])("is a loss if it is named %s", async (name) => {
    for (const content of contents) {
      const loss = [expect.stringMatching(/^named as/)];
      expect(await gapsOf({ healthy, [name]: content })).toEqual(loss);
      expect(await gapsOf({ archive: await zip({ healthy, [name]: content }) })).toEqual(loss);
    }
  });

  test.each(["notes.txt", "anr_screen.png", "anr_2025-03-14-09-27-02-200_pre", "data_app_crash@1741940834000.lost"])(
    "is none if it is named %s",
    async (name) => {
      for (const content of contents) expect(await gapsOf({ healthy, [name]: content })).toEqual([]);
    },
  );
});

describe("the rest of a logged block", () => {
  const logged = (tag, level, ...messages) =>
    messages.map((message) => `03-14 09:27:09.000  1200  1205 ${level} ${tag}: ${message}\n`).join("");
  const frame = "    at com.android.server.Oven.heat(Oven.java:12)";
  const isDoubted = async (text) => (await gapsOf({ text })).length > 0;

  test.each([
    ["Watchdog", "W", frame],
    ["ActivityManager", "E", "Reason: a vendor's own"],
    ["ActivityManager", "E", "Parent: com.example/.Home"],
    ["ActivityManager", "E", "  12% 300/logd: 4% user + 8% kernel"],
    ["ActivityManager", "E", "99% TOTAL: 90% user + 9% kernel"],
    ["am_anr", "I", "[0"],
  ])("%s %s %j forbids an all-clear", async (tag, level, message) => {
    expect(await isDoubted(logged(tag, level, message) + healthy)).toBe(true);
  });

  test("is seen far down a log", async () => {
    expect(await isDoubted(logText(quiet(300)) + logged("ActivityManager", "E", "Load: 9.1 / 8.0 / 4.2"))).toBe(true);
  });

  test("is not an exception's frames, or another writer's figures", async () => {
    expect(await isDoubted(logged("Watchdog", "W", "java.lang.InterruptedException", frame, frame))).toBe(false);
    expect(await isDoubted(logged("ActivityManager", "I", "Load: 9.1 / 8.0 / 4.2"))).toBe(false);
  });

  test("is accounted for by an ANR of its time, and not by one of another hour", async () => {
    const rest = logText([{ ...record(0, "ActivityManager", "Load: 9.1 / 8.0 / 4.2"), level: "E" }]);
    const withAnrAt = (at) => isDoubted(rest + logText(anrRecords(at, { name: "com.example", pid: 4100 })));
    expect([await withAnrAt(20), await withAnrAt(3600)]).toEqual([false, true]);
  });
});

describe("the text, the gate, triage and check agree", () => {
  const listing = "2025-03-14 09:20:00 system_server_watchdog (text, 250 bytes)\n";

  test.each([
    ["a whole bugreport", whole, true],
    ["a cut bugreport", whole.slice(0, whole.indexOf("MemFree")), false],
    ["a cut dump", idle.slice(0, idle.indexOf("DALVIK")), false],
    ["the Watchdog's panic", "[ 5069.200000] Fatal reset to escape the system_server crashing loop\n", false],
    ["a hang that is only listed", healthy + listing, false],
  ])("on %s", (_, text, isClear) => {
    const cwd = folderWith({ "case/input/text": text, "case/verdict.json": '{"verdictVersion":1,"incidents":[]}' });
    const run = (line) => hangdog(line.split(" "), { cwd });
    const { status, stdout } = run("case/input --fail-on unreadable");
    run("case/input -o saved.json");
    const triaged = run("triage case/input saved.json --fail-on unreadable --format json -j 1");
    expect({
      text: stdout.includes("Nothing hung"),
      replay: run("replay case/input").stdout.includes("has no Watchdog event"),
      gate: status,
      triage: [triaged.status, JSON.parse(triaged.stdout).captures.healthy],
      check: run("check case").status,
    }).toEqual({
      text: isClear,
      replay: isClear,
      gate: isClear ? 0 : 1,
      triage: isClear ? [0, 2] : [1, 0],
      check: isClear ? 0 : 2,
    });
  });

  test("a warning of an unknown kind, or saved with unknown words, is not harmless", async () => {
    const report = await reportOf({ healthy });
    const warning = { file: "a", line: null, message: "input/output error" };
    expect(gapsIn({ ...report, warnings: [{ ...warning, kind: "novel" }] })).toHaveLength(1);
    const saved = (message) => REPORT_FORMAT.schema.parse({ ...report, warnings: [{ ...warning, message }] });
    expect([warning.message, "the file is empty"].map((message) => gapsIn(saved(message)).length)).toEqual([1, 0]);
  });
});

describe("hangs in the device's own history", () => {
  const exits = [
    "ACTIVITY MANAGER PROCESS EXIT INFO (dumpsys activity exit-info)",
    "        ApplicationExitInfo #0:",
    "          timestamp=2025-03-02 10:05:00.100 pid=7300 realUid=10200 user=0",
    "          process=com.example.old reason=6 (ANR) subreason=0 (UNKNOWN) status=0\n",
  ].join("\n");

  test("are named beside a hang that was read, and raise no doubt, even in an older saved report", async () => {
    const report = await reportOf({ log, final, exits });
    for (const text of [textOf(report), renderMarkdown(report)]) {
      expect(text).toMatch(/recorded other hangs too[\s\S]*com\.example\.old/);
      expect(text).not.toContain("could not read");
    }
    const older = REPORT_FORMAT.schema.parse({ ...report, warnings: report.warnings.map(({ list, ...rest }) => rest) });
    expect([gapsIn(report), gapsIn(older)]).toEqual([[], []]);
  });

  test("forbid an all-clear where no hang was read", async () => {
    const report = bugreport({ "SYSTEM LOG": healthy, "DUMPSYS (dumpsys)": `DUMP OF SERVICE activity:\n${exits}` });
    expect(await gapsOf({ report })).toEqual([expect.stringContaining("com.example.old")]);
  });
});

test("a cut dump of a hang is called that, and not another hang", async () => {
  const text = textOf(await reportOf({ log, final: final.slice(0, final.indexOf("----- end")) }));
  expect(text).toMatch(/The input is not whole\.\n.*cut short/);
});

test("a warning that repeats is said once", () => {
  const names = [1, 2, 3].map((day) => [`in/anr_2025-03-0${day}-09-27-02-200`, ""]);
  const { stdout, stderr } = hangdog(["in"], { cwd: folderWith({ "in/log": log, ...Object.fromEntries(names) }) });
  for (const text of [stdout, stderr])
    expect(text.replace(/\s+/g, " ").match(/is empty.{0,23}/g)).toEqual(["is empty (and in 2 more places)"]);
});

test.each([
  ...["txt", "md", "html", "dot", "json"].map((type) => `dump -o in/r.${type}`),
  ...["txt", "md", "csv", "json"].map((type) => `triage dump -o in/r.${type}`),
  "replay dump -o in/r.txt",
])("a log below the result of hangdog %s is read at its own lines, and is not replaced", (line) => {
  const cwd = folderWith({ dump: final, "in/healthy": healthy });
  const path = join(cwd, line.split(" ").at(-1));
  hangdog(line.split(" "), { cwd });
  appendFileSync(path, log);
  const both = readFileSync(path, "utf8");
  const [{ timeline }] = JSON.parse(hangdog(["in", "--format", "json"], { cwd }).stdout).incidents;
  expect(both.split("\n")[timeline.find(({ kind }) => kind === "kill").line - 1]).toContain("WATCHDOG KILLING");
  expect([hangdog(line.split(" "), { cwd }).status, readFileSync(path, "utf8")]).toEqual([2, both]);
});

test("a log between two reports, or inside one, is read, and two reports alone are not", async () => {
  const report = renderMarkdown(await reportOf({ final }));
  const killsIn = async (text) =>
    (await reportOf({ healthy, text })).incidents.filter(({ kind }) => kind === "watchdog");
  expect(await killsIn(report + log + report)).toHaveLength(1);
  expect(await killsIn(report.replace("### Chain\n", (title) => title + log))).toHaveLength(1);
  expect(await reportOf({ healthy, text: report + report })).toMatchObject({ incidents: [], sources: [{}] });
});

test.each([
  ["a crash's stack", "java.lang.NullPointerException\n\tat com.example.Cart.save(Cart.java:1)\n"],
  ["a stack far down", `${"a note\n".repeat(5000)}  #00 pc 0004df5c  /system/lib64/libc.so\n`],
  ["the mark of a hang", "the console said WATCHDOG KILLING and went dark\n"],
])("-o keeps a file that holds %s", (_, text) => {
  const cwd = folderWith({ log });
  writeFileSync(join(cwd, "kept.txt"), text);
  expect(hangdog(["log", "-o", "kept.txt"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("from a device"),
  });
  expect(readFileSync(join(cwd, "kept.txt"), "utf8")).toBe(text);
});

test("--fail-on snapshot matches a hang in a loose dump, as in the first release, and no declared one", () => {
  const app = javaDump({ pid: 4100, name: "com.example" }, [thread("main", 1, ["!java.lang.Thread.sleep", "a.B.c"])]);
  const name = "anr_2025-03-14-09-27-02-200";
  const cwd = folderWith({
    [`named/${name}`]: app,
    "untimed/paste": `${log.match(/W Watchdog: \*\*\* WATCHDOG.*/)[0]}\n${final.slice(final.indexOf('"'))}`,
    [`subject/${name}`]: `Subject: executing service com.example/.Sync\n\n${app}`,
    [`logged/${name}`]: app,
    "logged/log": logText(anrRecords(0, { name: "com.example", pid: 4100 })),
    [`packed/FS/data/anr/${name}`]: app,
  });
  const statuses = ["named", "untimed", "subject", "logged", "packed"].map(
    (folder) => hangdog([folder, "--fail-on", "snapshot"], { cwd }).status,
  );
  expect(statuses).toEqual([1, 1, 0, 0, 0]);
});

test("the page of a system_server that only crashed is headed by the crash", () => {
  const lines = ["*** FATAL EXCEPTION IN SYSTEM PROCESS: main", "java.lang.IllegalStateException: no till"];
  const input = logText(lines.map((line) => record(0, "AndroidRuntime", line, { level: "E" })));
  expect(hangdog(["-", "--format", "html"], { input }).stdout).toMatch(/card verdict"><h2>system_server crashed/);
});
