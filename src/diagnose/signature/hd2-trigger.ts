// What `hd2` takes from the words that announce a hang. Like the rest of the scheme, it cannot change.

import { parseSubject } from "../../../grammars/subject.js";
import { isPresent } from "../../base/collections.js";
import type { HangOutline } from "./hang-outline.js";

const NO_FOCUS = /focused window|no window has focus/i;
const ACTION = /\bact=([\w.]{1,200})/;
/** `com.app/.Main` or `com.app/com.app.Main`. */
const COMPONENT = /(?<![\w.])([a-zA-Z]\w{0,60}(?:\.\w{1,60}){0,12})\/([\w$]{0,60}(?:\.[\w$]{1,100}){1,20})/g;

/** Without times, counts, hashes or the kind of input event, which differ between hangs of one bug. */
function anrReason(reason: string): string[] {
  const words = (/^[^({:,]*/.exec(reason)?.[0] ?? "").split(" ").filter((word) => /^[A-Za-z][A-Za-z.]*$/.test(word));
  const components = [...reason.replace(/\bdat=\S+/g, "").matchAll(COMPONENT)].map(([, app, name = ""]) =>
    name.startsWith(".") ? `${app}${name}` : name,
  );
  const details = [NO_FOCUS.test(reason) && "no focus", ACTION.exec(reason)?.[1], ...new Set(components)];
  return [words.join(" "), ...details].filter(isPresent);
}

export function triggerOf({ kind, subject }: HangOutline): string[] {
  if (kind === "anr") return anrReason(subject ?? "");
  // Monitors have moved from one thread to another between releases.
  return [...new Set(parseSubject(subject ?? "").map(({ monitor, thread }) => monitor ?? thread))].sort();
}
