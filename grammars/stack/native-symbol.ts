import { withPlatformCase } from "./platform-classes.js";

const PLAIN_NAME = /^[\w:~$][\w:~.$]*(?=[+)]|\((?!anon))/;
/** What follows a method's parameters, and is left standing where those are stripped. */
const QUALIFIERS = / (?:const|volatile|&&?)(?![\w:])/g;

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
  let isNewWord = false;
  for (const char of symbol.replaceAll("(anonymous namespace)::", "").replace(QUALIFIERS, "")) {
    if (char === "<") depth++;
    else if (char === ">") depth = Math.max(0, depth - 1);
    else if (depth > 0) continue;
    else if ("()+[".includes(char)) break;
    else {
      if (char !== " ") name = isNewWord ? char : name + char;
      isNewWord = char === " ";
    }
  }
  return name.replace(/^(?:\?+|[.…]+)/, "");
}

/** Reads `ns::Class::method(int) const+12`, with any of its parts left out or spaced. */
export function readNativeSymbol(text: string): { symbol: string; parameters: string } {
  return {
    symbol: withPlatformCase(qualifiedName(text)),
    parameters: /^[^(]*\((?!anon|\.)(.*)\)[^()]*(?:\+|$)/.exec(text)?.[1] ?? "",
  };
}
