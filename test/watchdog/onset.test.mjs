// When the hang began, where the Watchdog's rounds were not regular. All input is constructed.
import { describe, expect, test } from "vitest";
import { incidentOf, incidentsOf } from "../support/analysis.mjs";
import { START } from "../support/dumps.mjs";
import { logText, record, subjectOf } from "../support/logs.mjs";
import { changed, filesOf, history, inMessage, inMonitor } from "./histories.mjs";

const secondsOf = (time) => (Date.parse(`2025-${time.replace(/^2025-/, "")}Z`) - START) / 1000;
const windowOf = ({ replay }) => Object.values(replay.hangBegan).map(secondsOf);
const windowIn = async (files) => windowOf((await incidentsOf(files)).at(-1));
const io = inMessage("android.io");

describe("a timed pause", () => {
  const monitors = filesOf(history({ stuck: [inMonitor(15, "wm.WindowManagerService")] }));
  const pause = (at, untilS, checker = "monitor thread") =>
    record(
      at,
      "Watchdog",
      `Pausing of HandlerChecker: ${checker} for reason: slow. Pause end time: ${(4000 + untilS) * 1000}`,
    );
  const earliestAfter = async (files, ...lines) => (await windowIn({ ...files, pauses: logText(lines) }))[0];

  test("hides the start of a monitor's hang back to the last probe that can have returned", async () => {
    expect(await earliestAfter(monitors, pause(-185, -5))).toBe(-215);
    expect(await earliestAfter(monitors, pause(-300, -200), pause(-185, -5))).toBe(-330);
  });

  test("and further, if it forgave a wait that had had its early dump", async () => {
    expect(await earliestAfter(monitors, record(-215, "Watchdog", "WAITED_UNTIL_PRE_WATCHDOG"), pause(-185, -5))).toBe(
      -245,
    );
  });

  test("not if a probe ran after it, or it was another checker's", async () => {
    expect(await earliestAfter(monitors, pause(-100, -80))).toBe(-16);
    expect(await earliestAfter(monitors, pause(-185, -5, "ui thread"))).toBe(-16);
  });

  test("with no uptime in the input it may have lasted three minutes", async () => {
    expect(await earliestAfter({ log: monitors.log }, pause(-100, -80))).toBe(-130);
  });

  test("a thread that paused its own checker was running then", async () => {
    expect(await earliestAfter(filesOf(history({})), pause(-60, -5, "i/o thread"))).toBe(-60);
  });

  test("forgives the probe, so OVERDUE cannot follow it sooner than a timeout", async () => {
    const { replay } = await incidentOf({ ...monitors, pauses: logText([pause(30, 50)]) });
    expect(replay.checks).toContainEqual(expect.objectContaining({ kind: "pause", result: "disagrees" }));
  });
});

describe("another checker's early dump", () => {
  const overdue = (at, release, seconds) => record(at, "watchdog", subjectOf([io], release, seconds));

  test("may be what an early line long before OVERDUE was for, or the device slept", async () => {
    expect(await windowIn({ log: logText([record(30, "Watchdog", "WAITED_HALF"), overdue(230, 13)]) })).toEqual([
      -30, 170,
    ]);
  });

  test("may lie before the probe, unless the wait is drawn out by a dump of its own", async () => {
    expect(await windowIn({ log: logText([overdue(60, 15, 60)]) })).toEqual([-44, 0]);
    expect(await windowIn({ log: logText([overdue(67, 15, 67)]) })).toEqual([-16, 0]);
  });

  test("shows a thread idle that stuck later, but not that a monitor's lock was free", async () => {
    const windowFor = (stuck) =>
      windowIn(filesOf(history({ release: 14, stuck: [stuck], forerunner: inMessage("main") })));
    expect((await windowFor(io))[0]).toBe(30);
    expect((await windowFor(inMonitor(14, "wm.WindowManagerService")))[0]).toBeLessThan(10);
  });
});

describe("a change of the timeout", () => {
  const setting = (at, seconds) => record(at, "Watchdog", `Watchdog timeout updated to ${seconds * 1000} millis`);
  const settings = (...changes) => logText([setting(-900, 60), ...changes]);

  test("is read at the start of the next round", async () => {
    const hang = changed(history({}), "final", { at: 142, seconds: 142 });
    const replayAfter = async (at) => (await incidentOf({ ...filesOf(hang), boot: settings(setting(at, 120)) })).replay;
    expect(await replayAfter(12)).toMatchObject({
      verdict: "confirmed",
      timeoutMs: 120_000,
      lateness: null,
      rounds: [15, 52, 82, 112, 142].map((seconds) => ({ atMs: seconds * 1000 })),
    });
    expect((await replayAfter(-40)).verdict).toBe("contradicted");
  });

  test("does not put off an OVERDUE whose round has begun", async () => {
    const replayAfter = async (at) =>
      (await incidentOf({ ...filesOf(history({})), boot: settings(setting(at, 120)) })).replay;
    expect(await replayAfter(60)).toMatchObject({ verdict: "confirmed", timeoutMs: 60_000 });
    expect((await replayAfter(-40)).verdict).toBe("contradicted");
  });

  test("leaves the round before the probe as long as it was", async () => {
    const files = filesOf(history({ release: 14, baseS: 40 }));
    expect((await windowIn({ ...files, boot: settings(setting(-6, 40)) }))[0]).toBe(-31);
    expect((await windowIn(files))[0]).toBe(-21);
  });
});

test("the system properties give the release, and so what the multiplier does", async () => {
  const { log, getprop } = filesOf(history({ release: 12, multiplier: 2 }));
  const incident = await incidentOf({ log, getprop: `[ro.build.version.release]: [12]\n${getprop}` });
  expect([incident.replay.android, windowOf(incident)]).toEqual(["12", [-60, 0]]);
});
