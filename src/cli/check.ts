import { count } from "../base/wording.js";
import type { CaseResult } from "../commands/check/check.js";
import { writeAtomically } from "../output/write.js";
import { inputOptionsOf, NAME_OPTIONS } from "./input-options.js";
import { defineCommand, textOption } from "./options.js";
import { EXIT, emitLines, tell, tellWarnings } from "./output.js";
import { protectFile, readsOf } from "./protect-output.js";

const LABELS = { same: "ok", changed: "CHANGED", updated: "updated", error: "ERROR" };

export const checkCommand = defineCommand({
  name: "check",
  operands: "<folders or globs..>",
  describe: "Compare captured incidents with their stored verdicts",
  builder: (yargs) =>
    yargs.options({
      update: { type: "boolean", describe: "Rewrite the verdicts that differ, and write those that are missing" },
      junit: textOption("Also write the results to this file as JUnit XML"),
      ...NAME_OPTIONS,
    }),
  async run(inputs, flags) {
    const [{ findCases }, { checkCase, partsOf }, { renderJunit }] = await Promise.all([
      import("../commands/check/cases.js"),
      import("../commands/check/check.js"),
      import("../commands/check/junit.js"),
    ]);
    // One object, so that a mapping is read once for all cases.
    const options = inputOptionsOf(flags);
    const cases = await findCases(inputs);
    const parts = cases.map(partsOf);
    const reads = readsOf(
      parts.map(({ input }) => input),
      flags,
    );
    if (flags.junit)
      await protectFile(flags.junit, { ...reads, others: [...reads.others, ...parts.map(({ verdict }) => verdict)] });
    const results: CaseResult[] = [];
    for (const each of cases) {
      const result = await checkCase(each, flags.update ?? false, options);
      results.push(result);
      emitLines([`${LABELS[result.status].padEnd(8)}${result.folder}`]);
      tellWarnings(result.warnings);
      if (result.status === "error") tell(result.details.join("\n  "));
      else emitLines(result.details.map((line) => `          ${line}`));
    }
    const total = (status: CaseResult["status"]): number => results.filter((result) => result.status === status).length;
    const changed = flags.update ? `${total("updated")} updated` : `${total("changed")} changed`;
    emitLines([
      `${count(results.length, "case")}: ${total("same")} unchanged, ${changed}, ${count(total("error"), "error")}`,
    ]);
    if (flags.junit) await writeAtomically(flags.junit, renderJunit(results));
    return total("error") > 0 ? EXIT.unusable : total("changed") > 0 ? EXIT.matched : EXIT.done;
  },
});
