// A name on disk is bytes, and a zip from a Chinese Windows unpacks to GBK ones. A path here keeps each such byte as a
// lone surrogate, which no valid name holds, so that it can be joined and matched as text and still be opened.

import { isUtf8 } from "node:buffer";
import { sep } from "node:path";
import { decodeName } from "./lines.js";

const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

export function fromDisk(name: Buffer): string {
  if (isUtf8(name)) return name.toString();
  return String.fromCharCode(...Array.from(name, (byte) => (byte < 0x80 ? byte : ESCAPE_BASE + byte)));
}

/** What to hand to the file system. */
export function onDisk(path: string): string | Buffer {
  const parts = path.split(ESCAPED_BYTE);
  if (parts.length === 1) return path;
  return Buffer.concat(
    parts.map((part, index) => (index % 2 === 0 ? Buffer.from(part) : Buffer.of(part.charCodeAt(0) - ESCAPE_BASE))),
  );
}

/** The path as a report gives it: readable, and with forward slashes. */
export function displayName(path: string): string {
  const readable = (name: string | Buffer): string => (typeof name === "string" ? name : decodeName(name));
  return path.split(sep).map(onDisk).map(readable).join("/");
}
