// WebView. It comes from another APK and R8 has renamed most of it, so the rows go by its entry points.

import { inCaller, moveOffAnd } from "./advice.js";
import type { AdviceContext, KnownWait } from "./known-wait.js";
import { MAIN_THREAD, SYSTEM_SERVER_END } from "./other-ends.js";
import {
  ANY_FRAMES,
  ASLEEP,
  CALLED_FROM_JAVA,
  CALLS,
  ENTERS_MONITOR,
  PARKED,
  WORKS,
  WORKS_OR_WAITS,
} from "./shapes.js";

const STARTS =
  /^org\.chromium\..*\.(?:BrowserStartupController\w*|AwBrowserProcess|LibraryLoader)\.|\.WebViewChromium(?:AwInit|FactoryProvider)\.(?:<init>|start\w+|ensureChromiumStarted\w*)$|^android\.webkit\.(?:WebViewFactory\.getProvider\w*|WebViewLibraryLoader\.\w+)$/;
const STATIC_ENTRY =
  /\.WebViewChromium(?:FactoryProvider|AwInit)\.(?:getStatics|startYourEngines|ensureChromiumStartedLocked|get\w+(?:Storage|Database|Controller|Permissions))$|^android\.webkit\.WebSettings\.getDefaultUserAgent$/;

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
  },
  {
    ...ENTERS_MONITOR,
    frames: /^android\.webkit\.WebViewFactory\.getProvider$/,
    doing: "waiting for another thread to load WebView",
    meaning: "The first use of WebView loads its APK and native library under one lock.",
    advice: startLater,
  },
  {
    ...CALLS,
    frames: /\.IWebViewUpdateService\$Stub\$Proxy\.waitForAndGetProvider$/,
    doing: "waiting for system_server to prepare WebView (waitForAndGetProvider)",
    meaning: "After a boot or an update of WebView, the call waits until its library has been prepared.",
    otherEnd: SYSTEM_SERVER_END,
    advice: startLater,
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
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^android\.webkit\.CookieManager\.|\.(?:AwCookieManager|CookieManagerAdapter)\./,
    ownFramesAbove: ANY_FRAMES,
    doing: "using WebView's cookie store",
    meaning: "CookieManager blocks while another thread loads or writes the cookie database.",
    advice: moveOffAnd("the use of CookieManager"),
  },
  {
    ...WORKS,
    frames: /^android\.webkit\.WebView\.<init>$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "creating a WebView",
    meaning: "A WebView can be made only on a UI thread, and the first one in a process also starts Chromium.",
    advice: startLater,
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
  },
  {
    ...ASLEEP,
    frames: /^(?:org\.chromium\.android_webview\.AwContents|android\.webkit\.WebView)\.onDraw$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "waiting for WebView's renderer to produce a frame",
    meaning: "Drawing a WebView can wait for the compositor of its renderer, which is a process of its own.",
    advice: () => ["Make the page lighter, and show fewer WebViews at once. Web ads count too."],
  },
  {
    ...WORKS_OR_WAITS,
    frames: /^(?:org\.chromium\.(?!net\.)|com\.android\.webview\.chromium\.|WV\.)/,
    library: /\blib(?:webviewchromium|monochrome\w*)\.so|TrichromeLibrary|trichromelibrary/,
    below: CALLED_FROM_JAVA,
    process: NOT_A_BROWSER,
    sourceFile: /^chromium-(?:Trichrome|Monochrome|SystemWebView)/,
    yields: true,
    doing: "inside Chromium, the engine of WebView",
    advice: () => [
      "Chromium's code cannot be changed or moved to another thread. Show fewer WebViews at once, make their pages lighter, and destroy those that are out of use; web ads count too.",
      "Group the reports by WebView version, to tell a fault of one release.",
    ],
  },
];
