import { type Frame, type LockNote, newFrame } from "../src/model/frame.js";
import type { Line } from "../src/model/source.js";

type FrameText = Parameters<typeof newFrame>[1];

const NATIVE_FRAME = /#(\d+)\s+pc\s+(?:0x)?(\S+)\s*(.*)/;
const SOURCE_POSITION = /^(.*):(-?\d{1,9})$/;
const PLAIN_NAME = /^[\w:~.$]+(?=[+)]|\((?!anon))/;
const KERNEL_FRAME = /^(?:kernel:\s*)?(?:\[<\w+>\]\s*)?\(?([A-Za-z_][\w.$]*)(?:\+0x|\) from|\s*$)/;
const LOCK_OBJECT = /<(?:@addr=)?(0x[0-9a-fA-F]+)>(?:\s*\(a ([^)]*)\))?/;
const LOCK_OWNER = /held by (?:thread |tid=|threadid=)(\d+)/;

/** `_ZN7android5Fence11waitForeverEv` gives `android::Fence::waitForever`: only the qualified name matters here. */
function demangle(symbol: string): string {
  const parts: string[] = [];
  const head = /^_Z(?:T[hv]n?\d+_(?:n?\d+_)?)?(N?)K?L?(St)?/.exec(symbol);
  if (head?.[2]) parts.push("std");
  let at = head?.[0].length ?? 0;
  for (
    let digits = /^L?(\d+)/.exec(symbol.slice(at, at + 5));
    digits;
    digits = /^L?(\d+)/.exec(symbol.slice(at, at + 5))
  ) {
    at += digits[0].length;
    parts.push(symbol.slice(at, at + Number(digits[1])));
    at += Number(digits[1]);
    if (!head?.[1]) break;
  }
  return parts.length > 0 ? parts.join("::") : symbol;
}

/** Drops the return type, template arguments, parameters and offset, which differ between releases. */
function qualifiedName(symbol: string): string {
  if (symbol.startsWith("_Z")) return demangle(symbol);
  const plain = PLAIN_NAME.exec(symbol);
  if (plain) return plain[0];
  let name = "";
  let depth = 0;
  for (const char of symbol.replaceAll("(anonymous namespace)::", "")) {
    if (char === "<") depth++;
    else if (char === ">") depth = Math.max(0, depth - 1);
    else if (depth > 0) continue;
    else if (char === "(" || char === ")" || char === "+") break;
    else name = char === " " ? "" : name + char;
  }
  return name === "???" ? "" : name;
}

export function readNativeFrame(content: string): FrameText {
  const [, number, pc, rest = ""] = NATIVE_FRAME.exec(content) ?? [];
  const [library = "", ...groups] = rest.split(" (");
  const first = groups.findIndex((group) => !/^(?:offset |deleted\)|BuildId: )/.test(group));
  const named = first < 0 ? "" : groups.slice(first).join(" (");
  return {
    kind: "native",
    symbol: named && qualifiedName(named),
    parameters: /^[^(]*\((?!anon)(.*)\)[^()]*\+/.exec(named)?.[1],
    library: library.trim(),
    pc,
    buildId: /\(BuildId: ?([0-9a-f]+)\)/.exec(rest)?.[1],
    number: number === undefined ? null : Number(number),
    spelling: content,
  };
}

export function readJavaFrame(content: string): FrameText {
  const open = content.includes("(") ? content.indexOf("(") : content.length;
  const symbol = content.slice(2, open).trim().replace(/!$/, "");
  const position = content.slice(open + 1, Math.max(open, content.lastIndexOf(")")));
  const isNativeMethod = /^native method$/i.test(position);
  const [, file = position, line] = SOURCE_POSITION.exec(position) ?? [];
  const sourceFile = isNativeMethod ? null : file || null;
  return {
    kind: "java",
    symbol,
    sourceFile,
    sourceLine: line ? Number(line) : null,
    isNativeMethod,
    spelling: content,
  };
}

/** Compilers add suffixes such as `.isra.3` and `$hash` to the names of kernel functions. */
export function readKernelFrame(content: string): FrameText {
  return { kind: "kernel", symbol: KERNEL_FRAME.exec(content)?.[1]?.replace(/[.$].*/, ""), spelling: content };
}

export function frameAt(line: Line, read: (content: string) => FrameText): Frame {
  return newFrame(line, read(line.content));
}

export function lockNoteAt({ file, line, text, content }: Line, frame: number): LockNote {
  const object = LOCK_OBJECT.exec(content);
  const owner = LOCK_OWNER.exec(content);
  const isWanted = /^-\s*waiting (?:to lock|for lock inflation)/.test(content);
  return {
    file,
    line,
    text,
    spelling: content,
    action: /^-\s*locked/.test(content) ? "locked" : isWanted ? "wanted" : "waiting-on",
    address: object?.[1]?.toLowerCase() ?? null,
    type: object?.[2] ?? null,
    ownerTid: owner ? Number(owner[1]) : null,
    frame,
  };
}
