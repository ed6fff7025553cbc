import { groupBy } from "../../base/collections.js";
import { asPattern } from "../../base/patterns.js";
import { count } from "../../base/wording.js";
import {
  EMAIL,
  LABEL_HINT,
  LABELLED,
  LABELLED_IN_NAMES,
  NOT_A_VALUE,
  PERSONAL_KINDS,
  type PersonalKind,
  type PersonalPattern,
  SHAPED,
  STRUCTURAL,
} from "./personal-data.js";

interface PersonalValue {
  kind: PersonalKind;
  start: number;
  end: number;
}

const MOST_LEARNED = 2000;
const LONGEST_LEARNED_LINE = 4096;

function* matchesIn(text: string, patterns: readonly PersonalPattern[]): Iterable<PersonalValue> {
  for (const { kind, pattern, accepts } of patterns) {
    for (const { indices } of text.matchAll(pattern)) {
      const [start = 0, end = 0] = indices?.groups?.value ?? indices?.[0] ?? [];
      const value = text.slice(start, end);
      if (!NOT_A_VALUE.test(value) && accepts?.(value) !== false) yield { kind, start, end };
    }
  }
}

/** Values that overlap are replaced as one, so that no part of either is left. The one that starts first names it. */
function merged(found: readonly PersonalValue[]): PersonalValue[] {
  const apart: PersonalValue[] = [];
  for (const each of found.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const last = apart.at(-1);
    if (last && each.start < last.end) last.end = Math.max(last.end, each.end);
    else apart.push({ ...each });
  }
  return apart;
}

/** Equal for the spellings of one value. */
function keyOf(kind: PersonalKind, value: string): string {
  const plain = value.toLowerCase().replace("%40", "@");
  if (kind === "ssid") return plain.replace(/%20|[_+-]/g, " ");
  const isNumber = kind === "phone" || kind === "imei" || kind === "mac";
  return isNumber ? plain.replace(/%[0-9a-f]{2}|[^0-9a-f]/g, "") : plain;
}

function standIn(kind: PersonalKind, value: string, number: number): string {
  const bytes = [(number >> 8) & 0xff, number & 0xff];
  if (kind === "email") return `user${number}@example.com`;
  if (kind === "mac") return `02:00:00:00:${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(":")}`;
  if (kind === "ip") return value.includes(":") ? `2001:db8::${number.toString(16)}` : `198.18.${bytes.join(".")}`;
  return `${kind}-${number}`;
}

/** Unquoted, a name of several words runs on into the sentence, so each of its beginnings may be the name. */
function readingsOf(value: string): string[] {
  const words = value.split(" ");
  const beginnings = words.map((_, index) => words.slice(0, index + 1).join(" "));
  // A plain word or a short number would also match what is not this value.
  return beginnings.filter(
    (each) => each.length >= 5 && !/^(?:[a-z. ]+|\d{1,8})$/.test(each) && (each === value || /[^A-Za-z]/.test(each)),
  );
}

/** Replaces personal data, the same value always by the same stand-in. */
export class Redactor {
  private readonly standIns = new Map<PersonalKind, Map<string, string>>();
  private readonly learned = new Map<string, PersonalKind>();
  private learnedPatterns: PersonalPattern[] | null = [];

  /** How many different values of each kind it has replaced. */
  get replaced(): Map<PersonalKind, number> {
    return new Map([...this.standIns].map(([kind, values]) => [kind, values.size]));
  }

  /** Takes note of labelled values in text that may not itself be kept, such as the system properties. */
  learn(text: string): void {
    if (!LABEL_HINT.test(text)) return;
    for (const line of text.split("\n").filter((each) => each.length < LONGEST_LEARNED_LINE && LABEL_HINT.test(each))) {
      for (const { kind, start, end } of matchesIn(line, LABELLED)) {
        for (const value of readingsOf(line.slice(start, end))) {
          if (this.learned.has(value) || this.learned.size >= MOST_LEARNED) continue;
          this.learned.set(value, kind);
          this.learnedPatterns = null;
        }
      }
    }
  }

  redact(line: string): string {
    return this.replaceIn(line, STRUCTURAL.test(line) ? [EMAIL] : this.patterns());
  }

  redactFileName(name: string): string {
    return this.replaceIn(name, [...this.patterns(), ...LABELLED_IN_NAMES]);
  }

  private patterns(): PersonalPattern[] {
    this.learnedPatterns ??= [...groupBy(this.learned, ([, kind]) => kind)].map(([kind, entries]) => {
      const values = entries.map(([value]) => value).sort((a, b) => b.length - a.length);
      // A file's or a thread's name has some other character for a space.
      const sources = values.map((value) => asPattern(value).replaceAll(" ", "(?:[ _+-]|%20)"));
      return { kind, pattern: new RegExp(`(?<![A-Za-z0-9])(?:${sources.join("|")})(?![A-Za-z0-9])`, "dg") };
    });
    return [...SHAPED, ...LABELLED, ...this.learnedPatterns];
  }

  private replaceIn(text: string, patterns: readonly PersonalPattern[]): string {
    let result = "";
    let copied = 0;
    for (const { kind, start, end } of merged([...matchesIn(text, patterns)])) {
      result += text.slice(copied, start) + this.standInFor(kind, text.slice(start, end));
      copied = end;
    }
    return result + text.slice(copied);
  }

  private standInFor(kind: PersonalKind, value: string): string {
    const issued = this.standIns.get(kind) ?? new Map<string, string>();
    const key = keyOf(kind, value);
    const replacement = issued.get(key) ?? standIn(kind, value, issued.size + 1);
    this.standIns.set(kind, issued.set(key, replacement));
    return replacement;
  }
}

/** `2 emails`, for each kind of which something was replaced. */
export function replacedByKind(replaced: ReadonlyMap<string, number>): string[] {
  return Object.entries(PERSONAL_KINDS).flatMap(([kind, [noun, plural]]) => {
    const amount = replaced.get(kind);
    return amount ? count(amount, noun, plural) : [];
  });
}
