// The other ends that rows of several topics, and the table of binder peers, share. The matcher compares them by identity.

import type { OtherEnd, OtherProcess } from "./known-wait.js";

export function inProcess(called: string, processName?: RegExp): OtherProcess {
  return { in: "other-process", called, processName };
}

/** A native process, whose command line is its path. */
export function daemon(name: string): OtherProcess {
  return inProcess(name, new RegExp(String.raw`(?:^|/)${name}\b`));
}

export function outsideDumps(called: string): OtherEnd {
  return { in: "no-dump", called };
}

export const SYSTEM_SERVER_END = inProcess("system_server", /^system(?:_server)?$/);
export const VOLD = daemon("vold");
export const NETD = daemon("netd");
export const SURFACE_FLINGER = daemon("surfaceflinger");
export const SURFACE_CONSUMER = inProcess("the process that consumes the surface's frames");
export const MEDIA_SERVER = inProcess("mediaserver", /(?:^|\/)mediaserver(?:32|64)?\b/);
export const AUDIO_SERVER: OtherProcess = { ...daemon("audioserver"), formerly: { before: 7, end: MEDIA_SERVER } };
export const CAMERA_SERVER: OtherProcess = { ...daemon("cameraserver"), formerly: { before: 7, end: MEDIA_SERVER } };
export const KEYSTORE = inProcess("keystore", /(?:^|\/)keystore2?\b/);
export const PROVIDER_HOST = inProcess("the process that hosts the content provider");
export const BACKUP_TRANSPORT = inProcess("the backup transport's app");
export const GPU = outsideDumps("the GPU");
export const MAIN_THREAD: OtherEnd = { in: "same-process", called: "the main thread", isMain: true };
export const INSTALLD = daemon("installd");
export const ARTD = daemon("artd");
export const APEXD = daemon("apexd");
export const HW_SERVICE_MANAGER = daemon("hwservicemanager");
export const BLUETOOTH = inProcess("the Bluetooth process", /^com\.(?:google\.)?android\.bluetooth$/);
