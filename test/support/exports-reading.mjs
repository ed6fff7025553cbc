import { captureOf } from "./analysis.mjs";

/** What the readers make of one text. Text that holds nothing gives empty lists. */
export async function read(text) {
  const { traceSets: sets, warnings } = await captureOf({ text }).catch((error) => {
    if (error.name !== "HangdogError") throw error;
    return { traceSets: [], warnings: [] };
  });
  const dumps = sets.flatMap((set) => set.dumps);
  return { sets, dumps, threads: dumps.flatMap((dump) => dump.threads), warnings };
}

export const symbolsOf = ({ native, java }) => [...native, ...java].map(({ symbol }) => symbol);

/** The symbols of a stack of dumps.mjs. */
export const symbolsIn = (stack) =>
  stack.filter((entry) => !entry.startsWith("- ")).map((entry) => entry.replace(/^!|^#\S+ /, ""));
