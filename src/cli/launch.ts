#!/usr/bin/env node
// Starts the bundled CLI from V8's code cache, which saves a third of a small run. The build writes the cache; a
// different V8 rejects it and compiles the source as usual.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";

const bundle = join(__dirname, "main.cjs");
const source = readFileSync(bundle);
// V8 checks only the source's length, so the name ties the cache to its content.
const cache = join(__dirname, `main-${crc32(source).toString(16)}.cache`);

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cache);
  } catch {
    return undefined;
  }
}

const script = new Script(source.toString("latin1"), { filename: bundle, cachedData: readCache() });
// Written on exit, so that it holds every function that the run compiled.
if (process.env.HANGDOG_WRITE_CODE_CACHE) process.on("exit", () => writeFileSync(cache, script.createCachedData()));
script.runInThisContext()(require, __filename);
