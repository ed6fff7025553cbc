// The browser's implementation uses only what Node has too, so it is held to Node's here, on constructed bytes.
import { deflateRawSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { chunksOf } from "../../src/input/bytes.ts";
import { platform as browser } from "../../src/platform/browser.ts";
import { platform as node } from "../../src/platform/node.ts";
import { logOfPrecursors } from "../support/bulk.mjs";

const plain = (value) => (value instanceof Uint8Array ? [...value] : value);
const text = fc.string({ unit: "binary" });
const bytes = fc.oneof(
  fc.uint8Array(),
  text.map((each) => new TextEncoder().encode(`\ufeff${each}`)),
);
const bits = (minLength, maxLength) => fc.uint8Array({ max: 1, minLength, maxLength });
const offset = fc.option(fc.nat(14), { nil: undefined });

test.each([
  ["utf8", [bytes, offset, offset]],
  ["latin1", [bytes, offset, offset]],
  ["fromUtf8", [text]],
  ["fromLatin1", [bytes.map((each) => String.fromCharCode(...each))]],
  ["utf8Length", [text]],
  ["isUtf8", [bytes]],
  ["concat", [fc.array(bytes, { minLength: 1 }), offset]],
  ["indexOf", [bits(20, 30), bits(1, 4), offset]],
  ["crc32", [bytes, fc.nat(2 ** 32 - 1)]],
])("%s gives the same on both platforms", (name, parameters) => {
  const isSame = (...values) => expect(plain(browser[name](...values))).toEqual(plain(node[name](...values)));
  fc.assert(
    fc.property(...parameters, (...values) => void isSame(...values)),
    { seed: 1 },
  );
});

const log = Buffer.from(logOfPrecursors(12_000));
const gzipped = gzipSync(log);
const changed = (whole, at, byte) => Buffer.from(whole).fill(byte, at, at + 1);

async function* inPieces(data) {
  for (let at = 0; at < data.length; at += 9001) yield data.subarray(at, at + 9001);
}

async function outcomeOf(chunks) {
  const parts = [];
  let failure = null;
  try {
    for await (const chunk of chunks) parts.push(chunk);
  } catch (error) {
    failure = error.message;
  }
  return { inflated: Buffer.concat(parts), failure };
}

describe.each([
  ["that can be read twice", (data) => () => chunksOf(data)],
  ["that comes once", () => undefined],
])("a browser inflates a stream %s as Node does", (_, again) => {
  test.each([
    ["whole", "gzip", gzipped, null],
    ["of two members", "gzip", Buffer.concat([gzipped, gzipSync("more\n")]), null],
    ["padded with zeros", "gzip", Buffer.concat([gzipped, Buffer.alloc(600)]), null],
    ["cut", "gzip", gzipped.subarray(0, gzipped.length >> 1), /^truncated/],
    ["cut in its trailer", "gzip", gzipped.subarray(0, -3), /^truncated/],
    ["with a wrong sum", "gzip", changed(gzipped, gzipped.length - 8, ~gzipped.at(-8)), /checksum does not match/],
    ["with a block of no known type", "gzip", changed(gzipped, 10, 7), /corrupt \(invalid block type\)/],
    ["raw, before other bytes", "raw", Buffer.concat([deflateRawSync(log), Buffer.from("PK\x07\x08")]), null],
    ["raw and cut", "raw", deflateRawSync(log).subarray(0, 20_000), /^truncated/],
  ])("%s", async (_case, format, data, failure) => {
    const wanted = await outcomeOf(node.inflate(inPieces(data), format));
    const got = await outcomeOf(browser.inflate(inPieces(data), format, again(data)));
    expect([got.failure, wanted.failure]).toEqual([wanted.failure, failure && expect.stringMatching(failure)]);
    // Node loses the chunk in which it finds a wrong sum.
    expect(got.inflated.equals(/checksum/.test(got.failure) ? log : wanted.inflated)).toBe(true);
  });
});

describe("Node inflates a stream of several megabytes", () => {
  const noise = Buffer.from(Uint8Array.from({ length: 5 << 20 }, (_, at) => Math.imul(at, at >> 7) >> 3));
  const stored = gzipSync(noise, { level: 0 });
  async function* ending(last) {
    yield* inPieces(stored.subarray(0, -8));
    yield last();
  }
  const fail = () => {
    throw new Error("the disk is gone");
  };

  test.each([
    ["whole", () => stored.subarray(-8), null],
    ["with a wrong sum", () => Buffer.alloc(8), expect.stringMatching(/checksum/)],
    ["from a source that fails", fail, "the disk is gone"],
  ])("%s", async (_, last, expected) => {
    const { inflated, failure } = await outcomeOf(node.inflate(ending(last), "gzip"));
    expect([inflated.equals(noise), failure]).toEqual([true, expected]);
  });
});

test.each([
  ["Node", node],
  ["a browser", browser],
])("%s gives back what it packed", (_, platform) => {
  expect(log.equals(platform.pack(log)())).toBe(true);
});
