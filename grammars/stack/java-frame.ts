//   at a.b.Store.save(Store.java:10)
//   a.b.Store.save (Store.java:10)
//   at a.b.Store.save(app@1.0/Store.java:10)
//   a.b.Store.java.lang.String load(int)(SourceFile:10)
import type { FrameText } from "./entry.js";
import { withPlatformCase, withPlatformPackage } from "./platform-classes.js";

const SOURCE_POSITION = /^(.*):~?(-?\d{1,9})$/;
const MODULE = /^(?:[\w.]+@[\w.+-]+|(?:java|jdk)\.[\w.]+)\//;
const NO_SOURCE = /^(?:unknown ?source|unavailable|unknown|null)?$/i;
const NATIVE_METHOD_LINE = -2;
/** ProGuard's verbose retrace puts the return type between the class and the method. */
const RETRACED = /^([\w$.[\]]+) ([\w$<>]+)\([^()]*\)(?= ?\()/;
const CLASS_OF_RETRACED = /^(?:[a-z_][\w$]*\.)*[A-Z][\w$]*(?=\.)|^.+?(?=\.(?:java|android)\.|\.[^.]*$)/;
/** A JVM names the module or loader before a class, and numbers a lambda's class after it. */
const JVM_ADDITIONS = /\/(?:0x[0-9a-f]+|\d+)(?=\.)|^[\w.@+-]*\/+(?=[A-Za-z])/g;

function withoutSignature(frame: string): string {
  const [whole, classAndType = "", method] = RETRACED.exec(frame) ?? [];
  return whole ? `${CLASS_OF_RETRACED.exec(classAndType)?.[0]}.${method}${frame.slice(whole.length)}` : frame;
}

/** Reads `Store.java:10`, `Native method` and the like. */
export function javaFrameAt(symbol: string, position: string): FrameText {
  const place = position.replace(MODULE, "");
  const [, file = place, digits] = SOURCE_POSITION.exec(place) ?? [];
  const line = Number(digits);
  const isNativeMethod = /^native ?method/i.test(place) || line === NATIVE_METHOD_LINE;
  return {
    kind: "java",
    symbol: withPlatformPackage(withPlatformCase(symbol)),
    sourceFile: isNativeMethod || NO_SOURCE.test(file) ? null : file,
    sourceLine: line >= 0 ? line : null,
    isNativeMethod,
  };
}

/** The symbol is empty if the line is prose that starts with "at". */
export function readJavaFrame(content: string): FrameText {
  const hasAt = /^at\s/.test(content);
  const frame = withoutSignature(hasAt ? content.slice(2).trimStart() : content);
  const open = frame.includes("(") ? frame.indexOf("(") : frame.length;
  const name = frame.slice(0, open).trim();
  // Translation puts a space after each dot.
  const symbol = (open < frame.length ? name.replaceAll(". ", ".") : name).replace(/!$/, "").replace(JVM_ADDITIONS, "");
  const close = frame.indexOf(")", open);
  const isSymbol = open < frame.length ? /^[^\s.]*\.|^\S+$/.test(symbol) : /^\S+\.[^\s.]+$/.test(symbol);
  return {
    ...javaFrameAt(isSymbol ? symbol : "", frame.slice(open + 1, Math.max(open, close))),
    spelling: hasAt ? content : null,
  };
}
