// What a frame's own line says of the tool that shrank its code.

import { classOf } from "../android/frames.js";
import type { Frame } from "../model/frame.js";

/** The Android Gradle plugin and the platform build put the mapping's id where the source file would stand. */
const MAP_ID = /^(?:r8-map-id-|go\/retraceme )(\S+)$/;
/**
 * Play services modules and WebView run inside an app, with short names of their own that collide with the app's.
 * A client library (`com.google.android.gms:play-services-tasks@@18.1.0`) is no guest: it is compiled into the app.
 */
const GUEST_SOURCE = /^:?com\.google\.android\.gms(?!:)|^chromium-/;
const WEBVIEW_NATIVES = "J.N.";
/** An app's own copy of one of these is never loaded, so its mapping does not describe the frame. */
const BOOT_CLASS =
  /^(?:javax?|sun|jdk|libcore|dalvik|com\.android\.(?:internal|org|okhttp)|org\.(?:json|apache\.http|xmlpull)|android(?!\.(?:support|arch)\.))\./;
/** `a.b`, `Lq2`, `wag`, `org.shop.c$a`; not `org.shop.Db` or `org.shop.R$id`. */
const SHORT_CLASS = /^(?:\w{1,3}\.)?[a-zA-Z]\w{0,2}(?:\$[^.]*)?$|\.(?:[a-z]\w{0,2}|[A-QS-Z]\d?)(?:\$[^.]*)?$|\$[a-z]$/;
/** Google publishes its client libraries with names such as `zzb`, so the app's shrinker did not choose them. */
const PUBLISHED_SHORT_CLASS = /^com\.(?:google|android\.billingclient)\..*\.z[abz][a-z]+(?:\$[^.]*)?$/;

export function mapIdOf({ sourceFile }: Frame): string | null {
  return MAP_ID.exec(sourceFile ?? "")?.[1] ?? null;
}

export function isGuestCode({ symbol, sourceFile }: Frame): boolean {
  return GUEST_SOURCE.test(sourceFile ?? "") || symbol.startsWith(WEBVIEW_NATIVES);
}

export function isBootClass({ symbol }: Frame): boolean {
  return BOOT_CLASS.test(symbol);
}

export function hasShortClass({ symbol }: Frame): boolean {
  return SHORT_CLASS.test(classOf(symbol)) && !PUBLISHED_SHORT_CLASS.test(classOf(symbol));
}

export function hasShortMethod({ symbol }: Frame): boolean {
  return /\.[a-zA-Z]\w?$/.test(symbol);
}
