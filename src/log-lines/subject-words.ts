// A Watchdog subject as copies have it: broken over lines, in another case, or with spaces lost.

import { looseWords } from "./loose-words.js";

const FINISHED = /(?:\)|\d+s)$/;
const AFTER_CLAUSE = /^(?:, ?Blocked\b|for(?: \d+s|$))/;
const INSIDE_CLAUSE =
  /^(?:Blocked\b|(?:in|handler|monitor|on|thread)(?: |$)|\d+s\b|[\w.$]+(?: on\b|(?<=\.[\w$]+)$)|[\w/ ]{0,40}\([^()\s]+\)(?:$|,| for))/;
const LONGEST_SUBJECT = 4096;

/** The checkers whose description is not their thread's name. Those threads' names are all in lower case. */
const STOCK_CHECKER =
  "(?:on )+(foreground|main|ui|i/o|display|(?:surface )?animation|monitor) thread \\( ([\\w.]+) \\)";
const everywhere = (words: string): RegExp => new RegExp(looseWords(words), "gi");
const BLOCKED_IN = everywhere("(, )?Blocked in (handler|monitor) ");
const ON_STOCK_THREAD = everywhere(` ${STOCK_CHECKER}`);
const FOR_SECONDS = everywhere("\\) for (\\d+) s\\b");

/** A subject as the Watchdog spells it. One that it wrote is left as it is. */
export function respelledSubject(subject: string): string {
  if (!/^Blocked/i.test(subject)) return subject;
  return subject
    .replace(BLOCKED_IN, (_, comma, kind) => `${comma ? ", " : ""}Blocked in ${kind.toLowerCase()} `)
    .replace(ON_STOCK_THREAD, (whole, description, thread) =>
      /^ (?:on )+[a-z/ ]+ thread \([^A-Z\s]+\)$/.test(whole)
        ? whole
        : ` on ${description} thread (${thread})`.toLowerCase(),
    )
    .replace(FOR_SECONDS, ") for $1s")
    .replace(/(?<=\)|\ds)[.`"'*\]]+$/, "")
    .trim();
}

/** `mayLackComma` is for a line that cannot be a record of its own. */
export function continuesSubject(subject: string, next: string, mayLackComma = false): boolean {
  if (subject.length > LONGEST_SUBJECT || next.endsWith("stack trace:") || next.startsWith("at ")) return false;
  if (subject === "") return next.startsWith("Blocked");
  const thread = /^Blocked in .*?(\(\S+\))/.exec(next)?.[1];
  if (mayLackComma && thread && subject.startsWith("Blocked") && !subject.includes(thread)) return true;
  return subject.startsWith("Blocked") && (FINISHED.test(subject) ? AFTER_CLAUSE : INSIDE_CLAUSE).test(next);
}

export function joinedSubject(subject: string, next: string): string {
  if (FINISHED.test(subject) && next.startsWith("Blocked")) return `${subject}, ${next}`;
  return next.startsWith(",") ? subject + next : `${subject} ${next}`.trim();
}
