type Kind = "email" | "phone" | "imei" | "serial" | "mac" | "ipv4" | "ipv6" | "ssid" | "account";

const EMAIL =
  /(?<![\w.%+@-])[\w.%+-]{1,64}(?:@|%40)(?:[A-Za-z0-9-]{1,63}\.){1,6}(?!(?:oat|v?o?dex|apk|art|jar|so|txt|gz|dat|rc|xml)\b)(?:[a-z]{2,12}|[A-Z]{2,6})(?![\w@-]|\.\w)/g;
const HEX_GROUP = "[0-9a-fA-F]{1,4}";
const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|1?\d?\d)`;

/** A label, then the value: `ssid=Home`, `SSID: "My home"`, `[ro.serialno]: [A1B2]`. */
function labelled(label: string, value: string): RegExp {
  return new RegExp(String.raw`(?<=(?:${label})\\?["\]]?(?: ?[=:] ?| (?=["']))(?:\\?["'[])?)${value}`, "gi");
}

const QUOTED_OR_WORD = String.raw`(?:(?<=")[^"\\\n]{1,64}(?=\\?")|(?<=')[^'\n]{1,64}(?=')|[^\s"'\\,;}\])[]{1,64})`;

/** Known by their label. What these find anywhere in the input is also replaced where it stands alone. */
const LABELLED: [Kind, RegExp][] = [
  [
    "serial",
    labelled(String.raw`serial(?:[ _]?(?:no|num|number))?|\bsn|android_id`, String.raw`(?=[\w-]{0,40}\d)[\w-]{6,40}`),
  ],
  ["imei", labelled(String.raw`imei\d?|meid|imsi|iccid|deviceid|subscriberid`, "[0-9A-F]{14,20}")],
  ["ssid", labelled("(?<!b)ssid", QUOTED_OR_WORD)],
  ["account", /(?<=Account ?\{ ?name=)[^,}\n]{1,100}/g],
  ["account", labelled(String.raw`\baccount(?:_?name)?|\buser_?name`, `(?!Account ?\\{)${QUOTED_OR_WORD}`)],
  [
    "phone",
    labelled(
      String.raw`\btel|\bsmsto|phone(?:_?number)?|msisdn|line1number|\bnumber`,
      String.raw`\+?\(?\d[\d ()-]{5,18}\d`,
    ),
  ],
];
const LABEL_HINT =
  /serial|sn ?[=:]|android_id|imei|meid|imsi|iccid|deviceid|subscriberid|ssid|account|user_?name|tel:|smsto|phone_?number|msisdn|line1number/i;

/** Known by their shape. */
const SHAPED: [Kind, RegExp][] = [
  ["email", EMAIL],
  [
    "mac",
    /(?<![0-9a-fA-F]|\b[0-9a-fA-F]{2}[:-])[0-9a-fA-F]{2}([:-])(?:[0-9a-fA-F]{2}\1){4}[0-9a-fA-F]{2}(?![\w-]|:[0-9a-fA-F]{2}\b)/g,
  ],
  [
    "ipv6",
    new RegExp(
      String.raw`(?<![\w:.])(?:(?:${HEX_GROUP}:){7}${HEX_GROUP}|(?=[0-9a-fA-F]{0,3}\d)(?:${HEX_GROUP}:){1,6}(?::${HEX_GROUP}){1,6})(?![\w:])`,
      "g",
    ),
  ],
  ["ipv4", new RegExp(String.raw`(?<![\w.@])(?:${OCTET}\.){3}${OCTET}(?!\w|\.\d)`, "g")],
  [
    "phone",
    /(?<![\w+)\]])(?:\+\d{1,3}(?:[ -]?\(?\d{1,4}\)?){2,4}[ -]?\d{3,4}|\(\d{3}\) ?\d{3}-\d{4}|\d{3}-\d{3}-\d{4})(?![\w-])/g,
  ],
  ["imei", /(?<![\w.])\d{15}(?![\w.])/g],
];

/** Code positions, counters and build names hold no personal data, but much that looks like it. */
const STRUCTURAL =
  /^\s*(?:at [\w$.<>-]+!?\(|\| |(?:native: )?#\d+ +pc |kernel: |Build(?: fingerprint)?: |(?:outgoing|incoming|pending) transaction |(?:some|full) avg10=)/;
const NOT_A_VALUE = /^(?:null|none|unknown|<unknown|true|false|0x?)$|^(?:127\.0\.0\.1|0\.0\.0\.0)$/i;
const MOST_LEARNED = 500;

function standIn(kind: Kind, number: number): string {
  const bytes = [number >> 8, number & 0xff];
  switch (kind) {
    case "email":
      return `user${number}@example.com`;
    case "mac":
      return `02:00:00:00:${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(":")}`;
    case "ipv4":
      return `198.18.${bytes.join(".")}`;
    case "ipv6":
      return `2001:db8::${number.toString(16)}`;
    default:
      return `${kind}-${number}`;
  }
}

/** Replaces personal data, the same value always by the same stand-in. */
export class Redactor {
  private readonly standIns = new Map<string, string>();
  private readonly issued = new Set<string>();
  private readonly learned = new Map<string, Kind>();
  private learnedPattern: RegExp | null = null;

  get replacedCount(): number {
    return this.standIns.size;
  }

  /** Takes note of labelled values in text that may not itself be kept, such as the system properties. */
  learn(text: string): void {
    if (!LABEL_HINT.test(text)) return;
    const knownBefore = this.learned.size;
    for (const line of text.split("\n").filter((each) => each.length < 4096 && LABEL_HINT.test(each))) {
      for (const [kind, pattern] of LABELLED) {
        for (const [value] of line.matchAll(pattern)) {
          // A plain word or a short number would also match what is not this value.
          const isDistinctive = value.length >= 5 && !/^(?:[a-z.]+|\d{1,8})$/.test(value) && !NOT_A_VALUE.test(value);
          if (isDistinctive && this.learned.size < MOST_LEARNED)
            this.learned.set(value, value.includes("@") ? "email" : kind);
        }
      }
    }
    if (this.learned.size === knownBefore) return;
    const values = [...this.learned.keys()]
      .sort((a, b) => b.length - a.length)
      .map((value) => value.replace(/[^\w\s]/g, "\\$&"));
    this.learnedPattern = new RegExp(`(?<![A-Za-z0-9])(?:${values.join("|")})(?![A-Za-z0-9])`, "g");
  }

  redact(line: string): string {
    if (STRUCTURAL.test(line)) return line;
    const shaped = this.replaceAll(line, SHAPED);
    const text = this.replaceAll(shaped, LABELLED);
    return this.learnedPattern
      ? text.replace(this.learnedPattern, (value) => this.replace(this.learned.get(value) ?? "serial", value))
      : text;
  }

  private replaceAll(line: string, patterns: readonly [Kind, RegExp][]): string {
    return patterns.reduce(
      (text, [kind, pattern]) => text.replace(pattern, (value) => this.replace(kind, value)),
      line,
    );
  }

  private replace(kind: Kind, value: string): string {
    if (this.issued.has(value) || NOT_A_VALUE.test(value)) return value;
    const key = kind === "phone" ? value.replace(/\D/g, "") : value.toLowerCase();
    const replacement = this.standIns.get(key) ?? standIn(kind, this.standIns.size + 1);
    this.standIns.set(key, replacement);
    this.issued.add(replacement);
    return replacement;
  }
}
