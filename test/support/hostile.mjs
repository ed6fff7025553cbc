import { AMS, holds, javaDump, SLEEP, thread, wants } from "./dumps.mjs";

/** Text that would be markup, a formula or a terminal command if any output failed to escape it. */
export const HOSTILE = '=1+1</script><img src=x onerror="document.title=1">```[a](b)\\\x1b]0;t\x07\x9b\u202e|&amp;';

export function hostileDump(name = "com.example") {
  const threads = [
    thread("main", 1, ["a.B.c", wants(AMS, 2)]),
    thread(HOSTILE, 2, [...SLEEP, `a.${HOSTILE}.d`, holds(AMS)]),
  ];
  return `Subject: Input ${HOSTILE}\n${javaDump({ pid: 4100, name }, threads)}`;
}
