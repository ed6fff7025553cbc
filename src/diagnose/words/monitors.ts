// What it means that a monitor did not return, where no stack shows who held it up.

import { methodOf } from "../../android/frames.js";
import { namesakeMonitorOf, type StockMonitor, stockMonitorOf } from "../../android/monitors.js";
import { listOf, sentences } from "../../base/wording.js";
import { bestDump } from "../../episodes/episode.js";
import type { Facts } from "../facts.js";
import { peerNote } from "./other-end.js";
import type { Wording } from "./wording.js";

/** Completes "The monitor of X ...". */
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

/** `alsoStuck` are other checkers' threads that the input does not explain. */
export function monitorWording(monitor: string, alsoStuck: readonly string[], facts: Facts): Wording {
  const { episode } = facts;
  const service = methodOf(monitor);
  const exact = stockMonitorOf(monitor);
  const stock = exact ?? namesakeMonitorOf(monitor);
  const does = exact
    ? `The monitor of ${service} did not return. It ${whatItDoes(exact)}.`
    : stock
      ? `The monitor of ${service} did not return. In stock Android it ${whatItDoes(stock)}.`
      : `The monitor of ${service}, which is not one of stock Android's, did not return. Most monitors only take their service's lock.`;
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
  const isLock = stock?.does === "lock";
  const step = isLock
    ? `In system_server's dump, find the thread that holds ${stock.lock}: the cause is what it does meanwhile.`
    : stock?.does === "input"
      ? "In system_server's dump, read InputReader and InputDispatcher: the one that is not in epoll_wait is stuck."
      : `Read ${service}.monitor in the device's source, to see what it waits for.`;
  return {
    summary: sentences(does, isLock && alsoStuck.length > 0 && `${listOf(alsoStuck)} may well be waiting for it too.`),
    nextSteps: [step],
  };
}
