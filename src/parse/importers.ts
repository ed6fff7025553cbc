import { binderImporter } from "./binder.js";
import { descriptorImporter } from "./descriptors.js";
import { foldedSubjectImporter } from "./folded-subject.js";
import type { FileImporter, LineImporter } from "./importer.js";
import { bareKernelTaskImporter, kernelLogImporter } from "./kernel/importer.js";
import { logcatImporter, trimmedLogImporter } from "./logcat/importer.js";
import { studioJsonImporter } from "./logcat/studio-json.js";
import { loadImporter, threadDumpImporter } from "./thread-dumps.js";

/** A file that none of these claims is read line by line. */
export const FILE_IMPORTERS: readonly FileImporter[] = [studioJsonImporter];

/** Each line goes to the first that takes it. */
export const LINE_IMPORTERS: readonly LineImporter[] = [
  foldedSubjectImporter,
  logcatImporter,
  threadDumpImporter,
  kernelLogImporter,
  binderImporter,
  trimmedLogImporter,
  descriptorImporter,
  loadImporter,
  bareKernelTaskImporter,
];
