// Damage for the property tests and the fuzzer. `random(n)` gives a whole number below n.
import { gzipSync } from "node:zlib";
import { binderState } from "./dumps.mjs";
import { exportSamples } from "./exports.mjs";
import { anrRecords, bugreport, dropboxEntry, LOG_FORMATS, logText } from "./logs.mjs";
import { blockedPipe, deadlock, deadlockBugreport, overload, starvation } from "./stories.mjs";
import { LINE_FORMS, WRAPPED_FORMS } from "./wrappers.mjs";

const KERNEL = `<6>[ 5074.100] [ T1205] sysrq: Show Blocked State
<6>[ 5074.101] [ T1205] task:android.display state:D stack:0     pid:1210  ppid:400    flags:0x04000008
<6>[ 5074.102] [ T1205] Call trace:
<6>[ 5074.103] [ T1205]  io_schedule+0x28/0x220
<3>[ 5075.000] INFO: task kworker/u8:2:77 blocked for more than 120 seconds.
`;

/** Texts that between them reach every reader. */
export function seedTexts() {
  const { records, final, subject } = deadlock({ release: 11 });
  const joined = (files) => Object.values(files).join("\n");
  const state = binderState(
    [
      [1200, 1223],
      [350, 359],
    ],
    [
      [350, 359],
      [1200, 0],
    ],
  );
  const anr = anrRecords(9, {
    name: "com.example.notes",
    pid: 4100,
    load: { processes: [[90, 77, "stress"]], pressure: { io: [50, 40] } },
  });
  const listing = `${"=".repeat(40)}\n2025-03-14 09:27:09 system_server_watchdog (text, 900 bytes)\n${dropboxEntry(final, { subject })}`;
  return [
    ...[blockedPipe(), overload(), starvation()].map(joined),
    deadlockBugreport()["bugreport-heron.txt"],
    bugreport({
      "KERNEL LOG (dmesg)": KERNEL,
      "VM TRACES JUST NOW": final,
      "BINDER STATE": state,
      "DUMPSYS (dumpsys)": `${"-".repeat(79)}\nDUMP OF SERVICE dropbox:\n${listing}`,
    }),
    ...[...Object.keys(LOG_FORMATS), "studio json"].map((format) => logText([records, anr], format)),
    ...Object.values(exportSamples()),
    ...["W Watchdog: ", "Watchdog: ", "09:27:09.120 "].map((prefix) =>
      logText(records, "raw").replace(/^(?=.)/gm, prefix),
    ),
  ];
}

/** Further seeds, for damage alone: the wrappers, and kernel logs that hold no hang. */
export function wrappedTexts() {
  const { log, final } = deadlock();
  return [
    ...Object.values({ ...LINE_FORMS, ...WRAPPED_FORMS }).map((wrap) => wrap(final + log)),
    ...["[Fri Mar 14 09:27:08 2025]", "6,44,5074100,-;"].map((stamp) => KERNEL.replace(/^<\d>\[[ \d.]+\]/gm, stamp)),
  ];
}

const ODD_VALUES = [
  "",
  "0",
  "-1",
  "99999999999999999999",
  "1".repeat(400),
  "\0",
  "\x1b[2J",
  '"',
  "(",
  "__proto__",
  "\u202e",
  "\r",
  " ".repeat(50),
];

const LINE_MUTATIONS = [
  (lines, at) => lines.toSpliced(at, 1),
  (lines, at) => lines.toSpliced(at, 0, lines[at]),
  (lines, at, random) => lines.toSpliced(at, random(40)),
  (lines, at, random) => lines.toSpliced(at, 0, lines[random(lines.length)]),
  (lines, at, random) => lines.toSpliced(random(lines.length), 0, ...lines.slice(at, at + random(60))),
  (lines, at, random) => lines.with(at, lines[at].slice(0, random(lines[at].length + 1))),
  (lines, at, random) => lines.with(at, lines[at].slice(random(lines[at].length + 1))),
  (lines, at) => lines.toSpliced(at, 2, lines.slice(at, at + 2).join("")),
  (lines, at, random) => {
    const words = lines[at].split(/(\w+)/);
    return lines.with(at, words.with(random(words.length), ODD_VALUES[random(ODD_VALUES.length)]).join(""));
  },
  (lines, at, random) =>
    lines.with(
      at,
      lines[at].replace(/\d+/g, (digits) => (random(3) ? digits : random(30))),
    ),
];

export function mutated(text, random) {
  let lines = text.split("\n");
  for (let left = 1 + random(25); left > 0 && lines.length > 0; left--) {
    lines = LINE_MUTATIONS[random(LINE_MUTATIONS.length)](lines, random(lines.length), random);
  }
  return lines.join("\n");
}

/** Cuts the bytes short or changes a few, perhaps after compressing them. */
export function corrupted(bytes, random) {
  const copy = random(4) ? Buffer.from(bytes) : gzipSync(bytes);
  if (random(2)) return copy.subarray(0, random(copy.length + 1));
  for (let left = 1 + random(4); left > 0; left--) copy[random(copy.length)] = random(256);
  return copy;
}
