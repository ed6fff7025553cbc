// Opens the HTML reports in real Chromium: npm run test:browser. Set CHROMIUM if it is not on the PATH, and
// SCREENSHOTS to a folder to keep a picture of each page.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { logOfAnrs, logOfKills, manyThreads } from "../support/bulk.mjs";
import { launchChromium } from "../support/chromium.mjs";
import { calls, IDLE, javaDump, SLEEP, serves, thread } from "../support/dumps.mjs";
import { hostileDump } from "../support/hostile.mjs";
import { anrFiles, byMain, FAN_STALL, filler } from "../support/leads.mjs";
import { bugreport } from "../support/logs.mjs";
import { badDay } from "../support/story.mjs";

const browser = await launchChromium();
const folder = mkdtempSync(join(tmpdir(), "hangdog-browser-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function fileOf(text) {
  writeFileSync(join(folder, "input"), text);
  return join(folder, "input");
}

/** Opens a page, and fails the test if it logs an error or asks for anything but itself. */
function pageTest(name, args, run, options = {}) {
  test(name, async () => {
    const path = join(folder, `${name.replace(/\W+/g, "-")}.html`);
    execFileSync(process.execPath, ["dist/cli.cjs", ...args(), "-o", path]);
    const page = await browser.newPage({ viewport: { width: 1280, height: 1000 }, ...options });
    const faults = [];
    page.on("console", (message) => faults.push(message.text())).on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => request.isNavigationRequest() || faults.push(request.url()));
    await page.goto(pathToFileURL(path).href);
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name.split(":")[0]}.png`) });
    await run(page, faults);
    assert.deepEqual(faults, []);
  });
}

const sample = (name) => () => [`samples/${name}/input`];
const visibleText = (page, selector) => page.locator(`${selector}:visible`).allTextContents();

pageTest(
  "deadlock: the answer and the graph are on the first screen, and work by keyboard",
  sample("monitor-deadlock"),
  async (page) => {
    assert.match((await visibleText(page, ".verdict"))[0], /monitor-deadlock[\s\S]*high confidence[\s\S]*What to do/);
    const graph = await page.locator(".waits svg").boundingBox();
    assert(graph.y + graph.height < 800);
    assert.deepEqual(await page.locator(".node.cycle .name").allTextContents(), ["binder:1200_4", "android.display"]);
    assert.deepEqual(await page.locator(".node.crowd .name").allTextContents(), ["3 more threads"]);
    await page.keyboard.press("Tab");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    assert.match((await visibleText(page, "[data-panel] h4"))[0], /^binder:1200_4/);
    assert.match((await visibleText(page, "[data-panel] .wanted"))[0], /WindowManagerGlobalLock/);
    assert.match((await visibleText(page, "[data-panel] .held"))[0], /ActivityManagerService/);
    assert.deepEqual((await page.locator(".lane + text").allTextContents()).slice(0, 4), [
      "COMPLETED",
      "WAITING",
      "WAITED_HALF",
      "OVERDUE",
    ]);
    await page.locator(".evidence summary").first().click();
    assert.equal((await visibleText(page, ".evidence pre > span")).length, 13);
    assert.match((await visibleText(page, ".evidence .quoted"))[0], /waiting to lock/);
  },
);

pageTest(
  "cross-process: processes are apart, in a dark and narrow window",
  sample("pipe-blocked-io"),
  async (page) => {
    assert.equal(await page.locator("rect.process").count(), 2);
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(18, 21, 27)");
  },
  { viewport: { width: 380, height: 1400 }, colorScheme: "dark" },
);

const inferred =
  javaDump({ pid: 41, name: "a" }, [thread("main", 1, calls("a.IFoo", "get"))]) +
  javaDump({ pid: 42, name: "b" }, [thread("server", 2, [...SLEEP, "a.Foo.get", ...serves("a.IFoo")])]);
pageTest(
  "inferred: such an edge is dashed and says so",
  () => [fileOf(inferred)],
  async (page) => {
    assert.notEqual(await page.locator(".edge").evaluate((edge) => getComputedStyle(edge).strokeDasharray), "none");
    assert.match(await page.locator(".waits svg").textContent(), /\(inferred\)/);
  },
);

pageTest("starvation: charts, and both stacks with the CPU gained", sample("cpu-starvation"), async (page) => {
  assert.equal(
    await page.getByRole("img", { name: /^CPU: media_indexer 7710 384%|^Pressure.*cpu, some task 93.5%/ }).count(),
    2,
  );
  assert.match((await visibleText(page, "details[open] > summary"))[0], / 210 ms.* 36 s/);
  assert.equal((await visibleText(page, "details[open] pre")).length, 2);
});

pageTest(
  "boot-loop: the list moves between incidents",
  () => [fileOf(logOfKills(3))],
  async (page) => {
    await page.locator("nav a").nth(2).click();
    await page.locator("#incident-3").waitFor();
    assert.deepEqual(await visibleText(page, "h2"), ["Watchdog killed system_server (pid 1002)"]);
  },
);

function badDayFiles() {
  return Object.entries(badDay()).map(([name, text]) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  });
}

const boxesOf = (page, selector) =>
  page.locator(selector).evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));

async function assertTimelineIsLegible(page) {
  const [frame] = await boxesOf(page, ".across");
  for (const selector of [".across .mark rect", ".across > text"]) {
    const boxes = (await boxesOf(page, selector)).filter(({ width }) => width > 0);
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom - 2 && b.top < a.bottom - 2;
    assert(boxes.length > 0 && boxes.every(({ left, right }) => left >= frame.left - 1 && right <= frame.right + 1));
    assert(!boxes.some((box, index) => boxes.slice(0, index).some((other) => overlap(box, other))));
  }
}

pageTest("overview: one timeline opens the page, and leads to each incident and back", badDayFiles, async (page) => {
  assert.match((await visibleText(page, "h2"))[0], /^11 incidents/);
  const [timeline] = await boxesOf(page, ".across");
  assert(timeline.bottom < 700);
  assert.deepEqual([await page.locator(".spell").count(), await page.locator(".across .edge").count()], [1, 2]);
  await assertTimelineIsLegible(page);
  const marks = await page
    .locator("a.mark")
    .evaluateAll((all) => all.map((each) => [Number(each.textContent.match(/\d+$/)), each.getBBox().x]));
  const places = marks.sort(([a], [b]) => a - b).map(([, x]) => x);
  assert.deepEqual(
    places,
    places.toSorted((a, b) => a - b),
  );
  assert.equal(places.length, 11);
  await page.locator(".mark.watchdog").focus();
  await page.keyboard.press("Enter");
  await page.locator("#incident-9").waitFor();
  assert.deepEqual(await visibleText(page, "h2"), ["Watchdog killed system_server (pid 1200)"]);
  await page.getByRole("link", { name: "Overview" }).click();
  await page.getByRole("link", { name: /^cpu-starvation: 6 ANRs/ }).click();
  await page.locator("#incident-1").waitFor();
});

pageTest(
  "crowd: 2,000 incidents stay legible, in a dark and narrow window",
  () => [fileOf(logOfAnrs(2000))],
  async (page) => {
    await assertTimelineIsLegible(page);
    assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  },
  { viewport: { width: 380, height: 1400 }, colorScheme: "dark" },
);

pageTest(
  "listed: a hang that is only listed is quoted, and the page is not green",
  () => [
    fileOf(
      bugreport({
        DUMPSYS: `${"-".repeat(79)}\nDUMP OF SERVICE dropbox:\n2025-03-14 09:20:00 data_app_anr (text, 900 bytes)\n`,
      }),
    ),
  ],
  async (page) => {
    assert.match((await visibleText(page, "h2"))[0], /may hold a hang/);
    assert.match((await visibleText(page, ".doubts code"))[0], /09:20:00 data_app_anr/);
    assert.equal(
      await page.locator(".doubts").evaluate((card) => getComputedStyle(card).borderLeftColor),
      "rgb(133, 84, 0)",
    );
  },
);

pageTest(
  "healthy: it says so",
  () => [fileOf(bugreport({ "VM TRACES JUST NOW": javaDump({}, [thread("main", 1, IDLE)]) }))],
  async (page) => {
    assert.deepEqual(await visibleText(page, "h2"), ["Nothing hung"]);
  },
);

pageTest(
  "threads: 7,000 fold into a few stacks, and can be searched",
  () => [fileOf(manyThreads(7000))],
  async (page) => {
    assert.equal(await page.getByRole("status").textContent(), "Threads: 7000. Distinct stacks: 7.");
    await page.getByRole("searchbox").fill("editor.SAVE");
    assert.equal(await page.getByRole("status").textContent(), "Threads: 1. Distinct stacks: 1.");
    await page.locator(".results summary").click();
    assert.match(await page.locator(".results pre").textContent(), /Editor\.save/);
  },
);

pageTest(
  "log: the filter keeps the lines that have its words, or the marked ones",
  () => {
    const { anr, log } = anrFiles([...filler(40, -9, -1), FAN_STALL, byMain(-2, "D", "Atlas", "tick")]);
    return [fileOf(`${anr}\n${log}`)];
  },
  async (page) => {
    const shown = () => visibleText(page, ".log > span");
    assert((await shown()).length > 42);
    await page.getByLabel("Filter the log").fill("WEATHER 39");
    assert.match((await shown()).join("\n"), /^.*tile 39 is fresh.*$/);
    await page.getByLabel("Filter the log").fill("");
    await page.getByLabel("Only the marked lines").check();
    assert.match((await shown()).join("\n"), /^.*mailbox 3.*\n.*tick\n.*am_anr/);
    if (process.env.SCREENSHOTS)
      await page.locator("[data-log]").screenshot({ path: join(process.env.SCREENSHOTS, "log-view.png") });
  },
);

pageTest(
  "hostile: log text is text, and the policy stops other scripts",
  () => [fileOf(hostileDump())],
  async (page, faults) => {
    assert.equal(await page.locator("img").count(), 0);
    assert.match(await page.locator(".results").textContent(), /<\/script><img src=x/);
    assert.deepEqual(faults, []);
    await page.evaluate(() =>
      document.body.append(Object.assign(document.createElement("script"), { textContent: "document.title = 1" })),
    );
    assert.match(await page.title(), /^blocking-wait/);
    assert.match(faults.pop(), /Content Security Policy/);
  },
);

pageTest(
  "triage: each group opens its example",
  () => ["triage", "samples/*/input"],
  async (page) => {
    assert.equal(await page.locator("tbody tr:visible").count(), 5);
    await page.getByRole("link", { name: "cpu-starvation" }).click();
    await page.getByRole("link", { name: "All groups" }).waitFor();
    assert.match((await visibleText(page, ".summary"))[0], /not getting CPU/);
  },
);
