import { isMainThread } from "node:worker_threads";

// Triage's workers run this same bundle, and so start from the same code cache.
void (isMainThread ? import("./main.js") : import("../commands/triage/worker.js"));
