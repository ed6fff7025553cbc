// Uses dist/hangdog.html in real Chromium, from disk and with the network off. Set SCREENSHOTS to a folder to keep a
// picture of each state.
import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { unzipSync } from "fflate";
import { anrFile, appMain } from "../support/apps.mjs";
import { logOfKills, logOfPrecursors, manyThreads } from "../support/bulk.mjs";
import { launchChromium } from "../support/chromium.mjs";
import { calls } from "../support/dumps.mjs";
import { HOSTILE, hostileDump } from "../support/hostile.mjs";
import { logText, record } from "../support/logs.mjs";
import { R8, sleepingIn, sleepingMain, stuckInNative } from "../support/names.mjs";
import {
  answerOfCommand,
  answerOfPage,
  button,
  choose,
  command,
  drag,
  drop,
  finished,
  openPage,
  saved,
} from "../support/page.mjs";

const browser = await launchChromium();
const folder = mkdtempSync(join(tmpdir(), "hangdog-browser-"));
const asked = [];
const host = createServer((request, response) => {
  asked.push(request.url);
  response.setHeader("content-type", "text/html").end(readFileSync("dist/hangdog.html"));
}).listen(0, "127.0.0.1");
await once(host, "listening");
const HOSTED = { url: `http://127.0.0.1:${host.address().port}/hangdog.html`, offline: false };
after(async () => {
  await browser.close();
  host.close();
  rmSync(folder, { recursive: true });
});

function fileOf(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

/** Fails if the page logs an error or asks for anything but itself. */
function pageTest(name, run, options) {
  test(name, async () => {
    const { page, faults } = await openPage(browser, options);
    await run(page, faults);
    assert.deepEqual(faults, []);
    await page.context().close();
  });
}

const BUGREPORT_FOLDER = "samples/monitor-deadlock/input";
const BUGREPORT = `${BUGREPORT_FOLDER}/bugreport.zip`;
const EXPORT = readFileSync("samples/app-anr-export/input/crashlytics.txt", "utf8");
const CLIPBOARD = { permissions: ["clipboard-read", "clipboard-write"] };
/** A gigabyte of log in many members, which no machine reads before it is cancelled. */
const endless = fileOf("endless.gz", Buffer.concat(Array(2000).fill(gzipSync(logOfPrecursors(5000)))));

const verdictOf = (page) => page.locator(".verdict:visible").textContent();
const noticesOf = async (page) => (await page.locator("#notices li:visible").allTextContents()).join("\n");
const focusOf = (page) => page.evaluate(() => document.activeElement.id);
const withoutScript = (html) => html.replace(/<script>.*<\/script>|script-src '[^']+'/gs, "");

async function paste(page, text) {
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await page.keyboard.press("ControlOrMeta+V");
}

pageTest("a dropped bugreport shows the report, whose graph, log and threads work", async (page) => {
  await drop(page, BUGREPORT);
  assert.match(await verdictOf(page), /monitor-deadlock/);
  assert.match(await page.title(), /^monitor-deadlock/);
  assert.equal(await noticesOf(page), "");
  await page.locator(".node.cycle").last().click();
  assert.match(await page.locator("[data-panel] h4:visible").textContent(), /^android\.display/);
  await page.locator("[data-log]").getByRole("searchbox").fill("goodbye");
  assert.match(await page.locator("[data-log] [role=status]").textContent(), /^Lines: 1 of/);
  await page.locator("[data-threads]").getByRole("searchbox").fill("android.display");
  assert.match(await page.locator("[data-threads] [role=status]").textContent(), /^Threads: 1\./);
});

pageTest(
  "what is saved or copied is what the command writes",
  async (page) => {
    await choose(page, page.getByLabel("Choose files"), BUGREPORT);
    const written = (...args) => command(BUGREPORT_FOLDER, "bugreport.zip", ...args).stdout;
    const [json, html] = [await saved(page, "Save JSON"), await saved(page, "Save HTML")];
    assert.deepEqual([json.name, html.name], ["bugreport-report.json", "bugreport-report.html"]);
    assert.equal(json.bytes.toString(), written("--format", "json"));
    // Each bundle gives the script's variables names of its own.
    assert.equal(withoutScript(html.bytes.toString()), withoutScript(written("--format", "html")));
    await button(page, "Copy Markdown").click();
    await page.getByText("Copied the Markdown").waitFor();
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), written("--format", "markdown"));

    const opened = await openPage(browser, { url: pathToFileURL(fileOf(html.name, html.bytes)).href });
    assert.match(await opened.page.locator("[data-threads] [role=status]").textContent(), /^Threads: \d+/);
    assert.deepEqual(opened.faults, []);
  },
  CLIPBOARD,
);

pageTest("the saved dumps are those of split, with a number where a name is taken", async (page) => {
  const pastes = ["One", "Two"].map((name) => fileOf(name, sleepingMain([`org.a.${name}.run(A.java:1)`])));
  await drop(page, ...pastes, BUGREPORT);
  const entries = unzipSync((await saved(page, "Save dumps by process")).bytes);
  const out = join(folder, "dumps");
  command(".", "split", ...pastes, BUGREPORT, "-o", out);
  assert.deepEqual(Object.keys(entries).sort(), readdirSync(out).sort());
  assert(Object.keys(entries).some((name) => name.endsWith("_2.txt")));
  for (const [name, bytes] of Object.entries(entries)) assert(readFileSync(join(out, name)).equals(bytes), name);
});

pageTest("with no dump to split it says so, and keeps the report", async (page) => {
  await drop(page, "samples/pipe-blocked-io/input/logcat.txt");
  await button(page, "Save dumps by process").click();
  await page.getByRole("alert").getByText("logcat.txt: no process dump in it").waitFor();
  assert.match(await verdictOf(page), /Watchdog killed/);
});

pageTest("where copying is forbidden, the Markdown is selected", async (page) => {
  await drop(page, BUGREPORT);
  await page.evaluate(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
  await button(page, "Copy Markdown").click();
  await page.getByLabel("The report as Markdown").waitFor();
  assert.match(await page.evaluate(() => getSelection().toString()), /^<!-- hangdog -->.*monitor-deadlock/s);
});

for (const [where, options, notice] of [
  ["from disk", {}, /^From a dropped folder this browser leaves out/],
  ["on a host", HOSTED, /^$/],
]) {
  pageTest(
    `a dropped folder is read at every depth, ${where}`,
    async (page) => {
      const top = mkdtempSync(join(folder, "drop-"));
      mkdirSync(join(top, "lab/anr/.git"), { recursive: true });
      mkdirSync(join(top, "none"));
      writeFileSync(join(top, "lab/anr/.git/index"), "\x01\x02");
      for (let index = 0; index < 120; index++) writeFileSync(join(top, `lab/anr/${index}`), logOfKills(1));
      await drop(page, join(top, "lab"));
      assert.equal(await answerOfPage(page), answerOfCommand(top, "lab"));
      assert.match(await noticesOf(page), notice);
      await drop(page, join(top, "none"));
      assert.match(await page.getByRole("alert").textContent(), /^none: the folder is empty/);
    },
    options,
  );
}

pageTest(
  "text is pasted into the field, or anywhere; a long one never enters the field",
  async (page) => {
    const field = page.getByLabel("Or paste a stack or a log");
    await field.focus();
    await paste(page, EXPORT);
    assert.equal(await field.inputValue(), EXPORT);
    await button(page, "Analyze the text").click();
    await finished(page);
    fileOf("pasted.txt", EXPORT);
    assert.equal(await answerOfPage(page), answerOfCommand(folder, "pasted.txt"));

    await paste(page, "a stray paste");
    assert.match(await verdictOf(page), /ANR in/);
    await button(page, "Start over").click();
    await paste(page, logOfKills(1));
    assert.match(await verdictOf(page), /Watchdog killed/);

    await button(page, "Start over").click();
    await field.fill("");
    await paste(page, manyThreads(2000));
    await page.getByText("Threads: 2000.").waitFor();
    assert.equal(await field.inputValue(), "");
  },
  CLIPBOARD,
);

pageTest("a pasted file is read, but not the picture that comes with copied text", async (page) => {
  for (const [type, verdict] of [
    ["image/png", /ANR in/],
    ["text/plain", /Watchdog killed/],
  ]) {
    const pasteBoth = ([text, content, type]) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      clipboardData.items.add(new File([content], "copied", { type }));
      document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    };
    await page.evaluate(pasteBoth, [EXPORT, logOfKills(1), type]);
    assert.match(await verdictOf(page), verdict);
    await button(page, "Start over").click();
  }
});

pageTest("a long job shows its progress, can be cancelled, and gives way to the next", async (page) => {
  await drag(page, [endless]);
  await page.waitForFunction(() => document.querySelector("progress").value > 0);
  assert.match(await page.getByLabel("Progress").textContent(), /Reading and analyzing .* of [\d.]+ MB/);
  await Promise.all([page.workers()[0].waitForEvent("close"), button(page, "Cancel").click()]);
  await page.getByText("Cancelled.").waitFor();
  assert.equal(await focusOf(page), "files");

  await drag(page, [endless]);
  await button(page, "Cancel").waitFor();
  await drop(page, BUGREPORT);
  assert.match(await verdictOf(page), /monitor-deadlock/);
  assert(await page.getByRole("alert").isHidden());
});

pageTest("a log that is too long to hold is opened again, and the progress says so", async (page) => {
  const lead = record(-6, "AcmeFanctlHal", "no response from the controller", { pid: 700, level: "E" });
  const later = Array.from({ length: 30_000 }, (_, at) =>
    record(60 + at / 8, "Weather", "~".repeat(200), { pid: 3300 }),
  );
  const log = logText([lead, ...later]);
  const traces = anrFile([appMain(calls("vendor.acme.hardware.fanctl.IFanctl", "setSpeed"))]);
  await page.evaluate(() => {
    globalThis.stages = new Set();
    const stage = document.getElementById("stage");
    new MutationObserver(() => globalThis.stages.add(stage.textContent)).observe(stage, { childList: true });
  });
  await drop(page, fileOf("long.gz", gzipSync(log)), fileOf("traces", traces));
  assert.deepEqual(await page.evaluate(() => [...globalThis.stages].slice(1, 3)), [
    "Reading and analyzing",
    "Searching the log",
  ]);
  const answer = await answerOfPage(page);
  assert.equal(answer, answerOfCommand(folder, "long.gz", "traces"));
  assert(answer.includes(lead.message));
});

pageTest("it works by keyboard alone", async (page) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await press("Tab");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), press("Space")]);
  await chooser.setFiles(endless);
  assert.equal(await focusOf(page), "cancel");
  await press("Escape", "Tab", "Tab");
  await page.keyboard.type("no hang here");
  await press("Control+Enter");
  await page.getByRole("alert").getByText("pasted.txt: no log").waitFor();
  await press("Tab", "Tab", "Tab", "Tab", "Tab", "Enter");
  assert.match(await verdictOf(page), /monitor-deadlock/);
  assert.equal(await focusOf(page), "actions");
  await Promise.all([page.waitForEvent("download"), press("Tab", "Tab", "Enter")]);
});

pageTest("a second report is not mixed with the first", async (page) => {
  const anrs = (names) =>
    names.map((name, at) => sleepingIn([`org.a.${name}.run(A.java:1)`], { pid: 4001 + at })).join("");
  await drop(page, fileOf("first.txt", anrs(["One", "Two"])));
  await page.locator("nav a").first().click();
  await page.locator("#incident-1").waitFor();
  await drop(page, fileOf("second.txt", anrs(["Three", "Four"])));
  assert(await page.locator("#overview").isVisible());
  await page.getByRole("link", { name: /^2\. / }).last().click();
  await page.locator("#incident-2 .results summary").first().waitFor();
  await page.locator("#incident-2 [data-threads]").getByRole("searchbox").fill("org.a.Four");
  assert.equal(await page.locator("#incident-2 .results summary").count(), 1);
  // A listener of the first would keep its threads in memory, and add them to the second's lists.
  const session = await page.context().newCDPSession(page);
  const expression = "getEventListeners(window).hashchange.length";
  assert.equal((await session.send("Runtime.evaluate", { expression, includeCommandLineAPI: true })).result.value, 1);
});

pageTest("a mapping can be added to the open files", async (page) => {
  const trace = fileOf("shrunk.txt", sleepingIn(["a.b.c(SourceFile:2)"]));
  await drop(page, trace);
  assert.match(await noticesOf(page), /In place of --mapping, choose/);
  const mapping = fileOf("mapping.txt", `${R8}org.kiosk.till.Cart -> a.b:\n    1:3:void save():40:42 -> c\n`);
  await choose(page, button(page, "Add files"), [mapping, trace]);
  assert.match(await verdictOf(page), /Cart\.save/);
  assert.equal(await answerOfPage(page), answerOfCommand(folder, "mapping.txt", "shrunk.txt"));
});

pageTest("what needs the command says so", async (page) => {
  await drop(
    page,
    fileOf("native.txt", stuckInNative(["#00 pc 0000000000001234  /data/app/lib/arm64/libscan.so (???)"])),
  );
  assert.match(await noticesOf(page), /--symbols needs the hangdog command/);
  await drop(page, BUGREPORT, fileOf("libscan.so", Buffer.alloc(99, 2)));
  assert.match(await noticesOf(page), /^Warning: libscan\.so: binary data.*--symbols needs the hangdog command/s);
  await drop(
    page,
    fileOf(
      "deep.gz",
      Array.from({ length: 7 }).reduce((inner) => gzipSync(inner), "text"),
    ),
  );
  assert.equal(
    await answerOfPage(page),
    `${answerOfCommand(folder, "deep.gz")}  This page has no flags. For --max-archive-depth, use the hangdog command.\n`,
  );
});

pageTest("a file that changed after it was chosen is named, and loses no other", async (page) => {
  await drop(page, fileOf("growing.txt", logOfKills(1)));
  fileOf("growing.txt", logOfKills(2));
  await choose(page, button(page, "Add files"), BUGREPORT);
  assert.match(await noticesOf(page), /^Warning: growing\.txt: it cannot be read, or has changed/);
  assert.match(await verdictOf(page), /monitor-deadlock/);
});

pageTest("hostile text is text, in a log and in a file's name", async (page) => {
  const name = HOSTILE.replaceAll("/", "");
  await drop(page, fileOf("hostile.txt", hostileDump()), fileOf(name, "notes"));
  assert.match(await page.locator(".results").textContent(), /<\/script><img src=x/);
  assert.match(await noticesOf(page), /<img src=x.*\\u202e/);
  assert.equal(await page.locator("img").count(), 0);
  await drop(page, join(folder, name));
  assert.match(await page.getByRole("alert").textContent(), /<img src=x.*\\u202e/);
  assert.equal(await page.locator("img").count(), 0);
});

pageTest(
  "the policy keeps the page and its worker from the network, and stops other scripts",
  async (page, faults) => {
    await button(page, "An app's ANR").click();
    assert.match(await verdictOf(page), /ANR in/);
    assert.deepEqual(faults, []);
    const tryToFetch = (url) =>
      fetch(url, { mode: "no-cors" }).then(
        () => "sent",
        () => "refused",
      );
    for (const place of [page, page.workers()[0]])
      assert.equal(await place.evaluate(tryToFetch, `${HOSTED.url}?leak`), "refused");
    await page.evaluate(() =>
      document.body.append(Object.assign(document.createElement("script"), { textContent: "document.title = 1" })),
    );
    assert.match(await page.title(), /ANR in/);
    assert.deepEqual([...new Set(asked)], ["/hangdog.html"]);
    assert.match(faults.splice(0).join(), /Content Security Policy/);
  },
  HOSTED,
);

for (const [look, options, background] of [
  ["light", {}, "rgb(245, 246, 248)"],
  ["dark", { colorScheme: "dark" }, "rgb(18, 21, 27)"],
  ["narrow", { viewport: { width: 340, height: 900 } }, "rgb(245, 246, 248)"],
]) {
  pageTest(
    `each state fits the window: ${look}`,
    async (page) => {
      const check = async (state) => {
        assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), state);
        assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), background);
        if (process.env.SCREENSHOTS)
          await page.screenshot({ path: join(process.env.SCREENSHOTS, `page-${state}-${look}.png`) });
      };
      await check("start");
      await drag(page, [endless], ["dragEnter", "dragOver"]);
      await page.locator("body.dropping").waitFor();
      await check("dragging");
      await drag(page, [endless]);
      await page.waitForFunction(() => document.querySelector("progress").value > 0);
      await check("working");
      await button(page, "Cancel").click();
      await check("cancelled");
      await drop(page, fileOf("logs.rar", "Rar!\x1a\x07\x01\0"), fileOf(`${"long-name-".repeat(12)}.txt`, ""));
      await check("failure");
      await button(page, "A Watchdog kill").click();
      await finished(page);
      await check("report");
      await drop(page, "samples/pipe-blocked-io/input", join(folder, "logs.rar"));
      await saved(page, "Save dumps by process");
      await check("warnings");
    },
    options,
  );
}
