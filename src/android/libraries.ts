// Whose code a frame is. Advice goes to the reader, who can change an app or a system service but not a library.

import type { Frame } from "../model/frame.js";

const JAVA_LIBRARY = new RegExp(
  `^(?:${[
    String.raw`(?:javax?|j\$|sun|jdk|libcore|dalvik|kotlinx?|androidx?|okhttp3?|okio|retrofit2?|rx|dagger|J|WV)\.`,
    String.raw`com\.android\.(?:internal|org|okhttp|webview|i18n|icu|volley)\.`,
    String.raw`com\.google\.(?:common|gson|protobuf|firebase|android\.(?:gms|material|exoplayer2?|play|datatransport))\.`,
    String.raw`com\.(?:facebook\.(?:react|jni|soloader|hermes|yoga)|unity3d|squareup|bumptech|fasterxml|getkeepsafe|tencent\.mmkv)\.`,
    String.raw`io\.(?:flutter|reactivex|sentry|realm|grpc|netty|ktor)\.`,
    String.raw`org\.(?:chromium|apache|json|xmlpull|kxml2|koin|greenrobot|conscrypt|sqlite|cocos2dx)\.`,
    String.raw`(?:net\.sqlcipher|net\.zetetic|mono\.android|bitter\.jnibridge)\.`,
  ].join("|")})`,
);

export function isLibraryFrame({ symbol }: Frame): boolean {
  return JAVA_LIBRARY.test(symbol);
}
