import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.mjs"],
    // The product keeps no state between analyses, and loading Chevrotain once a file would triple the run.
    isolate: false,
    testTimeout: 120_000,
  },
});
