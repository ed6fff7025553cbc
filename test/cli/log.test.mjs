// All inputs are constructed.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { APP } from "../support/apps.mjs";
import { folderWith, hangdog } from "../support/cli.mjs";
import { anrFiles, byMain, FAN_STALL, filler, logs } from "../support/leads.mjs";
import { leadsOf } from "../support/leads-found.mjs";
import { anrRecords, logText } from "../support/logs.mjs";

const FILES = {
  ...anrFiles([
    logs(-200, "I", "Weather", "early"),
    logs(-3, "I", "Weather", "sunny \x1b]0;x\x07"),
    logs(90, "I", "Weather", "late"),
  ]),
  main: logText([FAN_STALL, byMain(-2, "D", "Atlas", "tick")]),
};
const viewOf = (folder, ...flags) => JSON.parse(hangdog(["log", folder, "--format", "json", ...flags]).stdout);
const messages = ({ lines }) => lines.map(({ message }) => message.split(/[ ,]/)[0]);

test("log merges all logs of the span by time, and marks the chain's lines", () => {
  const view = viewOf(folderWith(FILES));
  expect(view).toMatchObject({ logVersion: 1, incident: 0, fromMs: -15_001, toMs: 30_000, notes: [] });
  expect(view.lines.slice(0, 4).map(({ tag, atMs, mark, about }) => [tag, atMs, mark, about])).toEqual([
    ["AcmeFanctlHal", -6000, "quoted", "IFanctl"],
    ["Weather", -3000, null, null],
    ["Atlas", -2000, "chain", "main"],
    ["am_anr", 0, "quoted", APP.name],
  ]);
  expect(view.lines[0]).toMatchObject({ line: 1, time: "2025-03-14T09:25:54.000", text: FILES.main.split("\n")[0] });
});

test("the span can be widened, and kept to the chain", () => {
  const folder = folderWith(FILES);
  const wide = messages(viewOf(folder, "--before", "5m", "--after", "100"));
  expect([wide[0], wide.at(-1)]).toEqual(["early", "late"]);
  expect(messages(viewOf(folder, "--chain")).slice(0, 2)).toEqual(["mailbox", "tick"]);
  expect(hangdog(["log", folder, "--before", "soon"]).stderr).toContain("--before takes a time");
});

test("it takes the most important incident unless told, reads standard input, and shows a copied line once", () => {
  const repeated = [100, 200].flatMap((at, index) => anrRecords(at, { name: "org.demo.often", pid: 6100 + index }));
  const input = logText([...anrRecords(0, APP), ...repeated]);
  const run = (...flags) => hangdog(["log", "-", ...flags], { input });
  expect(run().stdout).toMatch(/^ANR in org\.demo\.often/);
  expect(run("--incident", "1").stdout).toMatch(/^ANR in org\.demo\.atlas.*\n.*\n +Incident 1 of 3/);
  expect(run("--incident", "4")).toMatchObject({
    status: 2,
    stderr: "hangdog: --incident 4: the input has 3 incidents\n",
  });
  expect(messages(viewOf(folderWith({ ...FILES, copy: FILES.main }))).filter((word) => word === "tick")).toHaveLength(
    1,
  );
});

test("a file that is called log stays an input, and the command has another name", () => {
  const cwd = folderWith(FILES);
  const { stdout, stderr } = hangdog(["log", "anr", "--format", "json"], { cwd });
  expect(JSON.parse(stdout).sources.map(({ file }) => file)).toEqual(["anr", "log"]);
  expect(stderr).toContain("write hangdog show-log");
  for (const options of [{ cwd }, {}])
    expect(hangdog(["show-log", join(cwd, "log")], options).stdout).toMatch(/^ANR in .*\nLog /);
});

test("so does one that is called page", () => {
  const cwd = folderWith({ page: FILES.anr });
  expect(hangdog(["page"], { cwd })).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringMatching(/^ANR in /),
  });
  expect(hangdog(["write-page", "-o", "out.html"], { cwd }).status).toBe(0);
});

test("with no incident it says so", () => {
  const { status, stderr } = hangdog(["log", "-"], { input: FILES.main });
  expect([status, stderr]).toEqual([2, expect.stringContaining("no incident was found")]);
});

test("its output is inert, can be written again, and is not read back as a log", () => {
  const folder = folderWith(FILES);
  const before = hangdog([folder, "--format", "json"]).stdout;
  for (const name of ["span.txt", "span.json", "span.txt", "span.json"])
    expect(hangdog(["log", folder, "-o", join(folder, name)]).status).toBe(0);
  const text = readFileSync(join(folder, "span.txt"), "utf8");
  expect(text).toMatch(/^> 1:1 +-6\.000 09:25:54\.000 +700 +700 E AcmeFanctlHal: mailbox 3/m);
  expect(text).not.toMatch(/[^\n -~]/);
  expect(JSON.parse(hangdog([folder, "--format", "json"]).stdout).sources).toEqual(JSON.parse(before).sources);
});

test("the HTML report has the same view, bounded, with its marked lines kept and its text escaped", () => {
  const main = logText([...filler(4000, -14, 25), FAN_STALL, byMain(24, "D", "Atlas", "tick <script>")]);
  const page = hangdog([folderWith({ ...FILES, main }), "--format", "html"]).stdout;
  const rows = /<pre class="log".*?<\/pre>/s.exec(page)[0].match(/<span.*?<\/span>/g);
  expect(rows).toHaveLength(1500);
  expect(rows).toContainEqual(expect.stringMatching(/class="chain".*tick &lt;script&gt;/));
  expect(rows).toContainEqual(expect.stringMatching(/class="quoted".*mailbox 3/));
  expect(page).toContain("hangdog log --incident 1");
});

test.each(["threadtime", "long"])("capture keeps and redacts a lead, in the format %s", (format) => {
  const stall = { ...FAN_STALL, message: "no response for jo.smith@corp.test" };
  const folder = folderWith({
    "in/anr": FILES.anr,
    "in/log": logText([stall, ...filler(3, -5, 0), ...anrRecords(0, APP)], format),
  });
  expect(hangdog(["capture", join(folder, "in"), "-o", join(folder, "out")]).status).toBe(0);
  const [incident] = JSON.parse(hangdog([join(folder, "out/input"), "--format", "json"]).stdout).incidents;
  expect(leadsOf(incident)).toMatchObject([
    { text: expect.stringMatching(/no response for user1@example\.com$/), says: expect.stringContaining("6 s before") },
  ]);
  expect(readFileSync(join(folder, "out/input/log"), "utf8")).not.toContain("tile");
});
