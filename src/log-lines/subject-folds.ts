// Tells the rest of a Watchdog subject that was broken over several lines from whatever else may follow it.

const FINISHED = /(?:\)|\d+s)$/;
const AFTER_CLAUSE = /^(?:, ?Blocked\b|for(?: \d+s|$))/;
const INSIDE_CLAUSE =
  /^(?:Blocked\b|(?:in|handler|monitor|on|thread)(?: |$)|\d+s\b|[\w.$]+(?: on\b|(?<=\.[\w$]+)$)|[\w/ ]{0,40}\([^()\s]+\)(?:$|,| for))/;
const LONGEST_SUBJECT = 4096;

export function continuesSubject(subject: string, next: string): boolean {
  if (subject.length > LONGEST_SUBJECT || next.endsWith("stack trace:") || next.startsWith("at ")) return false;
  if (subject === "") return next.startsWith("Blocked");
  return subject.startsWith("Blocked") && (FINISHED.test(subject) ? AFTER_CLAUSE : INSIDE_CLAUSE).test(next);
}

export function joinedSubject(subject: string, next: string): string {
  return next.startsWith(",") ? subject + next : `${subject} ${next}`.trim();
}
