import { findEpisodes } from "../../src/episodes/find.ts";
import { resolveInputs } from "../../src/input/resolve.ts";
import { loadCapture } from "../../src/passes/load-capture.ts";
import { inputsOf } from "./analysis.mjs";

export async function episodesOf(files) {
  return findEpisodes(await loadCapture(await resolveInputs(inputsOf(files)))).episodes;
}
