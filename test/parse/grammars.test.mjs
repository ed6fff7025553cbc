import { expect, test } from "vitest";
import { parseBinder } from "../../grammars/binder.ts";
import { parseDropboxHead } from "../../grammars/dropbox.ts";
import { parseKernelTasks } from "../../grammars/kernel-tasks.ts";
import { PARSER_CONFIG } from "../../grammars/line-grammar.ts";
import { parseSubject } from "../../grammars/subject.ts";
import { parseTraces } from "../../grammars/thread-dump.ts";

// Each parser is built at its first use, and is checked then.
PARSER_CONFIG.skipValidations = false;

test.each([
  ["binder", () => parseBinder([])],
  ["dropbox", () => parseDropboxHead([])],
  ["kernel task", () => parseKernelTasks([])],
  ["subject", () => parseSubject("Blocked in ")],
  ["thread dump", () => parseTraces([])],
])("the %s grammar passes Chevrotain's validation", (_, parse) => {
  expect(parse).not.toThrow();
});
