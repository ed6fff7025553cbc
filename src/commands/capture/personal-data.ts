// What redaction looks for. A pattern's `value` group, or else its whole match, is what gets replaced.

/** Each kind's noun, with its plural if an s does not make it. */
export const PERSONAL_KINDS = {
  email: ["email"],
  phone: ["phone number"],
  imei: ["IMEI"],
  serial: ["serial"],
  mac: ["MAC address", "MAC addresses"],
  ip: ["IP address", "IP addresses"],
  ssid: ["SSID"],
  account: ["account name"],
  location: ["location"],
  query: ["URL query", "URL queries"],
  token: ["token"],
} as const;

export type PersonalKind = keyof typeof PERSONAL_KINDS;

export interface PersonalPattern {
  kind: PersonalKind;
  pattern: RegExp;
  /** For what a pattern cannot say. */
  accepts?: (value: string) => boolean;
}

const { raw } = String;

function shaped(kind: PersonalKind, source: string, accepts?: PersonalPattern["accepts"]): PersonalPattern {
  return { kind, pattern: new RegExp(source, "dgi"), accepts };
}

function hasCheckDigit(value: string): boolean {
  const digits = [...value.replace(/\D/g, "")].reverse().map(Number);
  const sum = digits.reduce(
    (total, digit, index) => total + (index % 2 === 0 ? digit : digit * 2 - (digit > 4 ? 9 : 0)),
    0,
  );
  return sum % 10 === 0;
}

const HEX = "[0-9a-f]";
const GROUP = `${HEX}{1,4}`;
const OCTET = raw`(?:25[0-5]|2[0-4]\d|[01]?\d?\d)`;
const FILE_TYPE = "oat|v?o?dex|apk|art|jar|so|txt|gz|dat|rc|xml|db|json|log|zip|bak|tmp|prof|lost";
/** `light@2.0-service`, `data_app_anr@1741940834000`, `Worker@org.apache.Pool`, `app@com.example-1`, `framework@a.b.jar@classes.dex`. */
const NO_DOMAIN = raw`\d{1,3}\.\d|\d{10}|[\w.-]{1,200}\.(?:jar|apk)@|(?:com|org)\.|(?:android|androidx|java|net|io)\.\w+\.[a-z]+\.`;
const AT = raw`(?:@|%40|&#64;|\\u0040)`;

const MAILBOX = raw`[\w%+\u00c0-\u024f](?:[\w.%+\u00c0-\u024f-]|(?<=\w)['\u2019](?=\w)){0,63}(?<!\bthis)`;
/** The kernel cuts the name of a thread to this length. */
const THREAD_NAME_LENGTH = 15;
const DEGREES = raw`-?\d{1,3}\.\d{1,16}`;

export const EMAIL = shaped(
  "email",
  raw`${MAILBOX}(?:${AT}(?!${NO_DOMAIN})(?:[a-z0-9-]{1,63}\.){1,6}(?!(?:${FILE_TYPE})(?![a-z]))[a-z]{2,63}){1,3}`,
);

/** Known by their shape. */
export const SHAPED: PersonalPattern[] = [
  EMAIL,
  // An address whose domain was cut short. An object's hash, or a path with more of these signs, is none.
  shaped(
    "email",
    raw`(?<![\w.@$-])${MAILBOX}@(?!${NO_DOMAIN}|(?=[a-f]{0,8}\d|[a-f]{5})${HEX}{1,8}\b)(?:[a-z][a-z0-9-]{0,62}(?:\.[a-z]?)?)?(?![\w.@$-])`,
    (value) => value.length === THREAD_NAME_LENGTH || /\..*@./.test(value),
  ),
  shaped("mac", raw`${HEX}{2}(?:(?::|%3A)${HEX}{2}){5,31}`),
  // With these separators a date and time has the same shape.
  shaped(
    "mac",
    raw`(?<!${HEX})(?!(?<=\d{4}[-_])(?:\d\d[-_]){5}\d)${HEX}{2}([-_])(?:${HEX}{2}\1){4}${HEX}{2}(?:\1${HEX}{2}(?![a-z0-9])){0,26}(?!\d)`,
  ),
  shaped("mac", raw`(?<![a-z0-9])(?=[\d.]{0,13}[a-f])${HEX}{4}\.${HEX}{4}\.${HEX}{4}(?![a-z0-9])`),
  // Not the end of a UUID, a time, or an address in memory.
  shaped("mac", raw`(?<![a-z0-9]|-${HEX}{4}-${HEX}{4}-)(?!7f)(?=\d{0,11}[a-f]|00[1-9])${HEX}{12}(?![a-z0-9])`),
  shaped(
    "ip",
    raw`(?<!${HEX})(?:(?:${GROUP}:){7}${GROUP}|(?=[a-f:]{0,39}\d)${HEX}{4}(?::${GROUP}){0,6}(?:::${GROUP}(?::${GROUP}){0,5}|::(?=/)))(?!${HEX})`,
  ),
  shaped("ip", raw`(?<!\d\.?|\bv)(?:${OCTET}\.){3}${OCTET}(?!\d)`),
  // A time's zone, and the pids after it, are no number.
  shaped("phone", raw`(?<!:\d\d(?:\.\d{1,9})? ?)(?:\+|%2B)[1-9](?:(?:[ .-]|%20)?\(?\d\)?){8,14}(?!\d|[mun]s\b)`),
  shaped("phone", raw`(?<!\d)(?:\(\d{3}\) ?\d{3}[-.]|\d{3}-\d{3}-|(?<!\d\.)\d{3}\.\d{3}\.)\d{4}(?!\d)`),
  // Providers take a number, or a contact's name, as a part of the path.
  shaped("phone", raw`content://[^\s"<>?#]{1,200}?/(?<value>(?:\+|%2B)?\d(?:(?:[().-]|%20){0,2}\d){6,14})(?![\w-])`),
  shaped("account", raw`content://[^\s"<>?#]{1,200}?[/_](?:lookup|filter)/(?<value>[^\s"'<>?#/,;)}\]]{1,200})`),
  shaped("location", raw`(?:\bgeo:|Location\[\w{1,20} )(?<value>${DEGREES}(?:, ?|%2C)${DEGREES})`),
  shaped("location", raw`(?<![\w.-]|\d, ?)-?\d{1,2}\.\d{5,16}(?:, ?|%2C)-?\d{1,3}\.\d{5,16}(?![\w.]|, ?-?\d)`),
  // The key of a Wi-Fi network is its name in quotes, and then its security.
  shaped(
    "ssid",
    raw`"(?<value>[^"\\\n]{1,64})\\?"-?(?:WPA2?_(?:PSK|EAP)|NONE|WEP|SAE|OWE|WAPI_(?:PSK|CERT)|SUITE_B_192|IEEE8021X)`,
  ),
  shaped("imei", raw`(?<![a-z0-9]|\d\.)(?:\d{15}|89\d{17,18})(?![a-z0-9]|\.\d)`),
  shaped("imei", raw`(?<!\d)(?:\d{2}-\d{6}|\d{6}-\d{2}|\d{8})-\d{6}-\d{1,2}(?!\d)`),
  // Among other characters, only the check digit tells it from a part of some other number.
  shaped("imei", raw`(?<!\d)(?:\d{15}|(?:\d{2}[ /]\d{6}|\d{6}[ /]\d{2})[ /]\d{6}[ /]\d)(?!\d)`, hasCheckDigit),
  shaped("query", raw`://[^\s"<>?#]{1,2000}[?#](?<value>[^\s"<>]{0,8000}[^\s"<>'\\,;.)}\]])`),
  shaped("query", raw`[\w/]\?(?<value>[\w%.-]{1,60}=(?:[^\s"<>]{0,8000}[^\s"<>'\\,;.)}\]])?)`),
  shaped("token", raw`://(?<value>[^\s/@:]{1,100}:[^\s/@]{1,200})@`),
  shaped("token", raw`eyJ[\w-]{8,4000}\.[\w-]{8,4000}\.[\w-]{0,4000}`),
  shaped("token", raw`authorization\W{1,6}(?:bearer|basic|token)(?: +|%20)(?<value>[\w.~+/=%-]{1,4000})`),
  // A modem's log speaks of bearers too.
  shaped(
    "token",
    raw`bearer(?:[ :=]{1,3}|%20)(?<value>[\w.~+/=%-]{6,4000})`,
    (value) => !/^[A-Z]?[a-z]{1,14}\.?$/.test(value),
  ),
];

const QUOTED = raw`(?<=")[^"\\\n]{1,64}(?=\\?")|(?<=')[^'\n]{1,64}(?=')`;
const WORD = raw`[^\s"'\\,;}\])[]{1,64}(?:'\w{1,2}\b)?`;
/** Up to the next label, as in `SSID: Cafe Blue BSSID: ...`. */
const WORDS = raw`(?!null\b|<unknown|true\b|false\b)${WORD}(?: (?![\w-]{1,40}(?: ?=|: ))${WORD}){0,7}`;
const COUNTED = "frame|sequence|seq|serial|version|build|line|port|page|block|inode";

/** A label and what may follow it. */
const LABELS: [kind: PersonalKind, label: string, value: string][] = [
  ["serial", raw`serial(?:[ _]?(?:no|num|number))?|(?<![a-z])sn|android_id`, raw`(?=[\w-]{0,40}\d)[\w-]{6,40}`],
  ["serial", "serial[ _]?(?:no|number)", raw`[\w-]{6,40}`],
  ["imei", raw`imei\d?|meid|imsi|iccid|deviceid|subscriberid`, raw`${HEX}(?:-?${HEX}){13,19}`],
  ["mac", "mac(?:_?addr(?:ess)?)?|bssid", `${HEX}{12}(?!${HEX})`],
  ["location", "(?<![a-z])m?(?:lat(?:itude)?|lon(?:gitude)?|lng)", raw`-?\d{1,3}\.\d{3,16}`],
  ["ssid", "configKey", QUOTED],
  ["ssid", "(?<!b)ssid", `${QUOTED}|${WORDS}`],
  ["account", raw`Account ?\{ ?name`, raw`[^,}\n]{1,100}`],
  ["account", raw`(?<![a-z])(?:m?account(?:_?name)?|m?user_?name)`, raw`(?!Account ?\{)(?:${QUOTED}|${WORD})`],
  [
    "phone",
    `(?<![a-z])(?:tel|[sm]ms(?:to)?|sip|voicemail)|phone(?:_?n[ou]m?)?|msisdn|caller_?id|(?:dest|originating)addr(?:ess)?|(?<!(?:${COUNTED})[ _]?)number`,
    raw`(?://)?(?:\+|%2B)?\(?\d(?:(?:[ ().-]{1,2}|%20)?\d){6,14}`,
  ],
  [
    "token",
    "(?:access|auth|refresh|session|api|(?<![a-z])id)[_-]?(?:token|key)|passw(?:or)?d|secret|(?<![a-z])psk",
    raw`(?![\w.$]{1,200}[@{])(?:${QUOTED}|[^\s"'\\,;&})\]]{4,4000})`,
  ],
  // Android calls a window's or an activity's binder a token.
  ["token", "token", raw`(?![\w.$]{1,200}[@{])(?=[\w.~+/-]{0,200}\d)[\w.~+/=-]{16,4000}`],
];

function labelled(separator: string): PersonalPattern[] {
  return LABELS.map(([kind, label, value]) => shaped(kind, `(?:${label})${separator}(?<value>${value})`));
}

/** Known by their label: `ssid=Home`, `SSID: "My home"`, `[ro.serialno]: [A1B2]`. */
export const LABELLED = [
  ...labelled(raw`\\?["\]]?(?: ?[=:] ?|%3[AD]| (?=["']))(?:\\?["'[])?`),
  // In a sentence, only a capital tells the name from the next word.
  shaped("ssid", `(?<!b)ssid (?<value>${WORDS})`, (value) => /^[A-Z]/.test(value)),
];
/** A file's name has no room for more than `serial_A1B2`. */
export const LABELLED_IN_NAMES = labelled("[_ -]");
/** Spares most lines of a large log the patterns. */
export const LABEL_HINT = new RegExp(
  raw`serial|sn ?[=:]|android_id|imei|meid|imsi|iccid|deviceid|subscriberid|ssid|configKey|account|user_?name|tel:|[sm]ms(?:to)?:|number"? ?[=:]|msisdn|passw|(?:access|auth|refresh)_?token`,
  "i",
);

/** Code positions, counters and build names hold much that looks personal. Only an address in a path can be. */
export const STRUCTURAL =
  /^\s*(?:at [\w$.<>-]+!?\(|\| (?:group|sysTid|state|stack|held|schedstat)\b|(?:native: )?#\d+ +pc |kernel: (?:\[<|[\w.]+\+0x)|Build(?: fingerprint)?: |(?:outgoing|incoming|pending) transaction |(?:some|full) avg10=)/;
export const NOT_A_VALUE = /^(?:null|none|unknown|<unknown.*|true|false|0x?|127\.0\.0\.1|0\.0\.0\.0)$/i;
