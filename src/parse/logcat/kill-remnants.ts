// An excerpt may start below the kill line. A stack's heading, a lock note and the farewell each prove the kill, as
// the Watchdog logs them at no other time. Its frames do not: it logs exceptions too.

import { readAnyStackLine } from "../../../grammars/stack/any-line.js";
import { STARTS_EXCEPTION } from "../../log-lines/hang-marks.js";
import type { LogRecord } from "../../model/log.js";
import { STACK_HEADER } from "./kill-stacks.js";

const MOST_HELD = 500;

export class KillRemnants {
  private frames: LogRecord[] = [];
  private isUnderException = false;

  /** Takes a record that is of no open block. If it proves a kill, returns what there is of the block up to it. */
  add(record: LogRecord): LogRecord[] | null {
    // Apps have classes of that name too, and mostly log at a lower level.
    if (record.tag !== "Watchdog" || !"WE".includes(record.level ?? "")) return null;
    const message = record.message.trim();
    if (STACK_HEADER.test(message)) return [record];
    const found = readAnyStackLine(message);
    if (found?.lock && found.isSure && !this.isUnderException) return [...this.takeFrames(record), record];
    if (!found) {
      this.frames = [];
      this.isUnderException = STARTS_EXCEPTION.test(message);
    } else if (!this.isUnderException && this.frames.length < MOST_HELD) this.frames.push(record);
    return null;
  }

  /** The frames that the writer of this record logged right before it. */
  takeFrames({ pid }: LogRecord): LogRecord[] {
    return this.frames.splice(0).filter((frame) => frame.pid === pid);
  }
}
