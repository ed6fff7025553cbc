import { existsSync } from "node:fs";
import yargs, { type Argv, type MiddlewareFunction } from "yargs";
import { describeError, errorCode, HangdogError } from "../base/errors.js";
import { analyzeCommand } from "./analyze.js";
import { captureCommand } from "./capture.js";
import { checkCommand } from "./check.js";
import { INPUT_OPTIONS } from "./input-options.js";
import { logCommand } from "./log.js";
import type { Command } from "./options.js";
import { EXIT, tell } from "./output.js";
import { pageCommand } from "./page.js";
import { replayCommand } from "./replay.js";
import { splitCommand } from "./split.js";
import { triageCommand } from "./triage.js";

/** Set by the build. */
declare const HANGDOG_VERSION: string;

/** Where a file or folder has the name of a newer command, that word stays an input. */
function namesOf({ name, longName }: Pick<Command<never>, "name" | "longName">): string[] {
  if (!longName) return [name];
  if (!existsSync(name)) return [name, longName];
  const [first, ...rest] = process.argv.slice(2);
  if (first === name && rest.length > 0)
    tell(`${name} is a file or folder here, so it is read as an input; for the command, write hangdog ${longName}`);
  return [longName];
}

/** Operands are taken from `_`, as yargs drops a lone `-` from declared positionals. */
function register<Flags>(cli: Argv, command: Command<Flags>, isDefault = false): void {
  const { operands, describe, builder, run, hasInputs = true } = command;
  const names = namesOf(command);
  const [name = command.name] = names;
  cli.command({
    command: isDefault ? [...names, "$0"] : names,
    describe,
    builder: (own) => builder(isDefault ? own : own.usage(`$0 ${name} ${operands}\n\n${describe}.`)),
    async handler(flags) {
      // yargs now lays out a help that is never printed. Nearly all the cost of that is in wrapping it.
      cli.wrap(null);
      const words = flags._.map(String);
      const inputs = names.includes(words[0] ?? "") ? words.slice(1) : words;
      const usage = `Usage: hangdog ${name} ${operands}; see hangdog --help`;
      if (hasInputs && inputs.length === 0) throw new HangdogError(`no input. ${usage}`);
      if (!hasInputs && inputs.length > 0) throw new HangdogError(`${name} takes no input. ${usage}`);
      process.exitCode = await run(inputs, flags);
    },
  });
}

/** yargs reads `--no-output` as `--output false`, whatever the flag's type. This runs before any value is parsed. */
function rejectNegatedValues(flags: Record<string, unknown>, cli?: { getOptions(): { string: string[] } }): void {
  const negated = cli?.getOptions().string.find((flag) => [flags[flag]].flat().includes(false));
  if (negated) throw new HangdogError(`there is no --no-${negated}: --${negated} takes a value; see hangdog --help`);
}

async function main(): Promise<void> {
  const cli = yargs(process.argv.slice(2))
    .scriptName("hangdog")
    .usage("$0 [command] <inputs..> [options]")
    .locale("en")
    .parserConfiguration({ "parse-positional-numbers": false, "dot-notation": false })
    .strictOptions()
    .version(HANGDOG_VERSION)
    .alias("help", "h")
    .middleware(rejectNegatedValues as MiddlewareFunction, true)
    .options(INPUT_OPTIONS)
    .wrap(Math.min(process.stdout.columns || 110, 110))
    .exitProcess(false)
    .epilogue(
      "Inputs are files, folders, globs or - for standard input; plain, gzip, zip or tar.\nExit codes: 0 done; 1 a difference or a gate matched; 2 bad usage or nothing readable.",
    )
    .fail((message, error) => {
      throw message ? new HangdogError(`${message}; see hangdog --help`) : error;
    });
  register(cli, analyzeCommand, true);
  register(cli, replayCommand);
  register(cli, logCommand);
  register(cli, splitCommand);
  register(cli, checkCommand);
  register(cli, captureCommand);
  register(cli, triageCommand);
  register(cli, pageCommand);
  await cli.parseAsync();
}

// A reader that closes the pipe has seen enough. The command still ends with its own exit code.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (errorCode(error) === "EPIPE" || stream === process.stderr) return;
    tell(`standard output: cannot write: ${describeError(error)}`);
    process.exit(EXIT.unusable);
  });
}

// With nothing left to do or to write, this spares the time that Node takes to free its heap.
process.once("beforeExit", () => process.exit());

main().catch((error) => {
  const isOwn = error instanceof HangdogError;
  tell(
    isOwn
      ? error.message
      : `internal error: ${describeError(error)}. Please report it; HANGDOG_DEBUG=1 prints the stack`,
  );
  if (!isOwn && process.env.HANGDOG_DEBUG) console.error(error);
  process.exitCode = EXIT.unusable;
});
