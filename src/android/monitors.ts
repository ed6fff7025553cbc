// What each stock monitor of the Watchdog does, checked against its `monitor` method in Android 6, 10, 14 and 16.

import type { OtherProcess } from "./known-waits/known-wait.js";
import { NETD, VOLD } from "./known-waits/other-ends.js";

export type StockMonitor =
  /** `lock` completes "takes ...". */
  | { does: "lock"; lock: string }
  /** It takes a lock that is held only while a command is written to the daemon's socket. */
  | { does: "socket"; daemon: OtherProcess }
  | { does: "call"; daemon: OtherProcess }
  /** It takes the service's locks, then waits for the two input threads to go round their loops. */
  | { does: "input" }
  | { does: "pool" };

const PACKAGE = "com.android.server.";

const takes = (lock: string): StockMonitor => ({ does: "lock", lock });

const STOCK_MONITORS = new Map<string, StockMonitor>([
  ["Watchdog$BinderThreadMonitor", { does: "pool" }],
  ["am.ActivityManagerService", takes("the activity manager's lock")],
  ["am.BatteryStatsService", takes("the two locks of the battery statistics")],
  ["wm.WindowManagerService", takes("the window manager's global lock")],
  ["power.PowerManagerService", takes("the power manager's lock")],
  ["input.InputManagerService", { does: "input" }],
  ["NetworkManagementService", { does: "socket", daemon: NETD }],
  ["NativeDaemonConnector", takes("the lock for writing a command to its native daemon")],
  ["StorageManagerService", { does: "call", daemon: VOLD }],
  ["media.MediaRouterService", takes("the media router's lock")],
  ["media.MediaSessionService", takes("the media session service's lock")],
  ["media.projection.MediaProjectionManagerService", takes("the media projection service's lock")],
  ["tv.TvRemoteService", takes("the TV remote service's lock")],
  // Their names in Android 4.0.
  ["PowerManagerService", takes("the power manager's lock")],
  ["wm.InputManager", { does: "input" }],
]);

const LOCKING_CLASSES = [...STOCK_MONITORS].flatMap(([name, { does }]) =>
  does === "lock" ? name.replace(/.*\./, "") : [],
);

/** The `monitor` methods that do nothing but take a lock, in whichever package a release has them. */
export const LOCKING_MONITOR = new RegExp(
  String.raw`^com\.android\.server\.(?:\w+\.)*(?:${LOCKING_CLASSES.join("|")})\.monitor$`,
);

/** By its class. */
export function stockMonitorOf(monitor: string): StockMonitor | undefined {
  return monitor.startsWith(PACKAGE) ? STOCK_MONITORS.get(monitor.slice(PACKAGE.length)) : undefined;
}

/** The stock monitor that a vendor's class is named after, such as `AcmeWindowManagerService`. */
export function namesakeMonitorOf(monitor: string): StockMonitor | undefined {
  const simple = (name: string): string => name.slice(name.lastIndexOf(".") + 1);
  return [...STOCK_MONITORS].find(([name]) => simple(monitor).includes(simple(name)))?.[1];
}
