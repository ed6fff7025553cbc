import { expect, test } from "vitest";
import { replaySection } from "../../src/render/html/replay-checks.ts";
import { renderReplay } from "../../src/render/replay-text.ts";
import { styleFor } from "../../src/render/terminal.ts";
import { replay as schema } from "../../src/stored/replay-schema.ts";
import { reportOf } from "../support/analysis.mjs";
import { thread } from "../support/dumps.mjs";
import { changed, filesOf, history, inMessage } from "./histories.mjs";

const tooSoon = () => reportOf(filesOf(changed(history({}), "final", { at: 22 })));

test("hangdog replay prints each check with its prediction, observation and reason", async () => {
  const text = renderReplay(await tooSoon(), styleFor(false));
  expect(text).toMatch(/agrees +wait at OVERDUE +android\.io +60 s to 75 s +67 s\n/);
  expect(text).toMatch(/DISAGREES +early dump to OVERDUE +android\.io +45 s to 60 s +7 s\n +OVERDUE came 7 s after/);
});

test("the page has a row for each check, and a thread's name stays text", async () => {
  const stuck = [thread("<b>radar", 31, inMessage("main").stack)];
  const [{ replay }] = (await reportOf(filesOf(history({ stuck })))).incidents;
  const { text } = replaySection(replay);
  expect(text.match(/<tr><td/g)).toHaveLength(replay.checks.length);
  expect([text.includes("&lt;b&gt;radar"), text.includes("<b>")]).toEqual([true, false]);
});

test("a saved replay opens whole, and one from before the checks opens with none", async () => {
  const [{ replay }] = (await reportOf(filesOf(changed(history({}), "final", { at: 163, seconds: 163 })))).incidents;
  expect(schema.parse(replay)).toEqual(replay);
  const { checks, settings, wouldFit, lateness, ...old } = replay;
  expect(schema.parse(old)).toEqual({ ...old, checks: [], settings: null, wouldFit: null, lateness: null });
});
