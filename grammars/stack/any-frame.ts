// A frame in any tool's or person's spelling. Its columns are known by their own shapes, so their order is free.
// They are taken out one by one, and the line is a frame if a name, or nothing, is all that is left.
//
//   Store.java:10 - a.b.Store.load          3 libc.so 0x4c35c syscall + 28          Store.load
//   libc      0x04c25c     syscall          syscall at line 28 within libc          load:10, Store (a.b)
import type { FrameText } from "./entry.js";
import { javaFrameAt, readJavaFrame } from "./java-frame.js";
import { readNativeSymbol } from "./native-symbol.js";
import { withPlatformCase } from "./platform-classes.js";

export interface FoundFrame {
  frame: FrameText;
  /** False for what prose and source code have too, such as a name alone. */
  isSure: boolean;
}

const LONGEST = 1000;
/** A bullet, a number and `at`. GitHub takes `#01` for a link to an issue, and blogs lose the space after `at`. */
const LEAD =
  /^(?:(?:[-*•–—<>=+|"'\u2190-\u21ff\u2500-\u25ff]\s*){1,40}(?<!<)|)(?:native:\s*)?(?:(?:[\w.-]+\/[\w.-]+)?#(\d{1,4})[.:)]?\s+|\[?(\d{1,4})[.:)\]]?\s+)?(?:[Aa][Tt]\s+|at(?=(?:android|com|dalvik|java|jdk|kotlin|libcore|org|sun)x?\.))?/;
/** What people and loggers put after a frame: a pointer, a comment, its jar, or the comma of a list. */
const TRAIL = /\s+(?:<[-=<]+|←|\/\/|#\s|~?\[[^\]]*\.jar\b|[[(]inlined[\])]|In App$).*$|(?<=\))["']?[,;]?$/;
/** These two turn nearly all other text away at little cost: it names no code, or starts as a sentence or a field does. */
const NAMES_CODE = /[\w$][.#:][A-Za-z_$<:~]|0x|_|\blib|\bpc |^#?\d/;
const SENTENCE_OR_FIELD =
  /^[^(<]*?(?:(?<!native|line|\d):\s|\b(?:(?!(?:at|in|line|within|from|pc|lib\w+|void|const)\b)[A-Za-z]+,? ){3})/;
const WORDED_PLACE = "[Nn]ative ?[Mm]ethod|[Ss]ource[Ff]ile|[Uu]nknown ?[Ss]ource|unavailable";
const AS_JAVA_PRINTS = new RegExp(
  String.raw`^[\w$-]+\.[\w$.<>!/[\]-]{1,400}(?: [\w$<>]+\([^()]{0,600}\))? ?\((?:[\w$ :@./-]{0,200}:-?\d+|\w+\.(?:java|kt)|${WORDED_PLACE}|lambda)\)$`,
);
const AS_DEBUGGER_LISTS = /^([\w$<>-]+):(-?\d+), ([\w$]+) \(([\w.]+)\)$/;

const BUILD_ID = /\(BuildId: ?(\w+)\)/;
const REMARK = /\((?:offset \w+|deleted|Missing)\)/g;
const AFTER_LIBRARY = String.raw`(?::(\d{1,15})| ?\+ ?0x([0-9a-f]{1,16}))?(?![\w.$:/])`;
const LIBRARY_FILE = new RegExp(
  String.raw`(?<![^\s([,])(?:(?:with)?in |from )?(\[(?:vdso|anon[^\]]{0,80})\]|[^\s()[\],]*\.(?:so|apk|jar|oat|odex|vdex|art)|/(?:apex|data|memfd|system|vendor)[^\s(),:+]*|app_process\d*)${AFTER_LIBRARY}`,
);
/** Some consoles drop a library's directory and extension. */
const LIBRARY_NAME = new RegExp(
  String.raw`(?<![^\s([,])(?:(?:with)?in |from )?(lib[a-zA-Z](?:[\w-]|\+\+){0,60})${AFTER_LIBRARY}(?![(+-])`,
);
const ADDRESS =
  /(?<![^\s([),])(?:(pc)\s+(?:0x)?([0-9a-fA-F]{4,16}|\.{3})|0x([0-9a-fA-F]{4,16})(?: in(?= ))?|([0-9a-f]{8}(?:[0-9a-f]{8})?))(?![\w.])/;
const BEFORE_LINE = String.raw`(?::~?|,? (?:at )?line:? ?|\s+(?=\d+(?:\s|$)))`;
const JAVA_PLACE = new RegExp(
  String.raw`(?:\b(?:at|in|[Ff]ile) )?[(["]?(?<![\w$.])([\w$/-]{1,200}\.(?:java|kt)|${WORDED_PLACE}|<?[Uu]nknown>?(?=:-?\d))"?(?:${BEFORE_LINE}(-?\d{1,9})|:)?(?![\w.])[)\]]?`,
);
const NATIVE_PLACE = /(?:\bat )?[([]?(?<![\w$.])([\w./+-]{1,200}\.(?:c|cc|cpp|h|hpp|rs|S)):(\d{1,9})(?::\d+)?[)\]]?/;
const LINE_ALONE = /\(?(?:,? (?:at )?line:? ?|(?<!:):)(-?\d{1,9})\)?(?!\S)/;
const NUMBER_CELL = /(?<![^\s|,;])(\d{1,6})(?![^\s|,;])/;
const SEPARATORS = /^[\s|,!–—-]+(?:in )?|(?<![\s|,–—-])[\s|,–—-]+$/g;
/** An address this high is the process's, not the library's. */
const LONGEST_PC = 8;

const JAVA_NAME = /^((?:[\w$]+[\w$-]*\.)+[\w$<>-]+) ?(?:\((?:[\w$.,[\] ]*|…)\))?$/;
const QUALIFIED_CLASS = String.raw`(?:[a-z]\w*[./])+[A-Z][\w$]*`;
const CLASS_FIRST = new RegExp(String.raw`^(${QUALIFIED_CLASS})(?:#|::|->|\s+in\s+|[\s|]+)(?=[a-z_<][\w$<>]*(?:\(|$))`);
const METHOD_FIRST = new RegExp(String.raw`^([a-z_<][\w$<>]*)\s+(?:\(|in )(${QUALIFIED_CLASS})\)?$`);
/** The runtime prints one before a method in its own messages. */
const RETURN_TYPE =
  /^(?:void|boolean|byte|char|short|int|long|float|double|(?:\w+\.)+[A-Z][\w$]*)(?:\[\])* (?=[\w$]+\.[\w$.<>]+\()/;
const BETWEEN_CELLS = /[\s|,;·#()]|(?<=\s)(?:in|[–—-])(?=\s)|::|->/;
const METHOD = /^[a-z_<][\w$<>-]*$/;
/** A class in lower case, as a shrinker names it or as a text that lost its capitals has it. */
const LOWER_CASE_NAME = /^(?:[a-z][\w$]*\.)+[a-z_<][\w$<>]*$/;
const CLASS_AND_METHOD =
  /(?:^|\.)[A-Z$][\w$-]*\.(?!(?:java|kts?|xml|txt|md|json|log|class|gradle|js|zip)$)[a-z_$<][^.]*$/;
const NO_NAME = /^(?:null|undefined|<unknown>|\?+|0x\w+|\+ ?\d+)?$/;
const NATIVE_NAME = /^(?:(?:void|int|bool|long|auto|\S+::\S+)[*&]* )?(?:operator\W{1,3}|[A-Za-z_~][\w:~$.]*)$/;
const OFFSET = / ?\+ ?(?:0x)?[0-9a-f]+$/;

/** What is left of a line as its columns are taken out. */
class Columns {
  constructor(private rest: string) {}

  /** Returns the pattern's groups; undefined if the line has no such column. */
  take(pattern: RegExp): (string | undefined)[] | undefined {
    const match = pattern.exec(this.rest);
    if (match) this.rest = `${this.rest.slice(0, match.index)} ${this.rest.slice(match.index + match[0].length)}`;
    return match?.slice(1);
  }

  get name(): string {
    const name = this.rest.replace(/(?<!\S)(?:\(\s*\)|\[\s*\])/g, "").replace(SEPARATORS, "");
    return /^\((?!anon)(.*)\)$/.exec(name)?.[1] ?? name;
  }
}

function isNativeName(name: string): boolean {
  const bare = name
    .replaceAll("(anonymous namespace)::", "")
    .replace(OFFSET, "")
    .replace(/<.*>/, "")
    .replace(/ ?\(.*\)(?: const)?$| const$/, "");
  return NATIVE_NAME.test(bare);
}

/** A package, a class and a method in cells of their own, in any order. `type` is the class that its file is named for. */
function joinedCells(name: string, type: string | undefined): string | undefined {
  const cells = name.split(BETWEEN_CELLS).filter(Boolean);
  const [dotted, simple, method] = [
    cells.filter((cell) => cell.includes(".")),
    cells.filter((cell) => cell.split("$")[0] === type),
    cells.filter((cell) => METHOD.test(cell) && cell !== type),
  ].map((found) => (found.length > 1 ? null : found[0]));
  const parts = [dotted, simple, method].filter(Boolean);
  return method && parts.length > 1 && parts.length === cells.length ? parts.join(".") : undefined;
}

/** `a.b.Store.load`, however its class and its method are parted, and whichever comes first. */
function javaName(name: string): string {
  return name
    .replace(RETURN_TYPE, "")
    .replace(METHOD_FIRST, "$2.$1")
    .replace(CLASS_FIRST, "$1.")
    .replace(/^[\w$]+(?:\/[\w$]+)+/, (path) => path.replaceAll("/", "."));
}

function javaFrameIn(text: string, isInRun: boolean): FoundFrame | null {
  const columns = new Columns(text);
  const [file, lineInFile] = columns.take(JAVA_PLACE) ?? [];
  const line = lineInFile ?? (columns.take(LINE_ALONE) ?? (file ? columns.take(NUMBER_CELL) : undefined))?.[0];
  const { name } = columns;
  const type = /(\w+)\.(?:java|kt)$/.exec(file ?? "")?.[1];
  const isMethodAlone = type !== undefined && /^[\w$<>]+$/.test(name) && text.startsWith(`${name}(`);
  // Any word before a class would pass for its method, so that takes a whole place.
  const mayBeInCells = (isInRun || file) && (line || /method/i.test(file ?? "") || !name.includes(" "));
  const spelled = isMethodAlone
    ? `${type}.${name}`
    : (JAVA_NAME.exec(javaName(name)) ?? JAVA_NAME.exec((mayBeInCells && joinedCells(name, type)) || ""))?.[1];
  if (!spelled) return null;
  const symbol = withPlatformCase(spelled);
  const isName = CLASS_AND_METHOD.test(symbol) || (isInRun && LOWER_CASE_NAME.test(symbol));
  if (/\.(?:java|kt)$/.test(symbol) || !(isName || file)) return null;
  const frame = javaFrameAt(symbol, `${file?.replace(/[<>]/g, "") ?? ""}${line ? `:${line}` : ""}`);
  return { frame, isSure: file !== undefined || (line !== undefined && /line|\(/.test(text)) };
}

function nativeFrameIn(text: string, number: number | null): FoundFrame | null {
  const columns = new Columns(text.replace(REMARK, " "));
  const [buildId] = columns.take(BUILD_ID) ?? [];
  const file = columns.take(LIBRARY_FILE);
  const [library = "", decimalPc, offset] = file ?? columns.take(LIBRARY_NAME) ?? [];
  const [saysPc, ...digits] = columns.take(ADDRESS) ?? [];
  const address = digits.find(Boolean);
  const [sourceFile, sourceLine] = columns.take(NATIVE_PLACE) ?? [undefined, columns.take(LINE_ALONE)?.[0]];
  const { name } = columns;
  const isNameless = NO_NAME.test(name);
  const isPlaced = [address, decimalPc, offset, sourceLine].some(Boolean) || number !== null;
  const isCode = /::|_|[a-z][A-Z]/.test(name) || OFFSET.test(name);
  if (isNameless ? !library || !isPlaced : !isNativeName(name)) return null;
  if (!library && !saysPc && !sourceFile && !(isCode && (isPlaced || /::|^__/.test(name)))) return null;
  const isPc = saysPc ? address !== "..." : file && address && address.replace(/^0+/, "").length <= LONGEST_PC;
  const frame: FrameText = {
    kind: "native",
    ...readNativeSymbol(isNameless ? "" : name),
    library: file || !library ? library.replace(/^(?:\.{3}|…)\/?/, "") : `${library}.so`,
    pc: decimalPc ? Number(decimalPc).toString(16) : (offset ?? (isPc ? address : null)),
    buildId: buildId?.toLowerCase(),
    number,
    sourceFile,
    sourceLine: sourceFile ? Number(sourceLine) : null,
  };
  // A list of libraries has numbers or addresses too, but not both.
  const isLocated = isNameless
    ? name !== "" || Boolean(decimalPc ?? offset) || (number !== null && Boolean(address))
    : isPlaced || isCode;
  return { frame, isSure: Boolean(saysPc) || (library ? isLocated : number !== null && OFFSET.test(name)) };
}

export function isPlaceAlone(content: string): boolean {
  return content.length <= LONGEST && /:\d|[Mm]ethod/.test(content) && content.replace(JAVA_PLACE, "") === "";
}

/** `isInRun` allows what only its neighbours can show to be a frame: `a.b.c` may as well be a package or a host. */
export function readAnyFrame(content: string, isInRun = false): FoundFrame | null {
  if (content.length > LONGEST || !NAMES_CODE.test(content) || SENTENCE_OR_FIELD.test(content)) return null;
  const [lead = "", hashNumber, plainNumber] = LEAD.exec(content) ?? [];
  const text = content.slice(lead.length).replace(TRAIL, "");
  if (AS_JAVA_PRINTS.test(text))
    return { frame: readJavaFrame(/\bat\s+$/.test(lead) ? `at ${text}` : text), isSure: true };
  const [, method, line, type, packageName] = AS_DEBUGGER_LISTS.exec(text) ?? [];
  if (method) return { frame: javaFrameAt(`${packageName}.${type}.${method}`, `:${line}`), isSure: true };
  const number = hashNumber ?? plainNumber;
  return javaFrameIn(text, isInRun) ?? nativeFrameIn(text, number === undefined ? null : Number(number));
}
