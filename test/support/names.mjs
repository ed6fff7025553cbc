// Builds shrunk stacks and their mappings. Everything made here is constructed, not the output of a device or of R8.
import { closeSync, openSync, writeSync } from "node:fs";

export const APP = "org.kiosk.till";
export const R8 = '# compiler: R8\n# {"id":"com.android.tools.r8.mapping","version":"2.2"}\n';
export const withId = (id) => `${R8}# pg_map_id: ${id}\n`;
export const note = (id, more = "") => `      # {"id":"com.android.tools.r8.${id}"${more}}`;

export const ASLEEP = ["java.lang.Thread.sleep(Native method)"];
export const LOOP = ["android.os.Handler.dispatchMessage(Handler.java:99)", "android.os.Looper.loop(Looper.java:210)"];

/** `lines` are Java frames without their `at`, lock notes, and native frames that start with `#`. */
export function shrunkThread(name, tid, state, lines) {
  const printed = lines.map(
    (line) => `  ${line.startsWith("-") ? "" : line.startsWith("#") ? "native: " : "at "}${line}\n`,
  );
  return `"${name}" prio=5 tid=${tid} ${state}\n  | sysTid=${4000 + tid} nice=0\n${printed.join("")}\n`;
}

export function shrunkDump(threads, { name = APP, pid = 4001 } = {}) {
  return `\n----- pid ${pid} at 2025-03-14 09:26:00 -----\nCmd line: ${name}\n\nDALVIK THREADS (${threads.length}):\n${threads.join("")}----- end ${pid} -----\n`;
}

const SUBJECT = "Subject: Input dispatching timed out (the till is not responding)\n";

export const anrOf = (threads, process) => SUBJECT + shrunkDump(threads, process);
export const sleepingMain = (frames) => shrunkThread("main", 1, "Sleeping", [...ASLEEP, ...frames, ...LOOP]);
export const sleepingIn = (frames, process) => anrOf([sleepingMain(frames)], process);
export const stuckInNative = (frames) =>
  anrOf([shrunkThread("main", 1, "Native", [...frames, `${APP}.Scanner.read(Native method)`, ...LOOP])]);

/** Writes a mapping of about `bytes`, shaped like R8's. Returns a trace that sleeps in classes from all over it. */
export function writeLargeMapping(path, bytes, methodsInClass = 12) {
  const file = openSync(path, "w");
  const word = (number) => (Math.imul(number + 1, 2654435761) >>> 0).toString(36);
  const classAt = (number) => `${APP}.p${word(number >> 5)}.Widget${word(number)}`;
  let classes = 0;
  for (let written = writeSync(file, R8); written < bytes; ) {
    const lines = [];
    for (const end = classes + 100; classes < end; classes++) {
      lines.push(
        `${classAt(classes)} -> z.c${classes}:`,
        `# {"id":"sourceFile","fileName":"Widget${word(classes)}.kt"}`,
      );
      for (let method = 0; method < methodsInClass; method++) {
        const range = `    ${method * 4 + 1}:${method * 4 + 4}`;
        const shrunk = String.fromCharCode(97 + (method % 26));
        lines.push(
          `${range}:int ${classAt(classes >> 1)}.get${word(method + classes)}(java.util.List):${method + 20}:${method + 23} -> ${shrunk}`,
          `${range}:void update${word(method)}(android.content.Context,int):${method * 9 + 30} -> ${shrunk}`,
        );
      }
    }
    written += writeSync(file, `${lines.join("\n")}\n`);
  }
  closeSync(file);
  const frameAt = (index) => `z.c${Math.floor(((classes - 1) * index) / 199)}.a(SourceFile:2)`;
  return sleepingIn(Array.from({ length: 200 }, (_, index) => frameAt(index)));
}
