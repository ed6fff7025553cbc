import fc from "fast-check";
import { expect, test } from "vitest";
import { incidentOf, incidentsOf } from "../support/analysis.mjs";
import { wall } from "../support/dumps.mjs";
import { changed, filesOf, history, inMessage, inMonitor } from "./histories.mjs";

const RELEASES = [4.4, 6, 8.1, 9, 10, 11, 12, 13, 14, 15, 16];
const THREADS = ["main", "android.ui", "android.io", "ActivityManager"];
const MONITORS = ["am.ActivityManagerService", "wm.WindowManagerService", "power.PowerManagerService"];
const seconds = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((ms) => ms / 1000);
const holds = (arbitraries, check, numRuns = 20) =>
  fc.assert(fc.asyncProperty(...arbitraries, check), { seed: 13, numRuns });

const histories = (fixed = {}) =>
  fc
    .record({
      release: fc.constantFrom(...RELEASES),
      names: fc.subarray(THREADS, { minLength: 1 }),
      service: fc.constantFrom(null, ...MONITORS),
      dumpS: seconds(0.5, 20),
      baseS: fc.constantFrom(60, 60, 40, 120),
      multiplier: fc.constantFrom(1, 1, 2, 5),
      hasForerunner: fc.constant(false),
      ...fixed,
    })
    .map(({ release, names, service, dumpS, baseS, multiplier, hasForerunner }) =>
      history({
        release,
        dumpS,
        stuck: [...(service ? [inMonitor(release, service)] : []), ...names.map((name) => inMessage(name))],
        forerunner: hasForerunner && inMessage("android.display"),
        baseS: release >= 13 ? baseS : 60,
        multiplier: release >= 12 ? multiplier : 1,
      }),
    );
const WITH_SECONDS = { release: fc.constantFrom(14, 15, 16) };
const verdictsOf = async (hang, options) =>
  (await incidentsOf(filesOf(hang), options)).map(({ replay }) => replay.verdict);

/** Whether OVERDUE surely came less than a timeout after the early dump, which up to 7.1 may be written late. */
const isOneProbe = ({ release, early, final, baseS, multiplier }) =>
  final.at - early.at < baseS * multiplier - (release < 8 ? 23 : 3);

test("a true history is confirmed, its times agree, and the hang began where the replay says", async () => {
  const forms = fc.record({ hasLog: fc.boolean(), lagS: seconds(0, 0.4) });
  const check = async (hang, form, share) => {
    const { replay, checkers } = await incidentOf(filesOf(hang, form));
    const overdue = checkers.filter(({ state }) => state === "OVERDUE").map(({ thread }) => thread);
    expect(overdue.sort()).toEqual(hang.final.named.map(({ name }) => name).sort());
    expect(replay).toMatchObject({ verdict: "confirmed", lateness: null, wouldFit: null });
    const gaps = replay.checks.filter(({ kind }) => kind === "early-to-overdue").map(({ result }) => result);
    expect(gaps).toEqual(["agrees"]);
    const sinceS = hang.probeAt ? hang.probeAt - hang.early.at - 1 : hang.roundS;
    const began = wall(hang.probeAt - Math.max(0, share * sinceS)).replace(" ", "T");
    expect([replay.hangBegan.earliest <= began, began.slice(0, 19) <= replay.hangBegan.latest]).toEqual([true, true]);
  };
  const withSubject = (hang, form, share) => check(hang, { ...form, hasLog: form.hasLog || hang.release < 12 }, share);
  await holds([histories({ hasForerunner: fc.boolean() }), forms, seconds(0, 1)], withSubject, 60);
});

test("sleep between the dumps contradicts nothing, and the hang began before its early dump", async () => {
  await holds([histories({ release: fc.constantFrom(10, 12, 13, 14, 16) }), seconds(3, 5000)], async (hang, sleptS) => {
    const { replay } = await incidentOf(filesOf({ ...hang, sleptS }));
    expect(replay).toMatchObject({ verdict: "confirmed", lateness: null });
    expect(replay.hangBegan.latest <= wall(hang.early.at).replace(" ", "T")).toBe(true);
  });
});

test("another checker in the subject is contradicted, if it had no time to stick after the early dump", async () => {
  await holds([histories({ hasForerunner: fc.boolean() })], async (hang) => {
    const named = [...hang.final.named.slice(1), inMessage("PowerManagerService")];
    const [verdict] = await verdictsOf(changed(hang, "final", { named }));
    expect(verdict).toMatch(isOneProbe(hang) ? /contradicted/ : /contradicted|insufficient/);
  });
});

test("so is another monitor", async () => {
  await holds([histories({ service: fc.constantFrom(...MONITORS) })], async (hang) => {
    const named = [inMonitor(hang.release, "input.InputManagerService"), ...hang.final.named.slice(1)];
    const [verdict] = await verdictsOf(changed(hang, "final", { named }));
    expect(verdict).toMatch(isOneProbe(hang) ? /contradicted/ : /contradicted|insufficient/);
  });
});

const signed = (min, max) =>
  fc.tuple(fc.integer({ min, max }), fc.constantFrom(1, -1)).map(([amount, sign]) => amount * sign);

test("another duration in either subject is not confirmed", async () => {
  await holds([histories(WITH_SECONDS), fc.constantFrom("early", "final"), signed(4, 9)], async (hang, round, by) => {
    const verdicts = await verdictsOf(changed(hang, round, { seconds: hang[round].seconds + by }));
    expect(verdicts).toEqual(["contradicted"]);
  });
});

test("OVERDUE at another time is not confirmed where the subjects count seconds", async () => {
  await holds(
    [histories(WITH_SECONDS), fc.oneof(signed(4, 15), fc.integer({ min: 16, max: 100 }))],
    async (hang, by) => {
      const [verdict] = await verdictsOf(changed(hang, "final", { at: hang.final.at + by }));
      expect(["contradicted", "insufficient"]).toContain(verdict);
    },
  );
});

test("OVERDUE less than a round after the early dump is contradicted", async () => {
  await holds([histories({ release: fc.constantFrom(8.1, 10, 11, 12, 13) }), seconds(3, 7)], async (hang, shortS) => {
    const at = hang.early.at + hang.roundS - shortS;
    expect(await verdictsOf(changed(hang, "final", { at }))).toEqual(["contradicted"]);
  });
});

test("another timeout is contradicted, and the true one is offered", async () => {
  await holds(
    [histories({ baseS: fc.constantFrom(60, 120) }), fc.constantFrom(2000, 600_000)],
    async (hang, timeoutMs) => {
      const { replay } = await incidentOf(filesOf(hang), { timeoutMs });
      const wouldFit = { baseTimeoutMs: hang.baseS * 1000, multiplier: hang.multiplier };
      expect(replay).toMatchObject({ verdict: "contradicted", wouldFit });
    },
  );
});
