// The list at the end of a zip. No library does for both platforms: yauzl needs Node, fflate needs the whole zip in
// memory, and zip.js spends 0.2 s on a list of 1,500 entries, which a bugreport may have.

import { platform } from "#platform";
import type { Seekable } from "../platform/platform.js";
import { numbersIn } from "./bytes.js";

export interface DirectoryRecord {
  name: Uint8Array;
  flags: number;
  method: number;
  crc: number;
  bytes: number;
  compressedBytes: number;
  headerOffset: number;
}

const END_SIGNATURE = "PK\x05\x06";
const END_BYTES = 22;
const LONGEST_COMMENT = 0xffff;
const LOCATOR_SIGNATURE = "PK\x06\x07";
const LOCATOR_BYTES = 20;
const END64_SIGNATURE = 0x06064b50;
const END64_BYTES = 56;
const RECORD_SIGNATURE = 0x02014b50;
const RECORD_BYTES = 46;
const ZIP64_FIELD = 1;
/** Stands for a number that is too large for its field, and is in the zip64 one. */
const TOO_LARGE = 0xffffffff;

function uint64(view: DataView, at: number): number {
  return Number(view.getBigUint64(at, true));
}

function findDirectory(source: Seekable): { count: number; size: number; offset: number } | null {
  const tail = source.bytes(Math.max(0, source.size - LOCATOR_BYTES - END_BYTES - LONGEST_COMMENT), source.size);
  const [text, view] = [platform.latin1(tail), numbersIn(tail)];
  const at = text.lastIndexOf(END_SIGNATURE, text.length - END_BYTES);
  // One that does not end the file is that of a zip inside a cut one. A disk number means that this is one part of many.
  if (at < 0 || at + END_BYTES + view.getUint16(at + 20, true) !== tail.length) return null;
  if (at < LOCATOR_BYTES || !text.startsWith(LOCATOR_SIGNATURE, at - LOCATOR_BYTES)) {
    if (view.getUint16(at + 4, true) !== 0) return null;
    const [size, offset] = [view.getUint32(at + 12, true), view.getUint32(at + 16, true)];
    return { count: view.getUint16(at + 10, true), size, offset };
  }
  const start = uint64(view, at - LOCATOR_BYTES + 8);
  const end = numbersIn(source.bytes(start, start + END64_BYTES));
  if (end.getUint32(0, true) !== END64_SIGNATURE || end.getUint32(16, true) !== 0) return null;
  return { count: uint64(end, 32), size: uint64(end, 40), offset: uint64(end, 48) };
}

/** The zip64 field holds those of the three numbers that are too large, in this order. */
function widen(record: DirectoryRecord, view: DataView, extras: number, extrasEnd: number): void {
  for (let at = extras; at + 4 <= extrasEnd; at += 4 + view.getUint16(at + 2, true)) {
    if (view.getUint16(at, true) !== ZIP64_FIELD) continue;
    const large = (["bytes", "compressedBytes", "headerOffset"] as const).filter((key) => record[key] === TOO_LARGE);
    for (const [index, key] of large.entries()) record[key] = uint64(view, at + 4 + 8 * index);
    return;
  }
}

function recordsIn(source: Seekable, onEntry: () => void): DirectoryRecord[] | null {
  const place = findDirectory(source);
  if (!place || place.offset + place.size > source.size) return null;
  const directory = source.bytes(place.offset, place.offset + place.size);
  const view = numbersIn(directory);
  const records: DirectoryRecord[] = [];
  // The count may be too low: without zip64 it wraps at 65,536.
  for (let at = 0; records.length < place.count || at + RECORD_BYTES <= directory.length; ) {
    if (view.getUint32(at, true) !== RECORD_SIGNATURE) return null;
    onEntry();
    const extras = at + RECORD_BYTES + view.getUint16(at + 28, true);
    const comment = extras + view.getUint16(at + 30, true);
    const record: DirectoryRecord = {
      name: directory.subarray(at + RECORD_BYTES, extras),
      flags: view.getUint16(at + 8, true),
      method: view.getUint16(at + 10, true),
      crc: view.getUint32(at + 16, true),
      compressedBytes: view.getUint32(at + 20, true),
      bytes: view.getUint32(at + 24, true),
      headerOffset: view.getUint32(at + 42, true),
    };
    widen(record, view, extras, comment);
    records.push(record);
    at = comment + view.getUint16(at + 32, true);
  }
  return records;
}

/** Null if the directory is missing or damaged. */
export function readDirectory(source: Seekable, onEntry: () => void): DirectoryRecord[] | null {
  try {
    return recordsIn(source, onEntry);
  } catch (error) {
    // A length or an offset in it leads past its end.
    if (error instanceof RangeError) return null;
    throw error;
  }
}
