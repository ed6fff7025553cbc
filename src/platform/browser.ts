import crc from "crc-32";
import { deflateSync, inflateSync } from "fflate";
import { inflate } from "./browser-inflate.js";
import type { Platform } from "./platform.js";

const encoder = new TextEncoder();
const utf8 = new TextDecoder("utf-8", { ignoreBOM: true });
const strictUtf8 = new TextDecoder("utf-8", { fatal: true });
const windows1252 = new TextDecoder("windows-1252");
const utf16 = new TextDecoder("utf-16le");
const BEYOND_LATIN1 = /[\u0100-\uffff]/;

/** A browser has no Latin-1. Its windows-1252 is quick, and is the same but for the bytes from 0x80 to 0x9f. */
function latin1(bytes: Uint8Array, start?: number, end?: number): string {
  const part = bytes.subarray(start, end);
  const text = windows1252.decode(part);
  return BEYOND_LATIN1.test(text) ? utf16.decode(new Uint16Array(part)) : text;
}

function fromLatin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    strictUtf8.decode(bytes);
    return true;
  } catch {
    return false;
  }
}

function concat(parts: readonly Uint8Array[], length = parts.reduce((sum, part) => sum + part.length, 0)): Uint8Array {
  const whole = new Uint8Array(length);
  let at = 0;
  for (const part of parts) {
    if (at >= length) break;
    whole.set(part.subarray(0, length - at), at);
    at += part.length;
  }
  return whole;
}

function indexOf(bytes: Uint8Array, wanted: Uint8Array, from = 0): number {
  const first = wanted[0] ?? 0;
  let at = bytes.indexOf(first, from);
  while (at >= 0 && !wanted.every((byte, index) => bytes[at + index] === byte)) at = bytes.indexOf(first, at + 1);
  return at;
}

export const platform: Platform = {
  utf8: (bytes, start, end) => utf8.decode(bytes.subarray(start, end)),
  latin1,
  fromUtf8: (text) => encoder.encode(text),
  fromLatin1,
  utf8Length: (text) => encoder.encode(text).length,
  isUtf8,
  concat,
  indexOf,
  inflate,
  pack(bytes) {
    const held = deflateSync(bytes, { level: 1 });
    return () => inflateSync(held);
  },
  crc32: (bytes, soFar) => crc.buf(bytes, soFar) >>> 0,
};
