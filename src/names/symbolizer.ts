import { execFile } from "node:child_process";
import { readNativeSymbol } from "../../grammars/stack/native-symbol.js";
import { MINUTE } from "../base/time.js";
import { clearOnInterrupt } from "../input/scratch.js";
import type { Functions } from "./symbolized.js";

export interface Address {
  path: string;
  /** Hex digits. */
  pc: string;
}

const LONGEST_RUN_MS = 10 * MINUTE;
/** These would change its output, or have it fetch from the network. LLVM 14 takes an empty list for one server. */
const UNSET_VARIABLES = { LLVM_SYMBOLIZER_OPTS: undefined, DEBUGINFOD_URLS: undefined };

/** A name on one line and `file:line:column` on the next, for each function. */
function readAnswer(answer: string): Functions {
  const pairs = [...answer.matchAll(/^(.+)\n(.*?):(\d+)(?::\d+)?$/gm)].filter(([, name]) => name !== "??");
  return pairs.map(([, name = "", file = "", line]) => ({
    ...readNativeSymbol(name),
    sourceFile: Number(line) > 0 ? file.replaceAll("\\", "/") : null,
    sourceLine: Number(line) || null,
  }));
}

/** It reads a path up to the next quote of the kind that opened it, and knows no escapes. */
export function quoted(path: string): string | null {
  const quote = ['"', "'"].find((each) => !path.includes(each));
  return quote && !/[\r\n]/.test(path) ? `${quote}${path}${quote}` : null;
}

/**
 * Runs llvm-symbolizer once, with no arguments: inlining and demangling are its defaults, and its plain output is the
 * same in every NDK. Rejects with what went wrong.
 */
export async function runSymbolizer(program: string, addresses: readonly Address[]): Promise<Functions[]> {
  const options = { env: { ...process.env, ...UNSET_VARIABLES }, maxBuffer: 2 ** 28, timeout: LONGEST_RUN_MS };
  const output = await new Promise<string>((resolve, reject) => {
    const child = execFile(program, [], options, (error, printed, complaints) => {
      if (error) reject(new Error(complaints.trim().split("\n")[0] || `it ended with ${error.signal ?? error.code}`));
      else resolve(printed);
    });
    if (child.pid !== undefined) child.once("exit", clearOnInterrupt({ pid: child.pid }));
    // If it ends without reading, its exit says why.
    child.stdin?.on("error", () => {});
    child.stdin?.end(addresses.map(({ path, pc }) => `${quoted(path)} 0x${pc}\n`).join(""));
  });
  const answers = output.replaceAll("\r", "").split("\n\n").slice(0, -1);
  if (answers.length !== addresses.length) throw new Error("its output is not that of llvm-symbolizer");
  return answers.map(readAnswer);
}
