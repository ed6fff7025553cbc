import type { Stated } from "../model/dump.js";
import type { LogEvent } from "../model/log.js";
import type { Timeout, TimeoutChange } from "./watchdog-timeout.js";

/** The exception or signal that ended system_server before its Watchdog did. */
export interface ServerCrash {
  /** `FATAL EXCEPTION IN SYSTEM PROCESS` or `Fatal signal`. Its detail is the thread. */
  heading: LogEvent;
  /** The exception and its innermost cause, as far as the log has them. The detail of each is its class. */
  exceptions: LogEvent[];
}

/** What only a Watchdog's episode has. */
export interface WatchdogRecord {
  /** As the device states it at OVERDUE, or else at the early dump, whatever the options say. */
  timeout: Timeout;
  /** The last change of the setting before that step. */
  timeoutChange: TimeoutChange | null;
  /** The release that the system properties give. */
  release: number | null;
  /** The subject of the early dump, from Android 13 on. It may name other checkers than the final one. */
  earlySubject: Stated | null;
  crash: ServerCrash | null;
}
