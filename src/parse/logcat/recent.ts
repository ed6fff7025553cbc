import { decodeLine } from "../../input/lines.js";
import type { LogRecord } from "../../model/log.js";
import { undecorated } from "../wrappers/clean.js";
import { parseLogLine } from "./formats.js";

const CAPACITY = 1 << 14;
/** Bounds how many blocks of the file the ring can keep alive. */
const MOST_LINES_BACK = 2 * CAPACITY;
const FIELDS = 5;

/** The block that a skimmed line is in, or the record of a parsed one. */
type LineHolder = Uint8Array | LogRecord;

interface Slot {
  holder: LineHolder;
  start: number;
  end: number;
  line: number;
}

/**
 * The last few thousand log lines, unparsed. What a thread logged during a hang shows whether it moved, but which
 * process to ask about is known only when its Watchdog speaks, a minute later.
 */
export class RecentLines {
  /** For each line: its pid, its number, its start and end, and its holder's id. Most sections have no log, and need none. */
  private numbers = new Int32Array(0);
  /** One for each run of skimmed lines. It is a ring because a Map's old tables would keep dropped blocks alive. */
  private readonly holders: (LineHolder | null)[] = [];
  private holder: LineHolder | null = null;
  private holderId = -1;
  private oldestHolderId = 0;
  private added = 0;
  private oldest = 0;
  private readonly takenThrough = new Map<number, number>();
  private followedPid = -1;
  private lastOfFollowed: Slot | null = null;

  constructor(private readonly file: string) {}

  add(pid: number, line: number, holder: LineHolder, start: number, end: number): void {
    if (holder !== this.holder) this.hold(holder);
    const { numbers } = this;
    const at = (this.added++ & (CAPACITY - 1)) * FIELDS;
    numbers[at] = pid;
    numbers[at + 1] = line;
    numbers[at + 2] = start;
    numbers[at + 3] = end;
    numbers[at + 4] = this.holderId;
    if (pid === this.followedPid) this.lastOfFollowed = { holder, start, end, line };
  }

  expire(currentLine: number): void {
    const fieldOfOldest = (field: number): number => this.numbers[(this.oldest & (CAPACITY - 1)) * FIELDS + field] ?? 0;
    this.oldest = Math.max(this.oldest, this.added - CAPACITY);
    while (this.oldest < this.added && currentLine - fieldOfOldest(1) > MOST_LINES_BACK) this.oldest++;
    const firstNeeded = this.oldest < this.added ? fieldOfOldest(4) : this.holderId;
    this.oldestHolderId = Math.max(this.oldestHolderId, this.holderId - CAPACITY + 1);
    while (this.oldestHolderId < firstNeeded) this.holders[this.oldestHolderId++ & (CAPACITY - 1)] = null;
  }

  /** The lines of one process that no earlier call took, newest first. */
  *take(pid: number, currentLine: number): Generator<LogRecord> {
    this.expire(currentLine);
    const { holders, numbers } = this;
    const first = Math.max(this.oldest, this.takenThrough.get(pid) ?? 0);
    this.takenThrough.set(pid, this.added);
    for (let index = this.added - 1; index >= first; index--) {
      const slot = index & (CAPACITY - 1);
      if (numbers[slot * FIELDS] !== pid) continue;
      const [, line = 0, start = 0, end = 0, id = 0] = numbers.subarray(slot * FIELDS, (slot + 1) * FIELDS);
      const record = this.recordIn({ holder: holders[id & (CAPACITY - 1)] as LineHolder, start, end, line });
      if (record) yield record;
    }
  }

  last(): LogRecord | null {
    const at = ((this.added - 1) & (CAPACITY - 1)) * FIELDS;
    const [, line = 0, start = 0, end = 0] = this.numbers.subarray(at, at + FIELDS);
    return this.holder && this.recordIn({ holder: this.holder, start, end, line });
  }

  /** Starts tracking the last line of a process, and returns that of the one tracked until now. */
  follow(pid: number): LogRecord | null {
    if (pid === this.followedPid) return null;
    const last = this.lastOfFollowed && this.recordIn(this.lastOfFollowed);
    this.followedPid = pid;
    this.lastOfFollowed = null;
    return last;
  }

  private hold(holder: LineHolder): void {
    if (this.numbers.length === 0) this.numbers = new Int32Array(CAPACITY * FIELDS);
    this.holder = holder;
    // A line has one holder, so no line in the ring needs the one that this replaces.
    this.holders[++this.holderId & (CAPACITY - 1)] = holder;
  }

  private recordIn({ holder, start, end, line }: Slot): LogRecord | null {
    if (!ArrayBuffer.isView(holder)) return holder;
    const text = decodeLine(holder, start, end);
    return parseLogLine({ file: this.file, line, text, content: undecorated(text) })?.record ?? null;
  }
}
