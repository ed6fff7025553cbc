// The phase that most ANRs of a collection share. All fixtures are constructed.
import { expect, test } from "vitest";
import { anrFile } from "../support/apps.mjs";
import { folderWith, hangdog } from "../support/cli.mjs";
import { MESSAGE, SLEEP, thread } from "../support/dumps.mjs";

const START_UP = ["org.demo.atlas.App.onCreate", "android.app.ActivityThread.handleBindApplication"];
const anrIn = (place, under) =>
  anrFile([thread("main", 1, [...SLEEP, `org.demo.atlas.${place}.load`, ...under, ...MESSAGE])]);
const triageOf = (format, ...anrs) => {
  const files = Object.fromEntries(anrs.map((anr, index) => [`anr${index}`, anr]));
  return hangdog(["triage", ...Object.keys(files), "--format", format, "--jobs", "1"], { cwd: folderWith(files) })
    .stdout;
};
const MOSTLY_STARTING = [anrIn("Tiles", START_UP), anrIn("Fonts", START_UP), anrIn("Route", [])];

test("is in the JSON, unless it is half or less", () => {
  expect(JSON.parse(triageOf("json", ...MOSTLY_STARTING)).phase).toMatchObject({ kind: "start-up", count: 2 });
  expect(JSON.parse(triageOf("json", ...MOSTLY_STARTING, anrIn("Search", [])))).not.toHaveProperty("phase");
});

test.each(["text", "markdown", "html"])("is named in %s", (format) => {
  expect(triageOf(format, ...MOSTLY_STARTING)).toMatch(/2 of the 3 ANRs were during the app\S+s start-up/);
});
