// The sentence for each aside. It says what its line proves, and no more.

import { shortSymbol } from "../../android/frames.js";
import { duration } from "../../base/wording.js";
import type { Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import * as asides from "../readings/asides.js";
import { type Noter, note } from "./traces-of-delay.js";
import type { Note } from "./wording.js";

const calledFrozenNote: Noter = (facts) => {
  const [line] = asides.linesAboutChain("called-while-frozen", facts);
  const says = `${line?.detail} was called synchronously while it was frozen, and was killed for that.`;
  return line && note(line, says, "a lead: it was called while frozen");
};

const livelockNote: Noter = (facts) => {
  const lines = asides.linesAboutChain("livelock", facts);
  const line = lines.findLast(({ fields }) => fields.symbol) ?? lines.at(-1);
  const { symbol, pid, tid } = line?.fields ?? {};
  const says = symbol
    ? `llkd found that a thread of pid ${pid} had stayed in the kernel's ${symbol}.`
    : `llkd killed pid ${pid}, as its thread ${tid} had made no progress for ${duration(line?.durationMs ?? 0)}.`;
  return line && note(line, says, "a lead: llkd found a thread stuck");
};

const backlogNote: Noter = (facts) => {
  const line = asides.onewayBacklog(facts);
  const says = `a lead: oneway calls from pid ${line?.fields.sender} piled up at pid ${line?.detail}, as they do at any stuck process`;
  return line && note(line, "", says);
};

const semaphoreNote: Noter = (facts) => {
  const line = asides.semaphoreHolder(facts);
  const says = `The kernel says that it waits for a semaphore, likely last held by ${line?.detail}.`;
  return line && note(line, says, "a lead: the semaphore's last holder");
};

const channelNote: Noter = (facts) => {
  const row = asides.channelAtBugreport(facts);
  const { tid, symbol } = row?.fields ?? {};
  const says = `The bugreport that was begun then found ${facts.hang?.end.name ?? "main"} asleep in the kernel's ${symbol}, which counts if the hang still lasted.`;
  return row && note(row, says, `a lead: the wait channel of thread ${tid} in the bugreport`);
};

const cgroupNote: Noter = (facts) => {
  const frozen = asides.frozenAtBugreport(facts);
  const says = `The bugreport that was begun then found pid ${frozen?.pid} frozen, which counts if the hang still lasted.`;
  return frozen && note(frozen.at, says, `a lead: the cgroup of pid ${frozen.pid} was frozen`);
};

const totalNote: Noter = (facts) => {
  const row = asides.slowTotal(facts);
  const { server, method, thread, longestMs } = row?.fields ?? {};
  const what = method ? shortSymbol(`${server}.${method}`) : `a message of this handler on ${thread}`;
  const says = `a lead: by system_server's totals ${what} has taken up to ${duration(Number(longestMs))}, though they do not say when`;
  return row && note(row, "", says);
};

/** A cause that hangs the victim whatever else is true needs no leads. */
export function asideNotes({ depth }: Finding, facts: Facts): Note[] {
  const noters = [calledFrozenNote, livelockNote, semaphoreNote, channelNote, cgroupNote, backlogNote, totalNote];
  return depth === "sufficient" ? [] : noters.flatMap((noter) => noter(facts) ?? []);
}
