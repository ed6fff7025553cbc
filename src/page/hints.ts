// What the page must add to a report or an error. Those are worded for the command, and some name its flags.

import { listOf } from "../base/wording.js";
import type { ChosenFile } from "./messages.js";

export const PARTIAL_LISTING =
  'From a dropped folder this browser leaves out links, and names with a character such as ":". If it has any, use "Choose a folder".';

const OTHER_FLAGS = /(?<![\w-])--(?:pid|all|android|timeout|multiplier|max-[a-z-]*[a-z])(?![\w-])/g;
const LIBRARY = /\.so(?:\.sym|\.dbg)?$/;

export function hintsAbout(said: string, files: readonly ChosenFile[]): string[] {
  const hints: string[] = [];
  if (said.includes("--mapping")) hints.push('In place of --mapping, choose the mapping with "Add files".');
  if (said.includes("--symbols") || files.some(({ name }) => LIBRARY.test(name)))
    hints.push("This page cannot use native libraries. --symbols needs the hangdog command and llvm-symbolizer.");
  const flags = [...new Set(said.match(OTHER_FLAGS))];
  if (flags.length > 0) hints.push(`This page has no flags. For ${listOf(flags)}, use the hangdog command.`);
  if (files.some(({ isOfPartialListing }) => isOfPartialListing)) hints.push(PARTIAL_LISTING);
  return hints;
}
