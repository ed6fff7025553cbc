// The sentence for each trace of a delay, and what is said of its line.

import { duration, listOf } from "../../base/wording.js";
import type { Quote } from "../../model/source.js";
import { evidenceAt } from "../../report/evidence.js";
import type { Facts } from "../facts.js";
import { recentStart } from "../readings/lifetime.js";
import * as traces from "../readings/traces-of-delay.js";
import type { Note } from "./wording.js";

export type Noter = (facts: Facts) => Note | undefined;

export function note(at: Quote, says: string, quote: string): Note {
  return { says, evidence: [evidenceAt(at, quote)] };
}

export const processStartNote: Noter = (facts) => {
  const start = facts.episode.kind === "anr" ? recentStart(facts) : undefined;
  const resume = start && traces.earlyResume(facts);
  if (resume) {
    const ago = duration(-(facts.evidence.offsetOf(resume) ?? 0));
    const isOver = `Its process was new, but had resumed an activity ${ago} before the ANR, so the time did not go on starting it.`;
    return note(resume, isOver, "the app resumed an activity");
  }
  const says = `Its process had started only ${duration(start?.ms ?? 0)} before, so the time may have gone on its start-up.`;
  return start && note(start.at, says, "when the process started");
};

export const audioHalNote: Noter = (facts) => {
  const line = traces.audioHalPids(facts);
  const says = `audioserver aborted for a call that timed out, and asked for tombstones of the audio HAL (pid ${line?.detail}).`;
  return line && note(line, says, "a lead: the audio HAL's processes");
};

const firstFrameNote: Noter = (facts) => {
  const frame = traces.lateFirstFrame(facts);
  const took = duration(frame?.tookMs ?? 0);
  const says = `${frame?.at.detail} drew its first frame only after the ANR, ${took} from its launch.`;
  return frame && note(frame.at, says, `the first frame took ${took}`);
};

const skippedNote: Noter = (facts) => {
  const line = traces.skippedFrames(facts);
  const says = `Around the ANR, main logged ${line?.detail} skipped frames, so it was held up for seconds and then went on.`;
  return line && note(line, says, `main skipped ${line.detail} frames`);
};

const inputNote: Noter = (facts) => {
  const line = traces.lateInput(facts);
  const took = duration(line?.durationMs ?? 0);
  const says = `It did finish the event, after ${took}, so it was slow and not stuck.`;
  return line && note(line, says, `it finished an event after ${took}`);
};

const messageNote: Noter = (facts) => {
  const line = traces.slowestMessage(facts);
  const took = duration(line?.durationMs ?? 0);
  const says = `One message on ${line?.detail} took ${took}, so that may be the thread that was late.`;
  return line && note(line, says, `a lead: a message took ${took}`);
};

const lockNote: Noter = (facts) => {
  const wait = traces.contendedLock(facts);
  const waited = `waited ${duration(wait?.ms ?? 0)} for the ${wait?.lock} manager's lock`;
  const says = `Reporting the ANR ${waited}, so system_server was held up too.`;
  return wait && note(wait.at, says, `a lead: the report ${waited}`);
};

const frozenNote: Noter = (facts) => {
  const line = traces.callToFrozen(facts);
  const says = line?.fields.oneway
    ? "It sent a call to a frozen process, which cannot call back until it is thawed."
    : "";
  return line && note(line, says, "a lead: it called a frozen process");
};

const unansweredNote: Noter = (facts) => {
  const lines = traces.unansweredDumps(facts);
  const services = listOf([...new Set(lines.flatMap(({ fields }) => fields.service ?? []))]);
  const says = `In the bugreport that was taken then, the dump of ${services} timed out.`;
  return lines[0] && note(lines[0], says, "a lead: this service did not answer the bugreport");
};

/** For a hang with no cause. */
export function delayNotes(facts: Facts): Note[] {
  const noters = [
    processStartNote,
    firstFrameNote,
    skippedNote,
    inputNote,
    messageNote,
    lockNote,
    frozenNote,
    unansweredNote,
  ];
  return noters.flatMap((noter) => noter(facts) ?? []);
}
