// The other ends that rows of several topics share. The matcher compares them by identity.

import type { OtherEnd } from "./known-wait.js";

export function inProcess(called: string, processName?: RegExp): OtherEnd {
  return { in: "other-process", called, processName };
}

export function outsideDumps(called: string): OtherEnd {
  return { in: "no-dump", called };
}

export const SYSTEM_SERVER_END = inProcess("system_server", /^system(?:_server)?$/);
export const VOLD = inProcess("vold", /(?:^|\/)vold\b/);
export const NETD = inProcess("netd", /(?:^|\/)netd\b/);
export const SURFACE_FLINGER = inProcess("surfaceflinger", /(?:^|\/)surfaceflinger\b/);
/** Until Android 7, mediaserver held the audio and camera services too. */
export const AUDIO_SERVER = inProcess("audioserver", /(?:^|\/)audioserver\b/);
export const CAMERA_SERVER = inProcess("cameraserver", /(?:^|\/)cameraserver\b/);
export const MEDIA_SERVER = inProcess("mediaserver", /(?:^|\/)mediaserver(?:32|64)?\b/);
export const KEYSTORE = inProcess("keystore", /(?:^|\/)keystore2?\b/);
export const PROVIDER_HOST = inProcess("the process that hosts the content provider");
export const GPU = outsideDumps("the GPU");
export const MAIN_THREAD: OtherEnd = { in: "same-process", called: "the main thread", isMain: true };
export const INSTALLD = inProcess("installd", /(?:^|\/)installd\b/);
export const ARTD = inProcess("artd", /(?:^|\/)artd\b/);
export const APEXD = inProcess("apexd", /(?:^|\/)apexd\b/);
export const BLUETOOTH = inProcess("the Bluetooth process", /^com\.(?:google\.)?android\.bluetooth$/);
