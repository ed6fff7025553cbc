// What it means that a monitor did not return, where no stack shows who held it up.

import { methodOf } from "../../android/frames.js";
import { namesakeMonitorOf, type StockMonitor, stockMonitorOf } from "../../android/monitors.js";
import { listOf, sentences } from "../../base/wording.js";
import { bestDump } from "../../episodes/episode.js";
import type { Facts } from "../facts.js";
import { peerNote } from "./other-end.js";
import type { Wording } from "./wording.js";

/** Completes "The monitor ...". */
function whatItDoes(stock: StockMonitor): string {
  switch (stock.does) {
    case "lock":
      return `only takes ${stock.lock}, which another thread must have held`;
    case "socket":
      return `only takes the lock that is held while a command is written to ${stock.daemon.called}, so the cause is likely there`;
    case "call":
      return `does nothing but call ${stock.daemon.called}, so the cause is likely there`;
    case "input":
      return "takes that service's locks and waits for InputReader and InputDispatcher, so one of those locks was held or one of those threads was stuck";
    case "pool":
      return "does nothing but wait for a free binder thread";
  }
}

/** `called` is how the sentence starts: "It", or "That monitor". `alsoStuck` are checkers that the input does not explain. */
export function monitorMeaning(monitor: string, called: string, alsoStuck: readonly string[]): string {
  const exact = stockMonitorOf(monitor);
  const stock = exact ?? namesakeMonitorOf(monitor);
  if (!stock) return `${called} is not one of stock Android's, but most monitors only take their service's lock.`;
  return sentences(
    `${called}${exact ? "" : ", if it is as in stock Android,"} ${whatItDoes(stock)}.`,
    stock.does === "lock" && alsoStuck.length > 0 && `${listOf(alsoStuck)} may well be waiting for it too.`,
  );
}

/** For a monitor that only the subject names. */
export function monitorWording(monitor: string, alsoStuck: readonly string[], facts: Facts): Wording {
  const { episode } = facts;
  const service = methodOf(monitor);
  const stock = stockMonitorOf(monitor) ?? namesakeMonitorOf(monitor);
  const does = `The monitor of ${service} did not return. ${monitorMeaning(monitor, "It", alsoStuck)}`;
  if (stock?.does === "call" || stock?.does === "socket") {
    const { called, processName } = stock.daemon;
    const dumps = [...episode.sets, ...episode.companions].flatMap((set) => set.dumps);
    const { says, evidence, needs } = peerNote(
      facts,
      called,
      bestDump(dumps.filter(({ name }) => processName?.test(name ?? ""))),
    );
    return { summary: sentences(does, says), evidence, needs, nextSteps: [] };
  }
  const step =
    stock?.does === "lock"
      ? `In system_server's dump, find the thread that holds ${stock.lock}: the cause is what it does meanwhile.`
      : stock?.does === "input"
        ? "In system_server's dump, read InputReader and InputDispatcher: the one that is not in epoll_wait is stuck."
        : `Read ${service}.monitor in the device's source, to see what it waits for.`;
  return { summary: does, nextSteps: [step] };
}
