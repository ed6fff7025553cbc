import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.mjs"],
    // The product keeps no state between analyses, and loading Chevrotain once a file would triple the run.
    isolate: false,
    testTimeout: 120_000,
    // Some suites compile their fixtures in a hook, which a busy machine does not finish in the default 10 s.
    hookTimeout: 120_000,
  },
});
