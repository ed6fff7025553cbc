import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { describe, expect, test } from "vitest";
import { captureIncident } from "../../src/commands/capture/capture.ts";
import { Redactor } from "../../src/commands/capture/redact.ts";
import { inputsOf } from "../support/analysis.mjs";
import { folderWith, hangdog, sample } from "../support/cli.mjs";
import { logText, record, zip } from "../support/logs.mjs";
import { seedTexts } from "../support/mutations.mjs";
import { deadlockBugreport, starvation } from "../support/stories.mjs";

const textIn = (folder) =>
  glob
    .sync("**", { cwd: folder, absolute: true })
    .map((path) => readFileSync(path, "utf8"))
    .join("");

describe("redaction", () => {
  test.each([
    ["sync for jo.doe+x@mail.example.org failed", "sync for user1@example.com failed"],
    ["dial +1 (415) 555-0132 or 415-555-0199", "dial phone-1 or phone-2"],
    ["dat=tel:4155550132 flg=0x10", "dat=tel:phone-1 flg=0x10"],
    ["imei 490154203237518", "imei imei-1"],
    ["[ro.serialno]: [HE40N0042]", "[ro.serialno]: [serial-1]"],
    ["bssid=A4:5E:60:0C:11:02 mac:a4:5e:60:0c:11:02", "bssid=02:00:00:00:00:01 mac:02:00:00:00:00:01"],
    ["to /10.4.0.17:443 and fe80::1c2d:3e4f", "to /198.18.0.2:443 and 2001:db8::1"],
    ['SSID: "Cafe Blue", ssid=Guest5,', 'SSID: "ssid-1", ssid=ssid-2,'],
    ["Account {name=Jo Doe, type=com.example}", "Account {name=account-1, type=com.example}"],
  ])("%s", (line, redacted) => {
    expect(new Redactor().redact(line)).toBe(redacted);
  });

  test.each([
    "  | state=S schedstat=( 490154203237518 9 9 ) utm=1 stm=1",
    "----- pid 1200 at 2025-03-14 09:27:07.200000000+0100 -----",
    "03-14 09:27:07.000 +0100  1200  1205 W Hidl: Waited one second for android.hardware.light@2.0::ILight/default",
    "open /data/dalvik-cache/arm64/system@framework@boot.oat and data@app@a.apk",
    '"RefQueueWorker@org.apache.http.ConnPool@4054eec8" prio=5 tid=9 WAIT',
    "<6>[ 5074.103] [ T1205]  io_schedule+0x1228/0x2220",
    "android::Face::add from 1200:1229 to 350:359",
  ])("leaves %s", (line) => {
    expect(new Redactor().redact(line)).toBe(line);
  });
});

test("a bugreport is cut down and redacted, passes check, and is not overwritten without --force", async () => {
  const personal = record(
    -5,
    "Looper",
    "Slow dispatch took 900ms main h=Sync c=jo@mail.example.org@HE40N0042 jo@mail.example.org m=0",
  );
  const noise = Array.from({ length: 2000 }, (_, index) => record(index / 20, "Chat", "private words", { pid: 77 }));
  const cwd = folderWith({ "in.zip": await zip(deadlockBugreport([personal, ...noise])), "case/README.md": "mine" });
  const capture = (...args) => hangdog(["capture", "in.zip", "-o", "case", ...args], { cwd });
  expect(capture().status).toBe(0);
  const kept = textIn(join(cwd, "case"));
  expect(kept).not.toMatch(/private words|HE40N0042| jo@|pid 5310/);
  expect(kept).toMatch(/serial-\d user\d@example.com m=0/);
  expect(hangdog(["check", "case"], { cwd }).status).toBe(0);
  expect(capture()).toMatchObject({ status: 2, stderr: expect.stringContaining("--force") });
  expect([capture("--force").status, readdirSync(join(cwd, "case")).sort()]).toEqual([
    0,
    ["README.md", "input", "verdict.json"],
  ]);
});

test.each(seedTexts().map((text, index) => [index, text]))(
  "an excerpt keeps the verdict in every format (%i)",
  async (_, text) => {
    expect((await captureIncident(inputsOf({ text }), folderWith(), { force: false })).extent).toBe("threads");
  },
);

test("it refuses, and writes nothing, if redaction changes the verdict", async () => {
  // The signature names the CPU hog, which here is named like an address.
  const files = Object.fromEntries(
    Object.entries(starvation()).map(([name, text]) => [name, text.replace("media_indexer", "10.4.0.17")]),
  );
  const folder = join(folderWith(), "case");
  await expect(captureIncident(inputsOf(files), folder, { force: false })).rejects.toThrow(
    "redaction changes the verdict",
  );
  expect(existsSync(folder)).toBe(false);
});

test("a healthy capture is refused", () => {
  const cwd = folderWith({ log: logText([record(0, "Wifi", "scan")]) });
  expect(hangdog(["capture", "log", "-o", "case"], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("nothing to capture"),
  });
});

test("an entry's name cannot lead out of the folder", async () => {
  const log = readFileSync(join(sample("handler-overload"), "logcat.txt"));
  const archive = Buffer.from(
    (await zip({ "AA/AA/AA/escape": log })).toString("latin1").replaceAll("AA/", "../"),
    "latin1",
  );
  const cwd = folderWith({ "a/b/in.zip": archive });
  hangdog(["capture", "a/b/in.zip", "-o", "a/b/case"], { cwd });
  expect(glob.sync("**", { cwd }).sort()).toEqual(["a/b/case/input/escape", "a/b/case/verdict.json", "a/b/in.zip"]);
});
