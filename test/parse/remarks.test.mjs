import { expect, test } from "vitest";
import { captureOf } from "../support/analysis.mjs";
import { IDLE, javaDump, thread } from "../support/dumps.mjs";
import { bugreport, dropboxEntry } from "../support/logs.mjs";

const HEAP = "Heap: 12% free, 14MB/16MB; 90 objects";
const TIMEOUT = "  WatchdogTimeoutMillis=45000";
const kindsIn = async (text) => (await captureOf({ text })).remarks.map(({ kind }) => kind);
const services = (bodies) =>
  bugreport({
    "DUMPSYS (dumpsys)": Object.entries(bodies)
      .map(([name, body]) => `${"-".repeat(79)}\nDUMP OF SERVICE ${name}:\nstate\nstate\n${body}\n`)
      .join(""),
  });

test.each([
  ["alone", HEAP],
  ["in a dropbox head", dropboxEntry("").replace("Build", `${HEAP}\nBuild`)],
  [
    "in a dump that is parsed late",
    bugreport({ "VM TRACES JUST NOW": javaDump({}, [thread("main", 1, IDLE)]).replace("DALVIK", `${HEAP}\nDALVIK`) }),
  ],
])("a remark is noted %s", async (_, text) => {
  expect(await kindsIn(text)).toContain("heap");
});

test("a skipped service yields only the remarks that name it", async () => {
  const text = services({ wifi: TIMEOUT, "CRITICAL system_server_dumper": `${HEAP}\n${TIMEOUT}`, power: TIMEOUT });
  expect(await kindsIn(text)).toEqual(["watchdog-timeout"]);
});

test("no more than 5,000 of a kind are kept, and that is told", async () => {
  const { remarks, warnings } = await captureOf({ text: `${HEAP}\n`.repeat(5002) });
  expect([remarks.length, warnings]).toMatchObject([5000, [{ kind: "not-kept", line: 5001 }]]);
});
