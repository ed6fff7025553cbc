// Firebase, Play services, ads and other SDKs. The reader cannot change them, only when and where they are called.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { ANY_FRAMES, ASLEEP_IN_JNI, COMPUTES, ONLY_PARKS, PARKED, WORKS, WORKS_OR_WAITS } from "./shapes.js";

const LATER = "Update the SDK, and start it after the first frame has been drawn.";

function sdk(frames: RegExp, doing: string, ...tips: string[]): KnownWait {
  return { ...WORKS_OR_WAITS, frames, doing, advice: () => tips };
}

export const sdks = (): KnownWait[] => [
  {
    ...PARKED,
    frames:
      /\.crashlytics\..*\.(?:Utils\.awaitEvenIfOnMainThread|CrashlyticsController\.handleUncaughtException)$|^io\.sentry\.UncaughtExceptionHandlerIntegration\.uncaughtException$/,
    ownFramesAbove: 2,
    below: /\.(?:uncaughtException|handleUncaughtException)$/,
    doing: "waiting for a crash reporter to record an uncaught exception",
    meaning: "The thread has crashed, and the reporter holds it until the report is saved or sent.",
    advice: () => ["Fix the crash: look for a crash report of the same time. The hang only follows from it."],
  },
  {
    ...PARKED,
    frames: /\.crashlytics\..*\.CrashlyticsCore\.(?:finishInitSynchronously|checkForPreviousCrash)$/,
    doing: "waiting for Crashlytics to deal with the app's previous run",
    meaning: "As it starts, Crashlytics blocks for up to a few seconds on its own worker thread.",
    advice: () => ["Update Crashlytics, and fix any crash that happens as the app starts."],
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^com\.google\.firebase\.(?:FirebaseApp\.initializeApp|provider\.FirebaseInitProvider\.onCreate)$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "starting Firebase",
    meaning:
      "Firebase starts each of its eager libraries, by default from a content provider before Application.onCreate.",
    advice: () => ["Update the Firebase libraries, and remove those that the app does not use."],
  },
  {
    ...PARKED,
    frames: /\.AdvertisingIdClient\.getAdvertisingIdInfo$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "waiting for Google Play services to give the advertising id",
    meaning: "The call binds to a service, and the connection is delivered on the main thread.",
    advice: moveOffAnd("the request for the id"),
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^com\.google\.android\.gms\.ads\.MobileAds\.initialize$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "starting the Google Mobile Ads SDK",
    meaning: "It loads code from Play services, and starts WebView and every mediation adapter.",
    advice: moveOffAnd("MobileAds.initialize", "Update the SDK and its mediation adapters."),
  },
  {
    ...WORKS_OR_WAITS,
    frames:
      /^com\.google\.android\.gms\.(?:maps\.(?:MapsInitializer\.initialize|(?:MapView|(?:Support)?MapFragment)\.onCreate\w*))$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "starting Google Maps",
    meaning: "The first map of a process loads its renderer from Play services, on the main thread.",
    advice: () => ["Create the map after the screen's first frame, reuse it, and use lite mode in lists."],
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^com\.google\.android\.gms\.security\.ProviderInstaller\.installIfNeeded$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "installing Play services' security provider",
    advice: (context) => [`Use installIfNeededAsync${inCaller(context)}.`],
  },
  {
    ...sdk(
      /^com\.google\.android\.gms\.dynamite\.DynamiteModule\./,
      "loading a module from Google Play services",
      LATER,
    ),
    ownFramesAbove: ANY_FRAMES,
    yields: true,
  },
  {
    ...sdk(
      /^com\.google\.android\.gms\.(?:internal\.)?ads\./,
      "inside the Google Mobile Ads SDK",
      "Update the SDK and its mediation adapters, load fewer ads at once, and load none while the app starts.",
    ),
    sourceFile: /play-services-ads|ads_\w*dynamite/,
    isOnMain: true,
    yields: true,
  },
  {
    ...sdk(
      /^com\.(?:applovin|ironsource|mbridge|vungle|inmobi|chartboost|bytedance\.sdk\.openadsdk|facebook\.ads|unity3d\.(?:ads|services))\./,
      "inside an ad network's SDK",
      "Update that SDK and its mediation adapter, and load no ads while the app starts. If the reports go on, send the stack to the network, or turn it off.",
    ),
    isOnMain: true,
    yields: true,
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^androidx\.work\.(?:WorkManager|impl\.WorkManagerImpl)\.initialize$/,
    doing: "starting WorkManager",
    advice: () => [
      "Start WorkManager on demand: implement Configuration.Provider, and remove WorkManagerInitializer from the manifest.",
    ],
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^androidx\.security\.crypto\.(?:EncryptedSharedPreferences\.create|MasterKeys?\b)/,
    doing: "opening EncryptedSharedPreferences or its key",
    meaning: "That reads a key set from storage and has the keystore decrypt it.",
    advice: moveOffAnd("the opening of the preferences", "Open them once and keep them."),
  },
  {
    ...ONLY_PARKS,
    frames: /^com\.bumptech\.glide\.request\.RequestFutureTarget\.(?:doGet|get)$/,
    doing: "waiting for Glide to load an image",
    meaning: "submit().get() blocks until the image has been fetched and decoded.",
    advice: (context) => [`Load the image${inCaller(context)} into a CustomTarget instead of waiting for it.`],
  },
  {
    ...WORKS,
    frames: /^com\.bumptech\.glide\.Glide\.(?:checkAndI|i)nitializeGlide$/,
    doing: "starting Glide",
    advice: () => [
      "Call Glide.get on a background thread as the app starts, and turn manifest parsing off in the AppGlideModule.",
    ],
  },
  {
    ...WORKS,
    frames: /^com\.airbnb\.lottie\.LottieCompositionFactory\.from\w+Sync\w*$/,
    doing: "parsing a Lottie animation",
    advice: moveOffAnd("the parsing", "The from... methods without Sync do that for you."),
  },
  {
    ...COMPUTES,
    frames: /^com\.airbnb\.lottie\.LottieDrawable\.(?:draw|setComposition)$/,
    doing: "building or drawing a Lottie animation",
    advice: () => ["Simplify the animation: masks, mattes and many layers cost most."],
  },
  {
    ...ASLEEP_IN_JNI,
    frames: /^org\.webrtc\.(?:PeerConnection|PeerConnectionFactory|MediaStreamTrack|RtpSender|DataChannel)\.native/,
    doing: "waiting for one of WebRTC's threads",
    meaning: "WebRTC runs its API calls on its signalling or worker thread, and blocks the caller meanwhile.",
    advice: moveOffAnd("the WebRTC call", "Never wait for the calling thread inside a WebRTC observer."),
  },
];
