// What several hangs have in common. All fixtures are constructed.
import { expect, test } from "vitest";
import { reportOf } from "../support/analysis.mjs";
import { anrFile } from "../support/apps.mjs";
import { javaLine, MESSAGE, SLEEP, thread } from "../support/dumps.mjs";
import { appNumber } from "../support/story.mjs";

const anrsOf = (...each) =>
  reportOf(
    Object.fromEntries(
      each.map(({ app, at, stack, more }, index) => [
        `anr${index}`,
        anrFile([thread("main", 1, [...stack, ...MESSAGE], more)], { app: appNumber(app), at }),
      ]),
    ),
  );
const inDriver = (app, at, symbol = "kettle_ioctl") => ({
  app,
  at,
  stack: ["@schedule", `@${symbol}`, "#libc.so __ioctl", `!com.example.app${app}.Pot.boil`],
  more: { kernelState: "D" },
});
const inAudio = (app, at) => ({
  app,
  at,
  stack: ["!android.media.AudioTrack.native_start", `com.example.app${app}.Bell.ring`],
});

test.each([
  ["driver", [inDriver(1, 0), inDriver(2, 60)], /kettle_ioctl/],
  ["daemon", [inAudio(1, 0), inAudio(2, 60)], /audioserver/],
])("processes that are stuck in one %s are one condition and one bug", async (_, anrs, what) => {
  const { overview } = await anrsOf(...anrs);
  expect(overview).toMatchObject({
    conditions: [{ kind: "shared-wait", incidents: [0, 1], summary: expect.stringMatching(what) }],
    bugs: [{ basis: "condition", incidents: [0, 1] }],
  });
});

test.each([
  ["one process", [inDriver(1, 0), inDriver(1, 300)]],
  ["two drivers", [inDriver(1, 0), inDriver(2, 60, "toaster_ioctl")]],
  ["an hour apart", [inDriver(1, 0), inDriver(2, 3600)]],
])("%s is no condition", async (_, anrs) => {
  expect((await anrsOf(...anrs)).overview.conditions).toEqual([]);
});

const pasted = (...reports) =>
  reportOf({
    "anrs.txt": reports
      .flatMap(([id, ...stack]) => [
        `main (timed waiting):tid=1 systid=${id}`,
        ...[...SLEEP, ...stack, ...MESSAGE].map((entry) => javaLine(entry)),
        "",
      ])
      .join("\n"),
  });
const starting = (id, method) => [id, `org.demo.Boot.${method}`, "android.app.ActivityThread.handleBindApplication"];
const clicking = (id) => [id, "org.demo.Screen.save", "android.view.View.performClick"];

test("a pasted copy counts once, and the same stack in another process does not", async () => {
  expect((await pasted(clicking(40), clicking(40), clicking(41))).incidents).toHaveLength(2);
});

test("a phase that most ANRs share is named", async () => {
  const most = [starting(40, "loadKeys"), starting(41, "loadMaps"), clicking(42)];
  expect((await pasted(...most)).overview.phase).toMatchObject({ kind: "start-up", incidents: [0, 1] });
  expect((await pasted(...most, clicking(43))).overview.phase).toBeUndefined();
});
