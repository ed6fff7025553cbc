import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { platform } from "../../src/platform/node.ts";

const PIECE_BYTES = 64 * 1024;
const TEXT = Buffer.alloc(128 * PIECE_BYTES, "a line\n");
const PACKED = gzipSync(TEXT, { level: 0 });

function sourceOf(bytes) {
  const source = { given: 0, isClosed: false };
  source.chunks = (async function* () {
    try {
      for (; source.given < bytes.length; source.given += PIECE_BYTES)
        yield bytes.subarray(source.given, source.given + PIECE_BYTES);
    } finally {
      source.isClosed = true;
    }
  })();
  return source;
}

async function readInto(parts, chunks) {
  for await (const chunk of platform.inflate(chunks, "gzip")) parts.push(chunk);
}

test("a reader that stops early closes the source, and leaves most of it unread", async () => {
  const source = sourceOf(PACKED);
  for await (const _ of platform.inflate(source.chunks, "gzip")) break;
  await vi.waitUntil(() => source.isClosed);
  expect(source.given).toBeLessThan(PACKED.length / 2);
});

test("corrupt data closes the source", async () => {
  const source = sourceOf(Buffer.from(PACKED).fill(0xff, 10, 20));
  await expect(readInto([], source.chunks)).rejects.toThrow("corrupt");
  await vi.waitUntil(() => source.isClosed);
});

test("what a source gave before it failed is inflated", async () => {
  async function* failing() {
    yield* sourceOf(PACKED.subarray(0, 3 * PIECE_BYTES)).chunks;
    throw new Error("the disk is gone");
  }
  const parts = [];
  await expect(readInto(parts, failing())).rejects.toThrow("the disk is gone");
  expect(Buffer.concat(parts).length).toBeGreaterThan(2.9 * PIECE_BYTES);
});
