import { expect, test, vi } from "vitest";

/** A parser is built once, at its first use, and other test files share it. Only a fresh copy can be validated. */
async function validatedCopyOf(load) {
  vi.resetModules();
  const { PARSER_CONFIG } = await import("../../grammars/line-grammar.ts");
  PARSER_CONFIG.skipValidations = false;
  const copy = await load();
  vi.resetModules();
  return copy;
}

test.each([
  ["binder", () => import("../../grammars/binder.ts"), ({ parseBinder }) => parseBinder([])],
  ["dropbox", () => import("../../grammars/dropbox.ts"), ({ parseDropboxHead }) => parseDropboxHead([])],
  ["kernel task", () => import("../../grammars/kernel-tasks.ts"), ({ parseKernelTasks }) => parseKernelTasks([])],
  ["subject", () => import("../../grammars/subject.ts"), ({ parseSubject }) => parseSubject("Blocked in ")],
  ["thread dump", () => import("../../grammars/thread-dump.ts"), ({ parseTraces }) => parseTraces([])],
])("the %s grammar passes Chevrotain's validation", async (_, load, parse) => {
  const grammar = await validatedCopyOf(load);
  expect(() => parse(grammar)).not.toThrow();
});

test("an ambiguous grammar does not", async () => {
  const { LineParser, lineToken } = await validatedCopyOf(() => import("../../grammars/line-grammar.ts"));
  const Any = lineToken("Any", /./);
  class Ambiguous extends LineParser {
    constructor() {
      super([Any]);
      this.RULE("either", () => this.OR([{ ALT: () => this.CONSUME(Any) }, { ALT: () => this.CONSUME2(Any) }]));
      this.performSelfAnalysis();
    }
  }
  expect(() => new Ambiguous()).toThrow("Ambiguous Alternatives");
});
