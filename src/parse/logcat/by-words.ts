// Finds a trigger by its own words, in the lines that no other reader knew.

import { TRIGGER_HINT, TRIGGER_WORDS, type TriggerWords } from "../../log-lines/trigger-words.js";
import type { LogRecord } from "../../model/log.js";
import { withoutEmphasis } from "../wrappers/clean.js";
import { hasTag, isInSentence, isSourceCode, prefixFields, withinQuotation } from "./surroundings.js";

export interface FoundTrigger {
  kind: TriggerWords["kind"];
  /** The line that the words start in, with the fields that can be told, and their whole text for a message. */
  record: LogRecord;
  fields: Record<string, string | undefined>;
  /** What stands before the words, and may stand before the rest of their block. */
  before: string;
  /** The further lines that they were wrapped over. */
  folds: LogRecord[];
}

const MOST_FOLDS = 3;
/** Of the text around a hint that is searched. */
const LONGEST = 2000;
/** A hint may start this far from the end of the line above. */
const HINT_CHARS = 20;
/** Consoles title an ANR with the class or the method that it was in. */
const NAMES_CODE =
  /(?:Activity|Service|Fragment|Receiver|Provider|Application)$|\.[A-Z][\w$]*\.[a-z]\w*$|\.(?:java|kt|so)$/;

function matchIn(text: string, first: LogRecord, { kind, tag, pattern, counts }: TriggerWords): FoundTrigger | null {
  const start = text.search(pattern);
  if (start < 0) return null;
  const before = text.slice(0, start);
  const whole = before + withinQuotation(before, text.slice(start)).replace(/[\s|]+$/, "");
  const match = pattern.exec(whole);
  if (!match || isSourceCode(before, text.slice(start))) return null;
  const isLogged = first.tag?.toLowerCase() === tag.toLowerCase();
  const isAfterTag = hasTag(before, tag);
  if (counts === "under-tag" && !isAfterTag && !(isLogged && /^\W*$/.test(before))) return null;
  const after = text.slice(start + match[0].length);
  if (
    counts === "as-field" &&
    (isInSentence(before, after, isAfterTag) || NAMES_CODE.test(match.groups?.process ?? ""))
  )
    return null;
  const isDevices = isAfterTag && first.tag === null;
  const stated = prefixFields(before, isDevices);
  const writer = isLogged ? {} : { ...stated, time: stated.time ?? first.time, tag: isDevices ? tag : first.tag };
  const record = { ...first, ...writer, message: whole.slice(start) };
  return { kind, record, fields: match.groups ?? {}, before, folds: [] };
}

function triggerIn(records: readonly LogRecord[]): FoundTrigger | null {
  const [first, ...folds] = records as [LogRecord, ...LogRecord[]];
  // A line may have been broken between two words, or inside one.
  for (const gap of folds.length > 0 ? [" ", ""] : [""]) {
    const text = records.map(({ message }) => withoutEmphasis(message.trim())).join(gap);
    const hint = text.search(TRIGGER_HINT);
    if (hint < 0) continue;
    const cut = Math.max(0, hint - LONGEST / 2);
    const inFirst = withoutEmphasis(first.message.trim()).length - cut;
    for (const words of TRIGGER_WORDS) {
      const found = matchIn(text.slice(cut, cut + LONGEST), first, words);
      if (found && found.before.length < inFirst) return { ...found, folds };
    }
  }
  return null;
}

export class TriggerFinder {
  /** The unknown lines right above. */
  private readonly run: LogRecord[] = [];
  private linesSinceHint = Infinity;

  get mayGoOn(): boolean {
    return this.linesSinceHint < Math.min(this.run.length, MOST_FOLDS);
  }

  find(record: LogRecord): FoundTrigger | null {
    const { run } = this;
    const last = run.at(-1);
    const isNext = last && record.line - last.line <= 2 && (record.tag === null || record.tag === last.tag);
    if (!isNext) run.length = 0;
    if (run.push(record) > MOST_FOLDS + 1) run.shift();
    const text = isNext ? last.message.slice(-HINT_CHARS) + record.message : record.message;
    this.linesSinceHint = TRIGGER_HINT.test(text) ? 0 : this.linesSinceHint + 1;
    if (this.linesSinceHint >= run.length) return null;
    for (let start = 0; start < run.length; start++) {
      const found = triggerIn(run.slice(start));
      if (!found) continue;
      run.length = 0;
      return found;
    }
    return null;
  }
}
