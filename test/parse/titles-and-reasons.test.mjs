// What stands around a pasted hang: a mail's title, an ANR's reason, the dialog, a log's dates. All of it is constructed.
import { describe, expect, test } from "vitest";
import { nothingHung } from "../../src/render/all-clear.ts";
import { incidentOf, incidentsOf, reportOf, verdictsOf } from "../support/analysis.mjs";
import { frames, NAPS, text } from "../support/exports.mjs";
import { killRecords, logText, record } from "../support/logs.mjs";

const SUBJECT = "Blocked in handler on main thread (main)";
const SERVICE = "executing service com.example.notes/.Sync";
const MAIN = ['"main" prio=5 tid=1 Sleeping', ...frames(NAPS)];
const dumpOf = (name) => [
  "----- pid 4100 at 2025-03-14 09:27:09 -----",
  `Cmd line: ${name}`,
  "",
  ...MAIN,
  "",
  "----- end 4100 -----",
];
const APP = dumpOf("com.example.notes");

describe("a Subject line", () => {
  const MAILS = [
    ["Subject: the board restarts at night", "", "Does anyone know why?"],
    ["Subject: Re: restarts"],
    ["From: someone@example.com", "Subject: restarts"],
    ["Subject: ANR or watchdog?", "Date: Friday"],
  ];

  test.each(MAILS.map((lines) => [lines]))("of the mail %j is no hang's", async (mail) => {
    const watchdog = text(mail, "", `Subject: ${SUBJECT}`, "", dumpOf("system_server"));
    expect(await incidentsOf({ watchdog })).toMatchObject([{ kind: "watchdog", subject: SUBJECT }]);
    expect(await incidentsOf({ mail: text(mail, "", APP) })).toMatchObject([{ kind: "snapshot", subject: null }]);
  });

  test.each([[[""]], [["RssKb: 9000", ""]]])(
    "in a vendor's words is an ANR's reason above %j and a dump",
    async (gap) => {
      const trace = text("Subject: Frame monitor gave up", gap, APP);
      expect(await incidentOf({ trace })).toMatchObject({ kind: "anr", subject: "Frame monitor gave up" });
    },
  );

  test("of a mail is still searched for a trigger", async () => {
    const mail = text(`Subject: Re: *** WATCHDOG KILLING SYSTEM PROCESS: ${SUBJECT}`, "", "Any news?");
    expect(await incidentOf({ mail })).toMatchObject({ outcome: "killed", subject: SUBJECT });
  });
});

test.each([
  ["an exit's description", text(`bg anr: ${SERVICE}`, APP), SERVICE],
  ["a closed app's description", text(`user request after error: ${SERVICE}`, APP), SERVICE],
  ["a test run", text("Instrumentation run failed due to 'keyDispatchingTimedOut'", APP), "keyDispatchingTimedOut"],
  ["a chat line", text(`seen this one? ${SERVICE} ${MAIN.join(" ")}`), SERVICE],
])("the reason in %s heads the stack beside it", async (_, paste, subject) => {
  expect(await incidentOf({ paste })).toMatchObject({ kind: "anr", subject, cause: "blocking-wait" });
});

test.each([
  ["bg anr", 1],
  ["anr", 1],
  ["empty #17", 0],
])("am_kill for %s, deep in a log, is %i ANR", async (why, anrs) => {
  const chatter = Array.from({ length: 300 }, () => record(0, "Wifi", "scan done"));
  const log = logText([chatter, record(9, "am_kill", `[0,4100,com.example.notes,900,${why}]`)]);
  expect(await incidentsOf({ log })).toMatchObject(
    Array(anrs).fill({ process: { name: "com.example.notes", pid: 4100 } }),
  );
});

test.each([
  ["Notes没有响应\n关闭应用\n等待", "Notes"],
  ["进程\u201csystem\u201d没有响应\n关闭应用 等待", "system_server"],
  ["「メモ」は応答していません\nアプリを閉じる\n待機", "メモ"],
  ["Notes이(가) 응답하지 않음\n앱 닫기\n대기", "Notes"],
  ['Приложение "Заметки" не отвечает\nЗакрыть приложение\nПодождать', "Заметки"],
  ["Der Prozess system reagiert nicht\nApp schließen\nWarten", "system_server"],
  ["Mis Notas no responde\nCerrar aplicación\nEsperar", "Mis Notas"],
  ["Mis Notas no responde cuando guardo\nCerrar aplicación\nEsperar", undefined],
])("the dialog %j is an ANR of %s", async (dialog, name) => {
  const incidents = await incidentsOf({ dialog: `${dialog}\n`, log: logText([record(0, "Wifi", "scan done")]) });
  expect(incidents.map(({ process }) => process.name)).toEqual(name ? [name] : []);
});

describe("a kill's log", () => {
  const log = logText(killRecords(70, [{ name: "main", stack: NAPS }]));

  test.each(["/", "."])("may have %s in its dates", async (mark) => {
    const dated = log.replace(/^(\d\d)-/gm, `2025${mark}$1${mark}`);
    const [clean, incident] = [await incidentOf({ log }), await incidentOf({ dated })];
    expect(incident).toMatchObject({ time: `2025-${clean.time}`, process: { pid: 1200 }, cause: clean.cause });
  });

  test("may be newest first below a long text", async () => {
    const turned = text(Array(90).fill("and so on"), log.trimEnd().split("\n").reverse());
    expect(verdictsOf(await incidentsOf({ turned }))).toEqual(verdictsOf(await incidentsOf({ log })));
  });
});

test("an all-clear says that lmkd's watchdog is not system_server's", async () => {
  const report = await reportOf({ log: logText([record(0, "lowmemorykiller", "lmkd watchdog timed out!")]) });
  expect(report.incidents).toEqual([]);
  expect(nothingHung(report)).toMatch(/^Nothing hung.*lmkd.* 1 time.*not system_server's Watchdog/);
});
