import { androidStudio } from "./android-studio.js";
import { anrHeading } from "./anr-heading.js";
import { anrWatchdog } from "./anr-watchdog.js";
import { bugly } from "./bugly.js";
import { bugsnag } from "./bugsnag.js";
import { crashlytics } from "./crashlytics.js";
import type { ExportImporter } from "./importer.js";
import { jstack } from "./jstack.js";
import { plainPaste } from "./plain-paste.js";
import { playConsole } from "./play-console.js";
import { sentry } from "./sentry.js";

/** The first that can read a line does. */
export const EXPORT_IMPORTERS: readonly ExportImporter[] = [
  crashlytics,
  playConsole,
  sentry,
  bugsnag,
  bugly,
  anrWatchdog,
  androidStudio,
  jstack,
  anrHeading,
  plainPaste,
];
