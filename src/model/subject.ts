/** One clause of a Watchdog subject. */
export interface BlockedChecker {
  description: string;
  thread: string;
  monitor: string | null;
  /** The `for Ns` of Android 14 and later. */
  seconds: number | null;
}
