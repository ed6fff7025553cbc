// What became of system_server after its Watchdog spoke. All input is constructed.
import { expect, test } from "vitest";
import { incidentOf } from "../support/analysis.mjs";
import { logText, record, subjectOf } from "../support/logs.mjs";
import { inMessage } from "./histories.mjs";

const OVERDUE = record(67, "watchdog", subjectOf([inMessage("android.io")], 13));
const outcomeOf = async (...records) => (await incidentOf({ log: logText(records) })).outcome;

test("only its own exit is the kill", async () => {
  const exit = (pid) => record(75, "Zygote", `Exit zygote because system server (${pid}) has terminated`, { pid: 400 });
  expect([await outcomeOf(OVERDUE, exit(1200)), await outcomeOf(OVERDUE, exit(5200))]).toEqual(["killed", "unknown"]);
});
