import { timeOfDay } from "../base/time.js";
import { duration } from "../base/wording.js";
import { gapsIn } from "../report/gaps.js";
import type { Incident } from "../report/incident.js";
import { CHECK_TOPICS, type Replay } from "../report/replay.js";
import type { Report } from "../report/report.js";
import { headline, headlineTime, printable } from "./phrases.js";
import { checkersLabel, RESULT_LABELS, replayLine, watchdogLine } from "./replay-phrases.js";
import { labelled, paragraph, type Style, table, wrapped } from "./terminal.js";

const REASON_WIDTH = 92;
const ACTIONS = { none: "-", "early-dump": "early dump", kill: "kill", spared: "dump, no kill" };

/** A row a checker and a column a round would be too wide for a slow checker, so rounds are rows. */
function roundsTable({ rounds }: Replay): string[] {
  const checkers = rounds.at(-1)?.checkers ?? [];
  const isLate = (index: number): boolean => rounds.some((round) => round.checkers[index]?.state !== "COMPLETED");
  const rows = rounds.map(({ atMs, time, checkers: states, action, observed }) => [
    `+${duration(atMs)}`,
    timeOfDay(time ?? "-"),
    ...states.filter((_, index) => isLate(index)).map(({ state }) => state),
    ACTIONS[action],
    observed ?? "-",
  ]);
  const header = [
    "Round",
    "Time",
    ...checkers.filter((_, index) => isLate(index)).map(({ thread }) => thread),
    "Replay does",
    "Device recorded",
  ];
  const healthy = checkers.filter((_, index) => !isLate(index)).map(({ thread }) => thread);
  return [
    ...(rounds.length > 0 ? table([header, ...rows]) : []),
    ...(healthy.length > 0 ? paragraph(`COMPLETED in every round: ${healthy.join(", ")}`) : []),
  ];
}

/** A check's reason goes under its row, where it has the whole width. */
function checksTable({ checks }: Replay): string[] {
  const [header = "", ...rows] = table([
    ["Result", "Check", "Of", "Predicted", "Observed"],
    ...checks.map((check) => [
      RESULT_LABELS[check.result],
      CHECK_TOPICS[check.kind],
      checkersLabel(check),
      check.predicted,
      check.observed ?? "-",
    ]),
  ]);
  const indent = " ".repeat(header.indexOf("Check"));
  const lines = checks.flatMap(({ why }, index) => [
    rows[index] ?? "",
    ...(why ? wrapped(why, REASON_WIDTH).map((line) => `${indent}${line}`) : []),
  ]);
  return checks.length > 0 ? [header, ...lines] : [];
}

function replayLines(incident: Incident, replay: Replay, style: Style): string[] {
  return [
    `${style.strong(printable(headline(incident)))}, ${headlineTime(incident)}`,
    ...labelled("Subject", paragraph(incident.subject ?? "none recorded"), style),
    ...labelled("Watchdog", paragraph(watchdogLine(replay)), style),
    ...labelled("Checks", checksTable(replay), style),
    ...labelled("Rounds", roundsTable(replay), style),
    ...labelled("Replay", paragraph(replayLine(replay)), style),
  ];
}

export function renderReplay(report: Report, style: Style): string {
  const blocks = report.incidents.flatMap((incident) =>
    incident.replay ? [replayLines(incident, incident.replay, style).join("\n")] : [],
  );
  const why =
    gapsIn(report).length > 0
      ? "no Watchdog event was found, but the input may hold one that hangdog could not read"
      : "the input has no Watchdog event";
  return `${blocks.join("\n\n") || `Nothing to replay: ${why}.`}\n`;
}
