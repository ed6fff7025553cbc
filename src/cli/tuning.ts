import { setFlagsFromString } from "node:v8";

/**
 * Node 20 optimizes code so eagerly that on a 50 MB bugreport the compiler takes more CPU than it saves, and takes it
 * from the inflater. Later versions have a cheaper tier, and no such flag. A changed flag also makes V8 reject its
 * code caches, so this is for after the modules have loaded.
 * Other flags are unsafe to change once V8 runs: `--no-regexp-tier-up` crashes it now and then.
 */
export function optimizeLater(): void {
  if (process.versions.v8.startsWith("11.") && !process.env.HANGDOG_WRITE_CODE_CACHE)
    setImmediate(() => setFlagsFromString("--interrupt-budget=500000"));
}
