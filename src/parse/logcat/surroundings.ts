// What the text around a trigger's words says: whether a device wrote them, and what is left of its log prefix.

import type { LogRecord } from "../../model/log.js";
import { WALL, wallTimeIn } from "./formats.js";

const OPENING_MARKS = /[\s*_"'`([]*$/;
/** A string or a pattern that is an argument, an operand or a search term. */
const OPENS_LITERAL =
  /(?:[\w>]\(|\s[=+]\s|[,([{]\s|= ?[([{]|=~ ?|\b(?:[ef]?grep|rg|findstr|awk|sed|echo|printf|return|case|if|elif|assert\w*)\s.{0,60}?)(?:[a-z@]?["'`][^"'`]*|\/[\s*\\^.]*)$|\b(?:[ef]?grep|findstr)\s/;
const CLOSES_LITERAL = /["'](?:\s*[);+]|,$|\s+(?:not )?in\s|\s*(?:->|=>))/;
const IN_COMMENT = /^\/[/*][^:]*[a-z][^:]*$/;
const ENDS_IN_WORD = /\p{L}{2}[,.]? ?$|[\u3040-\u9fff]$/u;
const GOES_ON_IN_WORDS = /^["'`*)\]]*(?:[,.]? +[a-z]{2,}\b(?![=:/(.]\S)|\s*[\u3040-\u9fff])/;
const TIME = new RegExp(`(?<!\\d)${WALL}`, "g");
/** A number that ends a name, as in `kiosk-0217`, is no id. */
const IDS =
  /(?<![\w:.]|\w[-#])(?!0)(\d{1,7})[\s|,;-]+(\d{1,7})[\s|,;]+[VDIWEF](?![a-z])|\(\s*(\d{1,7})\)|\bpid\W{1,3}(\d{1,7})/i;

/** A string that a program logs, or builds a message from. */
const MESSAGE_IN_CODE =
  /(?:\b(?:\w{0,20}[Ll]og\w{0,20}\.\w{1,20}|\w{0,8}LOG\w{0,8}|append|format|print(?:f|ln)?)\((?:[\w.]{1,40}, ?)?"[^"]{0,400}"(?=\s*[),+])|"[^"]{0,400}[ (:=]" ?\+(?= ?[\w"(]|$))/g;

/** A search with its options and its terms. What follows them may be its output. */
const SEARCH_COMMAND =
  /\b(?:[efz]?grep|rg|findstr|awk|sed|Select-String|logcat(?= .{0,40}?-e ))(?: +(?:-[\w-]{1,30}(?: \d{1,4})?|\/\w\b:?))*(?: *(?:"[^"]{0,400}"|'[^']{0,400}')(?: +-e\b)?)+/g;
/** Compilers, shrinkers and class loaders name an exception's class where none was thrown. */
const NAMES_CLASSES =
  /\b(?:[Dd]uplicate (?:class|entry)|Missing class|Unresolved reference|cannot (?:find symbol|access)|can't find referenced|defined multiple times|already present|NoClassDefFoundError|ClassNotFoundException)\b|\bsymbol: +class |^\W*(?:import|keep\w*|dontwarn) /;
const HANG_CLASS = /ANRError|ApplicationNotResponding/g;

const blank = (code: string): string => " ".repeat(code.length);

export function isSourceCode(before: string, from: string): boolean {
  if (OPENS_LITERAL.test(before) || IN_COMMENT.test(before)) return true;
  if ((before + from).replace(SEARCH_COMMAND, blank)[before.length] !== from[0]) return true;
  return /(?<!": ?)["'][\s*]*$/.test(before) && CLOSES_LITERAL.test(from);
}

/** Stricter than `isSourceCode`, as what it takes out is not even reported: people quote real hangs too. */
export function withoutCode(text: string): string {
  const rest = text.replace(MESSAGE_IN_CODE, blank).replace(SEARCH_COMMAND, blank);
  return NAMES_CLASSES.test(text) ? rest.replace(HANG_CLASS, blank) : rest;
}

export function hasTag(before: string, tag: string): boolean {
  return new RegExp(`(?:^|[^a-z]|\\b[VDIWEF])${tag}[^a-z]{0,24}$`, "i").test(before);
}

/** A label ends in a mark or a number, or is set off by a gap. A word that runs into the text is a sentence's. */
export function isInSentence(before: string, after: string, isAfterTag: boolean): boolean {
  const isSetOff = isAfterTag || /(?:\s\s|\t)[*"'`]*$/.test(before);
  return GOES_ON_IN_WORDS.test(after) || (!isSetOff && ENDS_IN_WORD.test(before.replace(OPENING_MARKS, "")));
}

/** The text up to the mark that closes the quotation, if the words stand in one. */
export function withinQuotation(before: string, from: string): string {
  const mark = /(["`]|(?<!\w)')[\s*]*$/.exec(before)?.[1];
  const end = mark ? from.indexOf(mark) : -1;
  return end < 0 ? from : from.slice(0, end);
}

/** Numbers are taken for ids only beside the device's own tag: any other writer's are not system_server's. */
export function prefixFields(before: string, isDevices: boolean): Pick<LogRecord, "time" | "pid" | "tid"> {
  const time = wallTimeIn(before.match(TIME)?.at(-1) ?? "");
  const [, first, tid, inBrackets, named] = (isDevices && IDS.exec(before.replace(TIME, " "))) || [];
  return { time, pid: Number(first ?? inBrackets ?? named) || null, tid: Number(tid) || null };
}
