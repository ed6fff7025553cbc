// Whose code a frame is. Advice goes to the reader, who can change an app or a system service but not a library.

import type { Frame } from "../model/frame.js";

const JAVA_LIBRARY = new RegExp(
  `^(?:${[
    String.raw`(?:javax?|j\$|sun|jdk|libcore|dalvik|kotlinx?|androidx?|okhttp3?|okio|retrofit2?|rx|dagger|coil3?|timber|J|WV)\.`,
    String.raw`com\.android\.(?:internal|\w+\.x|org|okhttp|webview|i18n|icu|volley|billingclient|installreferrer|modules\.utils)\.`,
    String.raw`com\.google\.(?:common|gson|protobuf|firebase|crypto|ads|mlkit|androidgamesdk)\.`,
    String.raw`com\.google\.android\.(?:gms|material|exoplayer2?|play|datatransport|gles_jni|ump)\.`,
    String.raw`com\.facebook\.(?:react|jni|soloader|hermes|yoga|ads|appevents|internal|imagepipeline|FacebookSdk)\.`,
    String.raw`com\.(?:unity3d|squareup|bumptech|fasterxml|getkeepsafe|tencent\.(?:mmkv|wcdb)|airbnb\.lottie|badlogic|swmansion)\.`,
    String.raw`com\.(?:applovin|ironsource|mbridge|vungle|inmobi|chartboost|bytedance\.sdk|appsflyer|adjust\.sdk|onesignal|bugsnag)\.`,
    String.raw`io\.(?:flutter|reactivex|sentry|realm|objectbox|requery|grpc|netty|ktor)\.`,
    String.raw`org\.(?:chromium|apache|json|xmlpull|kxml2|koin|greenrobot|conscrypt|bouncycastle|sqlite|cocos2dx|libsdl|webrtc)\.`,
    String.raw`(?:net\.sqlcipher|net\.zetetic|mono\.android|bitter\.jnibridge|ch\.qos\.logback)\.`,
  ].join("|")})`,
);

/** R8 renames the classes of a library, but their source file may still give it away. */
const LIBRARY_SOURCE =
  /^(?:chromium-|(?:Builders|LazyJVM)\.kt$|:?com\.google\.(?:android\.(?:gms|play)|firebase|mlkit)\b.*@)/;

export function isLibraryFrame({ symbol, sourceFile }: Frame): boolean {
  return JAVA_LIBRARY.test(symbol) || (sourceFile !== null && LIBRARY_SOURCE.test(sourceFile));
}
