import { expect, test } from "vitest";
import { weigh } from "../../src/diagnose/weigh.ts";

const grounds = (hows) => hows.map((how) => ({ how, signs: [] }));
const finding = (cause, depth, supports, contradicts = []) => ({
  cause,
  depth,
  supports: grounds(supports),
  contradicts: grounds(contradicts),
});

function verdict(findings, ceiling = "high") {
  const { winner, confidence, runnerUp } = weigh(
    [...findings, finding("undetermined", "description", [])],
    () => ceiling,
  );
  return [winner.cause, confidence, runnerUp?.cause].filter(Boolean).join(" ");
}

test("what explains more wins, however direct its symptom", () => {
  const symptom = finding("disk-io", "immediate", ["seen", "measured"]);
  expect(verdict([symptom, finding("memory-pressure", "underlying", ["seen"])])).toBe("memory-pressure medium");
});

test("at one depth the more direct wins, and the other is the runner-up", () => {
  const findings = [
    finding("gc-stall", "underlying", ["seen"]),
    finding("cpu-starvation", "underlying", ["measured", "seen"]),
  ];
  expect(verdict(findings)).toBe("cpu-starvation medium gc-stall");
});

test("what a measurement contradicts cannot win on less, even alone", () => {
  const freeze = finding("process-frozen", "sufficient", ["stated"], ["measured"]);
  expect(verdict([freeze, finding("handler-overload", "immediate", ["measured"])])).toBe("handler-overload medium");
  expect(verdict([freeze])).toBe("undetermined low");
});

test("of equals the undisputed wins, and a disputed one is no runner-up", () => {
  const findings = [
    finding("binder-stall", "immediate", ["seen"], ["seen"]),
    finding("handler-overload", "immediate", ["seen"]),
  ];
  expect(verdict(findings)).toBe("handler-overload medium");
});

test("a symptom is the runner-up only to a guess", () => {
  const stall = finding("binder-stall", "immediate", ["seen"]);
  expect(verdict([finding("process-frozen", "sufficient", ["inferred"]), stall])).toBe(
    "process-frozen medium binder-stall",
  );
  expect(verdict([finding("process-frozen", "sufficient", ["seen"]), stall])).toBe("process-frozen high");
});

test.each([
  [["inferred", "inferred"], [], "high", "low"],
  [["seen"], [], "high", "medium"],
  [["seen", "measured"], [], "high", "high"],
  [["seen", "measured"], ["seen"], "high", "medium"],
  [["seen", "measured"], ["inferred"], "high", "high"],
  [["seen", "measured"], [], "medium", "medium"],
  [["seen"], ["seen"], "high", "low"],
])("for %j against %j, under a ceiling of %s, the confidence is %s", (supports, contradicts, ceiling, confidence) => {
  expect(verdict([finding("disk-io", "immediate", supports, contradicts)], ceiling)).toBe(`disk-io ${confidence}`);
});
