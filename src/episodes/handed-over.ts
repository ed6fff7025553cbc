// What someone passed in by itself, with nothing to tie it to a hang but that they did.

import { only, uniqueBy } from "../base/collections.js";
import type { Capture } from "../model/capture.js";
import type { SystemLoad } from "../model/load.js";
import type { LogEvent } from "../model/log.js";
import { processName } from "./anr-sighting.js";
import { type Episode, newEpisode } from "./episode.js";
import { exitRecords } from "./listed-hangs.js";

/** Where exit records are all there is, each ANR among them is an incident. A bugreport's are only its history. */
export function exitEpisodes(capture: Capture): Episode[] {
  const records = capture.bugreports.length === 0 ? exitRecords(capture) : [];
  return uniqueBy(records, ({ pid, time }) => `${pid} ${time?.ms}`).map(({ pid, process, time, reason, quote }) => {
    const writer = { time, pid: null, tid: null, level: null, tag: null, message: quote.text };
    const sign: LogEvent = {
      ...quote,
      ...writer,
      kind: "anr-sign",
      detail: process ?? "",
      durationMs: null,
      fields: {},
    };
    return newEpisode("anr", { pid, name: process, time, subject: reason ?? null, events: [sign] });
  });
}

/** A label cannot be matched to a process, so a dialog's text is an incident only where nothing else shows a hang. */
export function dialogEpisodes({ events }: Capture): Episode[] {
  const dialogs = events.filter(({ kind }) => kind === "anr-dialog");
  return uniqueBy(dialogs, ({ detail }) => detail).map((dialog) =>
    newEpisode("anr", { name: processName(dialog.detail), time: dialog.time, events: [dialog] }),
  );
}

function merged(own: SystemLoad, other: SystemLoad): SystemLoad {
  const table = own.processes.length > 0 ? own : other;
  return {
    ...own,
    average: own.average ?? other.average,
    pressure: own.pressure.length > 0 ? own.pressure : other.pressure,
    processes: table.processes,
    total: table.total ?? own.total,
    lines: [...own.lines, ...other.lines],
  };
}

/** A file that holds only top's table or pressure figures has no time, so it can describe only a capture's one hang. */
export function attachLoneLoads(episodes: readonly Episode[], { loneLoads, sources }: Capture): void {
  const episode = only(episodes);
  const files = new Set(sources.filter(({ kinds }) => only(kinds) === "load").map(({ file }) => file));
  for (const load of loneLoads) {
    if (episode && files.has(load.lines[0]?.file ?? "")) episode.load = merged(episode.load ?? load, load);
  }
}
