// What followed an ANR: its dialog, the end of its process, and the trace that was kept.

import { isPresent } from "../../base/collections.js";
import type { Quote } from "../../model/source.js";
import { evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";
import { anrEndOf } from "../readings/anr-end.js";
import { isHeld } from "./collect.js";
import type { Note } from "./wording.js";

const ENDINGS = [
  {
    words: /^bg anr/i,
    says: "Android killed the process for it with no dialog, as it was in the background.",
    shows: "killed in the background",
  },
  {
    words: /^user request after error/i,
    says: "The user then closed the app from Android's dialog.",
    shows: "closed by the user",
  },
];

function note(says: string, at: Quote, shows: string): Note {
  return { says, evidence: [evidenceAt(at, shows)] };
}

function dialogNote({ episode }: Facts): Note | undefined {
  const dialog = episode.events.find(({ kind, fields }) => kind === "anr-dialog" || fields.dialog);
  const what = dialog?.kind === "anr-dialog" ? "text" : "window";
  return dialog && note(`The ANR is known from its dialog's ${what}, which gives no cause.`, dialog, "the ANR dialog");
}

export function anrEndNotes(facts: Facts): Note[] {
  const { ending, trace } = anrEndOf(facts);
  const known = ENDINGS.find(({ words }) => words.test(ending?.value ?? ""));
  return [
    dialogNote(facts),
    ending && known && note(known.says, ending, known.shows),
    trace && !isHeld("traces", facts) && note("Its exit record says that a trace was saved.", trace, "the saved trace"),
  ].filter(isPresent);
}
