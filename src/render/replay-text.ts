import { timeOfDay } from "../base/time.js";
import { duration } from "../base/wording.js";
import type { Incident } from "../report/incident.js";
import type { Replay } from "../report/replay.js";
import type { Report } from "../report/report.js";
import { checkerLabel, headline, printable, readableTime } from "./phrases.js";
import { replayLine } from "./replay-phrases.js";
import { labelled, paragraph, type Style, table } from "./terminal.js";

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
    ...checkers.filter((_, index) => isLate(index)).map(checkerLabel),
    "Replay does",
    "Device recorded",
  ];
  const healthy = checkers.filter((_, index) => !isLate(index)).map(({ thread }) => thread);
  return [
    ...(rounds.length > 0 ? table([header, ...rows]) : []),
    ...(healthy.length > 0 ? paragraph(`COMPLETED in every round: ${healthy.join(", ")}`) : []),
  ];
}

function replayLines(incident: Incident, replay: Replay, style: Style): string[] {
  return [
    `${style.strong(printable(headline(incident)))}, ${readableTime(incident.time)}`,
    ...labelled("Subject", paragraph(incident.subject ?? "none recorded"), style),
    ...labelled(
      "Watchdog",
      [
        `Android ${replay.android}: timeout ${duration(replay.timeoutMs)}, a round every ${duration(replay.intervalMs)}`,
      ],
      style,
    ),
    ...labelled("Rounds", roundsTable(replay), style),
    ...labelled("Replay", paragraph(replayLine(replay)), style),
  ];
}

export function renderReplay({ incidents }: Report, style: Style): string {
  const blocks = incidents.flatMap((incident) =>
    incident.replay ? [replayLines(incident, incident.replay, style).join("\n")] : [],
  );
  return `${blocks.join("\n\n") || "Nothing to replay: the input has no Watchdog event."}\n`;
}
