import type { Stated } from "../model/dump.js";
import type { Timeout } from "./watchdog-timeout.js";

/** What only a Watchdog's episode has. */
export interface WatchdogRecord {
  /** As the device states it, whatever the options say. */
  timeout: Timeout;
  /** The subject of the early dump, from Android 13 on. It may name other checkers than the final one. */
  earlySubject: Stated | null;
}
