import { describe, expect, test } from "vitest";
import { knownWaits } from "../../../src/android/known-waits/table.ts";
import { textsOf } from "../../../src/report/step.ts";
import { APP_SAMPLES } from "./app-samples.mjs";
import { PLATFORM_SAMPLES } from "./platform-samples.mjs";
import { callerOf, matchOf, OWN, sampleOf } from "./stacks.mjs";

const matched = (samples) =>
  Promise.all(samples.map(sampleOf).map(async (sample) => ({ ...sample, match: await matchOf(sample) })));
const ofApps = await matched(APP_SAMPLES);
const all = [...(await matched(PLATFORM_SAMPLES)), ...ofApps];

const CONTEXTS = [null, "Inbox.refresh"].flatMap((caller) => ["main", "sync-2"].map((thread) => ({ caller, thread })));
const adviceOf = (wait) => CONTEXTS.flatMap((context) => textsOf(wait.advice?.(context) ?? []));

describe("the samples", () => {
  test("each gets its row", () => {
    const wrong = all.filter(({ says, match }) => !match?.wait.doing.includes(says));
    expect(wrong.map(({ says, match }) => `${says}: ${match?.wait.doing}`)).toEqual([]);
  });

  test("reach every row, so that none is untested or shadowed", () => {
    const reached = new Set(all.map(({ match }) => match?.wait));
    const missed = knownWaits().filter((wait) => wait.during.length > 0 && !reached.has(wait));
    expect(missed.map(({ doing, frames }) => `${doing} ${frames}`)).toEqual([]);
  });

  test("of apps name the app's own code as the caller, never a library's", async () => {
    const isOwn = (symbol) =>
      symbol === undefined || symbol === OWN || /^com\.android\.(?:server|phone)\.|^crc64/.test(symbol);
    expect((await Promise.all(ofApps.map(callerOf))).filter((symbol) => !isOwn(symbol))).toEqual([]);
  });
});

describe("the wording", () => {
  test("fits into its sentence", () => {
    for (const wait of knownWaits()) {
      expect(wait.doing).toMatch(/^[a-z].*[^.]$/);
      for (const sentence of [wait.meaning ?? "None.", ...adviceOf(wait)]) {
        expect(sentence).toMatch(/\.$/);
        expect(sentence).not.toMatch(/\bnull\b|undefined| {2}|in the input/);
      }
    }
  });

  test("asks no app developer for root", () => {
    expect(
      ofApps.flatMap(({ match }) => adviceOf(match.wait)).filter((step) => /\broot\b|debuggerd/.test(step)),
    ).toEqual([]);
  });

  test("moves work off main only, and only work of the reader's", () => {
    const { advice } = knownWaits().find(({ doing }) => doing === "decoding an image");
    expect(advice({ caller: "Inbox.refresh", thread: "main" })[0]).toMatch(/^Move .* in Inbox\.refresh off the main/);
    expect(advice({ caller: "Inbox.refresh", thread: "sync-2" })[0]).toMatch(/^Keep .* outside any lock/);
    expect(advice({ caller: null, thread: "main" })[0]).toMatch(/no code of your own/);
  });
});
