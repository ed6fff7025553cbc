// Triggers under other programs' tags, where a log is only skimmed. All of it is constructed.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { numbersIn } from "../../src/input/bytes.ts";
import { HANG_WORDS } from "../../src/log-lines/hang-marks.ts";
import { TRIGGER_SPELLINGS, TRIGGER_WORDS } from "../../src/log-lines/trigger-words.ts";
import { WordSieve } from "../../src/parse/word-sieve.ts";
import { incidentsOf, reportOf } from "../support/analysis.mjs";
import { anrRecords, bugreport, logText, record } from "../support/logs.mjs";

const SUBJECT = "Blocked in handler on ui thread (android.ui)";
const KILL = `*** WATCHDOG KILLING SYSTEM PROCESS: ${SUBJECT}`;
const APP = "com.example.notes";
const ANR = `ANR in ${APP} (${APP}/.Edit)`;
const WINDOW = `Window{3b10c7e u0 ${APP}/${APP}.Edit}`;

const chatter = (at) => Array.from({ length: 260 }, () => record(at, "Wifi", "scan done", { pid: 77, tid: 77 }));
const reported = (message, at = 10) => record(at, "Reporter", message, { pid: 3100, tid: 3100, level: "W" });
const deepLog = (records, format) => logText([chatter(0), records, chatter(100)], format);
const summaryOf = async (text) =>
  (await incidentsOf({ text })).map(({ kind, subject, process }) => ({ kind, subject, process: process?.name }));

const PLACES = {
  "a log": deepLog,
  "a brief log": (records) => deepLog(records, "time"),
  "a bugreport's system log": (records) => bugreport({ "SYSTEM LOG": deepLog(records) }),
};

const HANGS = [
  `saw ${KILL}`,
  `copy of Watchdog: ${KILL.replace(SUBJECT, "a vendor's check")}`,
  "copy: *** WATCHDOG KILLING THE SYSTEM",
  "copy of Watchdog: WAITED_HALF",
  `copy: **pre_watchdog happen **${SUBJECT}`,
  `copy: **SWT happen **${SUBJECT}`,
  "last reset: Blocked in monitor a.b.Oven on monitor thread (watchdog.monitor)",
  "copy: android.ui annotated stack trace:",
  `copy of am_anr: [0,4100,${APP},952745541,a vendor's reason]`,
  `event: [0,4100,${APP},952745541,Broadcast of Intent { act=a.b.RING }]`,
  `saw ${ANR}`,
  `upload: ANR in ${APP}`,
  `saw Application is not responding: ${WINDOW}. It has been 5001ms since event`,
  `saw Window 3b10c7e ${APP}/${APP}.Edit (server) is unresponsive: it waited 5001ms`,
  `saw Input event dispatching timed out sending to ${APP}/${APP}.Edit`,
  `layer of Window{3b10c7e u0 Application Not Responding: ${APP}}`,
  `saw Completed ANR of ${APP} in 4100ms`,
  `saw Killing 4100:${APP}/u0a12 (adj 900): bg anr`,
  `copy of am_kill: [0,4100,${APP},900,bg anr]`,
  "Instrumentation run failed due to keyDispatchingTimedOut",
  `copy: NOT RESPONDING: ${APP} (pid 4100)`,
  `last exit ApplicationExitInfo(timestamp=3/2/25 pid=4100 user=0 process=${APP} reason=6 (ANR) status=0`,
  `ANR reason: executing service ${APP}/.Sync`,
];

describe.each(Object.entries(PLACES))("deep in %s", (_, place) => {
  test.each(HANGS)("%s is the hang that it is on the first line", async (message) => {
    const spellings = [message, message.toLowerCase(), message.toUpperCase()];
    for (const spelled of spellings) {
      const onTop = await summaryOf(logText([reported(spelled), chatter(100)]));
      expect(onTop).toHaveLength(1);
      expect(await summaryOf(place([reported(spelled)]))).toEqual(onTop);
    }
  });

  test.each([
    ["with its spaces lost", [`saw ${KILL.replaceAll(" ", "")}`], "watchdog"],
    ["with its spaces doubled", [`saw ${ANR.replaceAll(" ", "  ")}`], "anr"],
    ["broken after its first words", ["upload: ANR in", APP], "anr"],
    ["at the end of a long message", [`${"word ".repeat(700)}${KILL}`], "watchdog"],
  ])("a trigger %s", async (_, messages, kind) => {
    expect(await summaryOf(place(messages.map((message) => reported(message))))).toMatchObject([{ kind }]);
  });

  test("a subject goes on in the next record", async () => {
    const rest = "(watchdog.monitor) for 61s";
    const records = [`reset: ${SUBJECT} for 61s, Blocked in monitor a.b.Oven on monitor thread`, rest];
    const [{ subject }] = await summaryOf(place(records.map((message) => reported(message))));
    expect(subject).toContain(rest);
  });

  test("another program's copy of a hang is no second one", async () => {
    const own = [record(5, "Watchdog", KILL, { level: "W" }), anrRecords(60, { name: APP, pid: 4100 })];
    const copies = [reported(`saw ${KILL}`, 6), reported(`reset: ${SUBJECT}`, 50), reported(`saw ${ANR}`, 61)];
    const kinds = (await summaryOf(place([...own.flat(), ...copies]))).map(({ kind }) => kind);
    expect(kinds.sort()).toEqual(["anr", "watchdog"]);
  });

  test.each([
    `service request 'shell,v2,raw:logcat -d | grep "${ANR}"'`,
    `in ShellService: logcat -e "${KILL}"`,
    `run: grep -c '${SUBJECT}' /sdcard/log.txt`,
    `compiled Slog.w(TAG, "*** WATCHDOG KILLING SYSTEM PROCESS: " + subject);`,
    `query: why is there an ANR in ${APP} today?`,
    "keywords: [ANR in, am_anr, WATCHDOG KILLING SYSTEM PROCESS, not responding]",
    "the server is not responding",
    "Executing service com.example.Sync",
  ])("%s is no hang", async (message) => {
    expect(await summaryOf(place([reported(message)]))).toEqual([]);
  });
});

test.each([
  ["RADIO LOG", deepLog([reported(`saw ${KILL.toLowerCase()}`)])],
  ["KERNEL LOG", `[   90.000000] usb 1-1: new device\n[  100.000000] reporter: saw ${KILL.toLowerCase()}\n`],
])("a kill is found in a bugreport's %s", async (title, text) => {
  expect(await reportOf({ report: bugreport({ [title]: text }) })).toMatchObject({ incidents: [{ subject: SUBJECT }] });
});

test("a new row of trigger words needs a sample above", () => {
  const unsampled = TRIGGER_WORDS.filter(({ pattern }) => !HANGS.some((message) => pattern.test(message)));
  expect(unsampled.map(({ kind }) => kind)).toEqual(["goodbye", "input-timeout", "closed-by-user"]);
});

test("the sieve finds each word at any offset, in any case, and no word that is cut", () => {
  const words = [...TRIGGER_SPELLINGS, ...HANG_WORDS];
  const sieve = new WordSieve(words);
  const indexIn = (text, from) => sieve.indexIn(numbersIn(Buffer.from(text)), from);
  const holds = (word, from, before, after) => {
    const text = ".".repeat(from + before) + word.toUpperCase() + ".".repeat(after);
    expect(indexIn(text, from)).toBe(from + before);
    expect(indexIn(text.slice(0, from + before + 6), from)).toBe(-1);
  };
  const length = fc.nat(40);
  fc.assert(fc.property(fc.constantFrom(...words), length, length, fc.nat(5), holds), { seed: 3, numRuns: 3000 });
});
