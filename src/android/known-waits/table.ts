import { lazy } from "../../base/collections.js";
import { audio } from "./audio.js";
import { boot } from "./boot.js";
import { callbacks } from "./callbacks.js";
import { codeLoading } from "./code-loading.js";
import { concurrency } from "./concurrency.js";
import { daemons } from "./daemons.js";
import { dataWork } from "./data-work.js";
import { databases } from "./databases.js";
import { drivers } from "./drivers.js";
import { engines } from "./engines.js";
import { framework } from "./framework.js";
import { games } from "./games.js";
import { hals } from "./hals.js";
import type { KnownWait } from "./known-wait.js";
import { media } from "./media.js";
import { network } from "./network.js";
import { preferences } from "./preferences.js";
import { probes } from "./probes.js";
import { providers } from "./providers.js";
import { rendering } from "./rendering.js";
import { sdks } from "./sdks.js";
import { serverWork } from "./server-work.js";
import { signals } from "./signals.js";
import { systemServices } from "./system-services.js";
import { uiWork } from "./ui-work.js";
import { webView } from "./webview.js";

/**
 * Of the rows that fit a stack, the one whose frame is innermost wins; for one frame, the first row.
 * Each topic is a function, so that a run which asks about no thread builds no row.
 */
export const knownWaits = lazy((): readonly KnownWait[] =>
  [
    signals,
    probes,
    boot,
    serverWork,
    preferences,
    databases,
    concurrency,
    webView,
    engines,
    games,
    rendering,
    audio,
    media,
    providers,
    framework,
    network,
    sdks,
    codeLoading,
    uiWork,
    dataWork,
    drivers,
    daemons,
    hals,
    callbacks,
    systemServices,
  ].flatMap((topic) => topic()),
);
