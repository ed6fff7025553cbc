// An exception's trace and a tombstone have the frames of a hang. Only what stands around them tells them apart.

const EXCEPTION = String.raw`(?:.{0,60}?[\s:])?[\w$.]{1,200}(?:Exception|(?<=\.\w{1,60}|[a-z])Error|Throwable|Violation)(?::|$|\*{0,2} in \S+$)`;
const SHRUNK_EXCEPTION = String.raw`[a-z]\w{0,40}(?:\.[\w$]{1,60}){2,12}: `;
const HEADING = String.raw`Caused by|Suppressed:|FATAL EXCEPTION|Fatal Exception|Non-fatal Exception|Exception in thread|Exception [\w$]+\.`;
const NATIVE_CRASH = String.raw`Crashed:|backtrace:|(?:Fatal )?signal \d+ \(SIG|SIG(?:SEGV|ABRT|BUS|TRAP|ILL)\b|Abort message|\*\*\* \*\*\*|pid: \d+, tid: `;

/** A line after which frames are a crash's. */
export const ANNOUNCES_CRASH = new RegExp(`^(?:${HEADING}|${NATIVE_CRASH}|${SHRUNK_EXCEPTION}|${EXCEPTION})`);

/** Prose that turns from a crash to a hang. A thread's name, such as `ANR-WatchDog`, has no words around it. */
export const INTRODUCES_HANG = /^\w+ (?:\w+ ){0,12}ANRs?\b(?![-_]).{0,80}:$/;

/** A line that only ever follows an exception's frames. */
export const FOLLOWS_EXCEPTION = /^(?:Caused by|\.{3} \d+ more)/;

/** A top frame that makes or raises a fault. */
export const RAISES_FAULT =
  /(?:Exception|Error|Throwable)\.<init>$|\.(?:fillInStackTrace|(?:create|read)Exception\w*|throw[A-Z]\w*)$|^(?:abort|raise|tgkill|__cxa_throw)$/;

/** The traces of other languages have frames of the same shape. */
export const FOREIGN_SOURCE = /\.(?:[cm]?[jt]sx?|py|rb|go|php|swift)\b|^node:/;
