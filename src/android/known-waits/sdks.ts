// SDKs whose start has a remedy of its own. Any other wait in a library is told by the general reading of its stack.

import { moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { ANY_FRAMES, PARKED, WORKS_OR_WAITS } from "./shapes.js";

export const sdks = (): KnownWait[] => [
  {
    ...PARKED,
    frames: /\.crashlytics\..*\.CrashlyticsCore\.(?:finishInitSynchronously|checkForPreviousCrash)$/,
    doing: "waiting for Crashlytics to deal with the app's previous run",
    meaning:
      "As it starts, Crashlytics waits a few seconds at most for its worker thread, and does so again if its last start did not finish.",
    advice: () => ["Update Crashlytics, and fix any crash that happens as the app starts."],
    checked: "CrashlyticsCore.java, Crashlytics 20.1.1",
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^com\.google\.firebase\.provider\.FirebaseInitProvider\.onCreate$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "starting Firebase",
    meaning: "Firebase starts each of its eager libraries from a content provider, before Application.onCreate.",
    advice: () => ["Update the Firebase libraries, and remove those that the app does not use."],
    checked: "FirebaseInitProvider.java and FirebaseApp.java, firebase-common 22.2.1",
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^com\.google\.android\.gms\.ads\.MobileAds\.initialize$/,
    ownFramesAbove: ANY_FRAMES,
    isOnMain: true,
    doing: "starting the Google Mobile Ads SDK",
    meaning: "Part of that work stays on the calling thread, even with the OPTIMIZE_INITIALIZATION flag.",
    advice: moveOffAnd("MobileAds.initialize", "Google recommends calling it on a background thread."),
    checked: "Google's post Reduce ANRs when implementing mobile ads, July 2024",
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^androidx\.work\.WorkManagerInitializer\.create$/,
    doing: "starting WorkManager",
    meaning: "By default WorkManager starts with the process, whether or not it is needed.",
    advice: () => [
      "Start WorkManager on demand: implement Configuration.Provider, and remove WorkManagerInitializer from the manifest.",
    ],
    checked: "WorkManagerInitializer.java, androidx at 09ddcd4; WorkManager's guide to custom configuration",
  },
];
