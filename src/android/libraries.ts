// Libraries by their packages and files. One that is not here is still told from the app, and is named by its package.

import { lazy } from "../base/collections.js";

/**
 * - `tool`: does what its caller asks, on whichever thread asks.
 * - `toolkit`: the views and components that an app is built from.
 * - `engine`: runs the app's interface or game, and must be called on main.
 * - `sdk`: has threads, hooks and a start-up of its own.
 * - `added`: put into the app after it was built.
 */
export type LibrarySort = "tool" | "toolkit" | "engine" | "sdk" | "added";

export interface Library {
  name: string;
  sort: LibrarySort;
}

/** For each name, its packages or outer classes. The longest that fits a class wins. */
const PACKAGES: Record<LibrarySort, Record<string, string>> = {
  tool: {
    OkHttp: "okhttp3 com.squareup.okhttp",
    Okio: "okio",
    Retrofit: "retrofit retrofit2",
    Volley: "com.android.volley",
    Ktor: "io.ktor",
    gRPC: "io.grpc",
    Netty: "io.netty",
    Cronet:
      "org.chromium.net.impl org.chromium.net.urlconnection org.chromium.net.CronetEngine org.chromium.net.ExperimentalCronetEngine",
    RxJava: "rx io.reactivex",
    Guava: "com.google.common",
    Gson: "com.google.gson",
    Moshi: "com.squareup.moshi",
    Jackson: "com.fasterxml.jackson",
    "kotlinx.serialization": "kotlinx.serialization",
    Protobuf: "com.google.protobuf",
    Tink: "com.google.crypto.tink",
    "Bouncy Castle": "org.bouncycastle org.spongycastle",
    Conscrypt: "org.conscrypt",
    Dagger: "dagger",
    Koin: "org.koin",
    Room: "androidx.room androidx.sqlite android.arch.persistence",
    DataStore: "androidx.datastore",
    "Jetpack Security": "androidx.security",
    SQLDelight: "app.cash.sqldelight com.squareup.sqldelight",
    SQLCipher: "net.sqlcipher net.zetetic",
    SQLite: "org.sqlite io.requery.android.database",
    WCDB: "com.tencent.wcdb",
    MMKV: "com.tencent.mmkv",
    Realm: "io.realm",
    ObjectBox: "io.objectbox",
    Timber: "timber",
    Logback: "ch.qos.logback",
    SLF4J: "org.slf4j",
    ReLinker: "com.getkeepsafe.relinker",
    SoLoader: "com.facebook.soloader",
    ZXing: "com.google.zxing",
    jsoup: "org.jsoup",
    "Joda-Time": "org.joda.time",
    "Apache HttpClient": "org.apache.http",
    fbjni: "com.facebook.jni",
    Yoga: "com.facebook.yoga",
    "Play services' Tasks": "com.google.android.gms.tasks com.google.android.play.core.tasks",
  },
  toolkit: {
    AndroidX: "androidx android.support android.arch",
    "Jetpack Compose": "androidx.compose",
    // WebView and Cronet share these.
    Chromium: "org.chromium.base org.chromium.net J",
    "Material Components": "com.google.android.material",
  },
  engine: {
    WebView: "org.chromium com.android.webview com.android.org.chromium WV",
    "React Native": "com.facebook.react com.facebook.hermes",
    Flutter: "io.flutter",
    Unity: "com.unity3d.player bitter.jnibridge",
    "Unreal Engine": "com.epicgames.ue4 com.epicgames.unreal",
    Godot: "org.godotengine",
    libGDX: "com.badlogic.gdx",
    Cocos: "org.cocos2dx com.cocos",
    SDL: "org.libsdl",
    Qt: "org.qtproject",
    ".NET": "mono.android",
    Cordova: "org.apache.cordova",
    Capacitor: "com.getcapacitor",
    Lottie: "com.airbnb.lottie",
    "the Android Game SDK": "com.google.androidgamesdk",
    "Google Maps": "com.google.android.gms.maps com.google.maps.api",
    Mapbox: "com.mapbox",
  },
  sdk: {
    "Google Play services": "com.google.android.gms",
    "Google Mobile Ads": "com.google.ads.mediation com.google.android.gms.ads com.google.android.gms.internal.ads",
    Firebase: "com.google.firebase com.google.android.datatransport",
    "Firebase Analytics":
      "com.google.android.gms.measurement com.google.android.gms.internal.measurement com.google.firebase.analytics",
    Crashlytics: "com.google.firebase.crashlytics com.crashlytics io.fabric",
    "ML Kit": "com.google.mlkit",
    "Play Core": "com.google.android.play",
    "Play Billing": "com.android.billingclient",
    "Play Install Referrer": "com.android.installreferrer",
    ExoPlayer: "com.google.android.exoplayer com.google.android.exoplayer2",
    Media3: "androidx.media3",
    CameraX: "androidx.camera",
    WorkManager: "androidx.work",
    Expo: "expo.modules",
    "a Flutter plugin": "io.flutter.plugins",
    WebRTC: "org.webrtc",
    Glide: "com.bumptech",
    Coil: "coil coil3",
    Picasso: "com.squareup.picasso",
    Fresco: "com.facebook.imagepipeline com.facebook.drawee",
    "the Facebook SDK": "com.facebook.appevents com.facebook.internal com.facebook.FacebookSdk",
    "Unity Ads": "com.unity3d.ads com.unity3d.services",
    AppLovin: "com.applovin",
    ironSource: "com.ironsource",
    Mintegral: "com.mbridge",
    Vungle: "com.vungle",
    InMobi: "com.inmobi",
    Chartboost: "com.chartboost",
    Pangle: "com.bytedance.sdk.openadsdk com.bytedance.sdk.component",
    AppsFlyer: "com.appsflyer",
    Adjust: "com.adjust.sdk",
    Branch: "io.branch",
    OneSignal: "com.onesignal",
    Braze: "com.braze com.appboy",
    CleverTap: "com.clevertap",
    Amplitude: "com.amplitude",
    Mixpanel: "com.mixpanel",
    Segment: "com.segment.analytics",
    Sentry: "io.sentry",
    Bugsnag: "com.bugsnag",
    Bugly: "com.tencent.bugly",
    Datadog: "com.datadog",
    "New Relic": "com.newrelic",
    Instabug: "com.instabug",
    Umeng: "com.umeng",
    "Android Studio's tools": "com.android.tools.profiler com.android.tools.fd",
    LeakCanary: "leakcanary shark",
  },
  added: { "Google Play's automatic protection": "com.pairip" },
};

/** Native libraries and packages by their path, and Java frames by a source file that R8 has left. */
const FILES: [name: string, file: RegExp][] = [
  ["Cronet", /libcronet|CronetDynamite|^chromium-Cronet/i],
  [
    "WebView",
    /lib(?:monochrome|webviewchromium)|[wW]eb[vV]iew[^/]*(?:\/base)?\.apk|trichrome|com\.android\.chrome|^chromium-/,
  ],
  ["Unity", /\blib(?:unity|il2cpp|mono(?:bdwgc-[\d.]+)?)\.so/],
  [".NET", /\blib(?:monosgen|monodroid|xamarin)/],
  ["Flutter", /\blibflutter\.so/],
  ["React Native", /\blib(?:reactnative\w*|hermes\w*|jsc)\.so/],
  ["fbjni", /\blibfbjni\.so/],
  ["Unreal Engine", /\blib(?:UE4|Unreal)\.so/],
  ["Godot", /\blibgodot/],
  ["SDL", /\blibSDL\d/],
  ["Qt", /\blibQt\d/],
  ["Realm", /\blibrealm/],
  ["Android Studio's tools", /\blibperfa_/],
  ["WebRTC", /\blibjingle_peerconnection/],
  ["Google Play's automatic protection", /\blibpairipcore/],
  ["Google Mobile Ads", /^:?com\.google\.android\.gms.*(?:play-services-ads|ads_\w*dynamite).*@/],
  ["Google Play services", /^:?com\.google\.android\.gms\b.*@|\/app_chimera\//],
  ["Play Core", /^:?com\.google\.android\.play\b.*@/],
  ["Firebase", /^:?com\.google\.firebase\b.*@/],
  ["ML Kit", /^:?com\.google\.mlkit\b.*@/],
];

const libraries = lazy(() => {
  const byPackage = new Map<string, Library>();
  const byName = new Map<string, Library>();
  for (const [sort, named] of Object.entries(PACKAGES)) {
    for (const [name, packages] of Object.entries(named)) {
      const library = { name, sort: sort as LibrarySort };
      byName.set(name, library);
      for (const each of packages.split(" ")) byPackage.set(each, library);
    }
  }
  return { byPackage, byName };
});

const DEEPEST_PACKAGE = 6;

export function libraryOfPackage(symbol: string): Library | undefined {
  const parts = symbol.replace(/\$[^.]*/, "").split(".", DEEPEST_PACKAGE + 1);
  for (let length = parts.length - 1; length > 0; length--) {
    const library = libraries().byPackage.get(parts.slice(0, length).join("."));
    if (library) return library;
  }
  return undefined;
}

export function libraryOfFile(path: string): Library | undefined {
  const [name] = FILES.find(([, file]) => file.test(path)) ?? [];
  return name === undefined ? undefined : libraries().byName.get(name);
}
