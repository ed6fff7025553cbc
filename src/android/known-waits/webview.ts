// WebView. It comes from another APK and R8 has renamed most of it, so the rows go by its entry points.

import { inCaller, moveOffAnd } from "./advice.js";
import type { AdviceContext, KnownWait } from "./known-wait.js";
import { MAIN_THREAD } from "./other-ends.js";
import { ANY_FRAMES, ASLEEP, CALLED_FROM_JAVA, ENTERS_MONITOR, PARKED, WORKS, WORKS_OR_WAITS } from "./shapes.js";

const STARTS =
  /^org\.chromium\..*\.(?:BrowserStartupController\w*|AwBrowserProcess)\.|\.WebViewChromium(?:AwInit|FactoryProvider)\.(?:<init>|start\w+|ensureChromiumStarted\w*)$|^android\.webkit\.(?:WebViewFactory\.getProvider\w*|WebViewLibraryLoader\.\w+)$/;
const STATIC_ENTRY =
  /\.WebViewChromium(?:FactoryProvider|AwInit)\.(?:getStatics|startYourEngines|ensureChromiumStartedLocked|get\w+(?:Storage|Database|Controller|Permissions))$|^android\.webkit\.WebSettings\.getDefaultUserAgent$/;

const START_SOURCE = "WebViewFactory.java, Android 14; WebViewChromiumAwInit.java, Chromium at 00344b1";

const NOT_A_BROWSER = /^(?!com\.android\.chrome|com\.chrome\.|org\.chromium\.chrome)/;

const startLater = (context: AdviceContext): string[] => [
  `Put off the first use of WebView${inCaller(context)}, or bring it on at an idle moment, away from the app's launch and from input. Ads SDKs, CookieManager and getDefaultUserAgent all start it.`,
  "WebViewCompat.startUpWebView, in androidx.webkit, does in the background the part that need not be on the main thread.",
];

export const webView = (): KnownWait[] => [
  {
    ...PARKED,
    frames: STATIC_ENTRY,
    ownFramesAbove: ANY_FRAMES,
    doing: "waiting for WebView to start",
    meaning: "WebView starts only on the main thread, so a first use from another thread waits for main.",
    otherEnd: MAIN_THREAD,
    advice: (context) => [
      `Hold no lock that the main thread takes, and do not make it wait, while WebView is first used${inCaller(context)}.`,
      "If only the user agent is needed, store it and reuse it.",
    ],
    checked: START_SOURCE,
  },
  {
    ...ENTERS_MONITOR,
    frames: /^android\.webkit\.WebViewFactory\.getProvider$/,
    doing: "waiting for another thread to load WebView",
    meaning: "The first use of WebView loads its APK and native library under one lock.",
    advice: startLater,
    checked: "WebViewFactory.java, Android 14",
  },
  {
    ...WORKS,
    frames: STARTS,
    process: NOT_A_BROWSER,
    ownFramesAbove: ANY_FRAMES,
    onlyComputes: true,
    doing: "starting WebView",
    meaning:
      "The first use of WebView in a process loads Chromium and starts it, which takes seconds on a slow device. Most of that can run only on the main thread.",
    advice: startLater,
    checked: START_SOURCE,
  },
  {
    ...ASLEEP,
    // CookieManager's own methods are abstract. The class that implements them is renamed, and its methods are not.
    frames: /^com\.android\.webview\.chromium\.\w+\.(?:[gs]etCookie|hasCookies|flush)$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "waiting for WebView's cookie store",
    meaning:
      "CookieManager hands the call to a thread of its own, which may have to load or write the cookie database.",
    advice: moveOffAnd("the use of CookieManager", "setCookie does not wait if it is given a callback."),
    checked: "CookieManager.java, Android 14; cookie_manager.cc, Chromium at 019d34e",
  },
  {
    ...WORKS,
    frames: /^android\.webkit\.WebView\.<init>$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "creating a WebView",
    meaning: "A WebView can be made only on a UI thread, and the first one in a process also starts Chromium.",
    advice: startLater,
    checked: "WebView.java, Android 14; WebViewChromiumAwInit.java, Chromium at 00344b1",
  },
  {
    ...WORKS,
    frames: /^android\.webkit\.WebSettings\.getDefaultUserAgent$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "starting WebView to get its user agent",
    meaning: "getDefaultUserAgent loads and starts Chromium if nothing has yet.",
    advice: (context) => [
      `Store the user agent${inCaller(context)} and reuse it on later launches.`,
      ...startLater(context),
    ],
    checked: "WebSettings.java, Android 14; WebViewChromiumAwInit.java, Chromium at 00344b1",
  },
  {
    ...WORKS_OR_WAITS,
    // Cronet, the network library, is built on org.chromium.base and org.chromium.net too.
    frames: /^(?:org\.chromium\.(?!net\.|base\.)|com\.android\.webview\.chromium\.|WV\.)/,
    library: /\blib(?:webviewchromium|monochrome\w*)\.so|[tT]richrome[lL]ibrary|\/com\.(?:google\.)?android\.webview-/,
    below: CALLED_FROM_JAVA,
    process: NOT_A_BROWSER,
    sourceFile: /^chromium-(?:Trichrome|Monochrome|SystemWebView)/,
    yields: true,
    doing: "inside Chromium, the engine of WebView",
    advice: () => [
      "Chromium's code cannot be changed or moved to another thread. Show fewer WebViews at once, make their pages lighter, and destroy those that are out of use; web ads count too.",
      "Group the reports by WebView version, to tell a fault of one release.",
    ],
    checked: "the packages of WebViewChromiumAwInit.java, Chromium at 00344b1",
  },
];
