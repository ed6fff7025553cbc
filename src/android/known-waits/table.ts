import { lazy } from "../../base/collections.js";
import { boot } from "./boot.js";
import { callbacks } from "./callbacks.js";
import { concurrency } from "./concurrency.js";
import { daemons } from "./daemons.js";
import { databases } from "./databases.js";
import { engines } from "./engines.js";
import type { KnownWait } from "./known-wait.js";
import { media } from "./media.js";
import { preferences } from "./preferences.js";
import { probes } from "./probes.js";
import { providers } from "./providers.js";
import { rendering } from "./rendering.js";
import { webView } from "./webview.js";

/**
 * Of the rows that fit a stack, the one whose frame is innermost wins; for one frame, the first row.
 * Each topic is a function, so that a run which asks about no thread builds no row.
 */
export const knownWaits = lazy((): readonly KnownWait[] =>
  [
    probes,
    boot,
    preferences,
    databases,
    concurrency,
    webView,
    engines,
    rendering,
    media,
    providers,
    daemons,
    callbacks,
  ].flatMap((topic) => topic()),
);
