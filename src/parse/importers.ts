import { binderImporter } from "./binder.js";
import { descriptorImporter } from "./descriptors.js";
import { loggedExportImporter } from "./exports/logged.js";
import type { LineImporter } from "./importer.js";
import { bareKernelTaskImporter, kernelLogImporter } from "./kernel/importer.js";
import { procStackImporter } from "./kernel/proc-stacks.js";
import { logcatImporter, trimmedLogImporter } from "./logcat/importer.js";
import { subjectLineImporter } from "./subject-line.js";
import { loadImporter, threadDumpImporter } from "./thread-dumps.js";
import { topImporter } from "./top.js";
import { relayedDumpImporter } from "./traces/relayed.js";

/** Each line goes to the first that takes it. */
export const LINE_IMPORTERS: readonly LineImporter[] = [
  subjectLineImporter,
  logcatImporter,
  loggedExportImporter,
  relayedDumpImporter,
  procStackImporter,
  threadDumpImporter,
  kernelLogImporter,
  binderImporter,
  trimmedLogImporter,
  descriptorImporter,
  loadImporter,
  topImporter,
  bareKernelTaskImporter,
];
