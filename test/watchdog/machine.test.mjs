import { expect, test } from "vitest";
import { runWatchdog } from "../../src/watchdog/machine.ts";

const checker = (thread, more) => ({ thread, timeoutMs: 60_000, busy: [], monitors: [], paused: [], ...more });
const FOREVER = [[0, Infinity]];

function rounds(checkers, more = {}, most = 6) {
  const machine = {
    intervalMs: 30_000,
    divisor: 2,
    hasDumpedEarly: false,
    earlyDumpMs: 0,
    finalDumpMs: 0,
    spared: false,
    checkers,
    ...more,
  };
  const played = [];
  for (const round of runWatchdog(machine)) if (played.push(round) === most) break;
  return played;
}

const story = (played) =>
  played.map(({ atMs, checkers, action }) => `${atMs / 1000} ${checkers.map(({ state }) => state)} ${action}`);

test("half the timeout gives the early dump and the whole the kill, later by the dump's time", () => {
  expect(story(rounds([checker("main", { busy: FOREVER })], { earlyDumpMs: 7000 }))).toEqual([
    "30 WAITED_HALF early-dump",
    "67 OVERDUE kill",
  ]);
});

test("with a divisor of 4 there is still one early dump", () => {
  const played = rounds([checker("main", { busy: FOREVER })], { intervalMs: 15_000, divisor: 4, earlyDumpMs: 7000 });
  expect(story(played)).toEqual([
    "15 WAITED_HALF early-dump",
    "37 WAITED_HALF none",
    "52 WAITED_HALF none",
    "67 OVERDUE kill",
  ]);
});

test.each([
  [29_999, "WAITING"],
  [30_000, "WAITED_HALF"],
  [59_999, "WAITED_HALF"],
  [60_000, "OVERDUE"],
])("after %i ms a probe is %s", (intervalMs, state) => {
  expect(rounds([checker("main", { busy: FOREVER })], { intervalMs })[0].checkers[0].state).toBe(state);
});

test("a checker that sticks after another's early dump gets none of its own", () => {
  expect(story(rounds([checker("main", { busy: FOREVER })], { hasDumpedEarly: true, earlyDumpMs: 7000 }))).toEqual([
    "30 WAITED_HALF none",
    "60 OVERDUE kill",
  ]);
});

test("a message that ends just in time, and a backlog of short ones, cause no kill", () => {
  expect(story(rounds([checker("main", { busy: [[0, 60_000]] })], {}, 2))).toEqual([
    "30 WAITED_HALF early-dump",
    "60 COMPLETED none",
  ]);
  const backlog = Array.from({ length: 200 }, (_, second) => [second * 1000, second * 1000 + 999]);
  expect(rounds([checker("main", { busy: backlog })]).every(({ action }) => action === "none")).toBe(true);
});

test("monitors run in order, and their times add up", () => {
  const monitors = [
    { name: "first", blocked: [[0, 40_000]] },
    { name: "second", blocked: [[35_000, 70_000]] },
    { name: "never tried", blocked: FOREVER },
  ];
  expect(rounds([checker("android.fg", { monitors })]).map(({ checkers }) => checkers[0].monitor)).toEqual([
    "first",
    "second",
  ]);
});

test("a thread that is busy has tried no monitor", () => {
  expect(
    rounds([checker("android.fg", { busy: FOREVER, monitors: [{ name: "first", blocked: FOREVER }] })]).at(-1)
      .checkers[0].monitor,
  ).toBeNull();
});

test("a checker with its own timeout waits it out", () => {
  const played = rounds([checker("PackageManager", { busy: FOREVER, timeoutMs: 600_000 })], {}, 99);
  expect(story(played).filter((line) => !line.endsWith("none"))).toEqual([
    "300 WAITED_HALF early-dump",
    "600 OVERDUE kill",
  ]);
});

test("a pause forgives the probe, and timing starts afresh after it", () => {
  const played = rounds([checker("main", { busy: FOREVER, paused: [[40_000, 100_000]] })]);
  expect(story(played)).toEqual([
    "30 WAITED_HALF early-dump",
    "60 COMPLETED none",
    "90 COMPLETED none",
    "120 COMPLETED none",
    "150 WAITED_HALF early-dump",
    "180 OVERDUE kill",
  ]);
});

test("the early dump may be for another checker than the one that is killed for", () => {
  const played = rounds([checker("a", { busy: [[0, 50_000]] }), checker("b", { busy: [[10_000, Infinity]] })]);
  expect(played.map(({ action, subject }) => `${action} ${subject}`)).toEqual(["early-dump a", "none ", "kill b"]);
});

test("a spared kill repeats every round", () => {
  const played = rounds([checker("main", { busy: FOREVER })], { spared: true, finalDumpMs: 7000 }, 4);
  expect(story(played).slice(1)).toEqual(["60 OVERDUE spared", "97 OVERDUE spared", "134 OVERDUE spared"]);
});
