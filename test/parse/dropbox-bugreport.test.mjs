import { expect, test } from "vitest";
import { incidentOf, incidentsOf, reportOf } from "../support/analysis.mjs";
import { javaDump, SLEEP, serverDump, thread } from "../support/dumps.mjs";
import { bugreport, dropboxEntry } from "../support/logs.mjs";
import { deadlock } from "../support/stories.mjs";

const listed = (time, tag, body) =>
  `${"=".repeat(40)}\n2025-03-14 ${time} ${tag} (compressed text, 900 bytes)\n${body}\n`;
const app = javaDump({ pid: 4100, name: "com.example.notes", at: 500 }, [thread("main", 1, SLEEP)]);

test("dumpsys dropbox --print: hang entries are read, and the bodies of others are not", async () => {
  const { early, final } = deadlock();
  const entries = [
    listed("09:26:37", "system_server_pre_watchdog", dropboxEntry(early)),
    listed("09:27:14", "system_server_watchdog", dropboxEntry(final)),
    listed("09:30:00", "SYSTEM_TOMBSTONE", app.replaceAll("4100", "99")),
    listed(
      "09:34:25",
      "data_app_anr",
      dropboxEntry(app, { process: "com.example.notes", subject: "executing service a/.B" }),
    ),
  ];
  const report = await reportOf({ dump: `Drop box contents: 4 entries\n\n${entries.join("")}` });
  expect(report.parsed.dropboxEntries).toBe(4);
  expect(report.incidents).toMatchObject([
    { kind: "watchdog", outcome: "unknown", progress: "stuck" },
    { kind: "anr", subject: "executing service a/.B" },
  ]);
});

test("an entry is known without its file name, and one of Android 7 holds both dumps", async () => {
  const { early, final, subject } = deadlock({ release: 7 });
  expect(await incidentOf({ stdin: dropboxEntry(early + final, { subject, release: 7 }) })).toMatchObject({
    kind: "watchdog",
    subject,
    progress: "stuck",
  });
});

test("an entry that is cut before the lock's owner is undetermined", async () => {
  const { final } = deadlock();
  const cut = `${dropboxEntry(final.slice(0, final.indexOf('"binder:1200_1"') - 99))}\n\n[[TRUNCATED]]`;
  const incident = await incidentOf({ "system_server_watchdog@1741940834000.txt": cut });
  expect(incident).toMatchObject({
    cause: "undetermined",
    root: null,
    against: [],
    summary: expect.stringContaining("cut the entry short"),
  });
  expect(incident.missing.join()).toContain("adb pull /data/anr");
});

test("a listing line with no body is a hint, not an incident", async () => {
  const service = `${"-".repeat(79)}\nDUMP OF SERVICE dropbox:\n2025-03-14 01:00:47 system_server_watchdog (compressed text, 12845 bytes)\n    Process: system_server/Subject: null/Build: a ...\n`;
  const report = await reportOf({ report: bugreport({ "DUMPSYS (dumpsys)": service }) });
  expect(report).toMatchObject({
    incidents: [],
    warnings: [{ message: expect.stringContaining("dumpsys dropbox --print system_server_watchdog") }],
  });
});

test("sections that cannot bear on a hang are passed over", async () => {
  expect(await incidentsOf({ report: bugreport({ "DUMPSYS (dumpsys)": deadlock().log + deadlock().final }) })).toEqual(
    [],
  );
});

test("an ANR whose own dump failed does not blame system_server, which comes next", async () => {
  const server = serverDump({ byWatchdog: false }, [thread("main", 1, SLEEP)]);
  const entry = dropboxEntry(server, { process: "com.example.notes", subject: "Input dispatching timed out" });
  expect(await incidentOf({ entry })).toMatchObject({
    process: { name: "com.example.notes" },
    cause: "undetermined",
    root: null,
  });
  const traces = `Subject: Input dispatching timed out\n\n----- dumping pid: 4100 at 900\n----- dumping pid: 1200 at 950\n${server}`;
  expect(await incidentOf({ traces })).toMatchObject({ process: { pid: 4100 }, cause: "undetermined" });
});
