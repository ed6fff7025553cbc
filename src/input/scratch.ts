// Temporary files and child processes, which must not outlive a run that is interrupted.

import { rmSync } from "node:fs";
import { onDisk } from "./file-names.js";

/** A file or folder to remove, or a child process to end. */
export type Leftover = { path: string } | { pid: number };

/** Takes charge of a leftover. The result gives it up again. */
export type Keeper = (leftover: Leftover) => () => void;

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const leftovers = new Set<Leftover>();

export function clearAway(leftover: Leftover): void {
  try {
    if ("pid" in leftover) process.kill(leftover.pid, "SIGKILL");
    // Another thread may still be writing into it.
    else rmSync(onDisk(leftover.path), { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // The process has ended, or the path could not be made either, and that error is the one to report.
  }
}

function clearAll(): void {
  for (const leftover of leftovers) clearAway(leftover);
}

function listen(action: "on" | "off"): void {
  process[action]("exit", clearAll);
  for (const signal of SIGNALS) process[action](signal, onSignal);
}

function onSignal(signal: NodeJS.Signals): void {
  // A program that uses the library and handles the signal itself may mean to go on.
  if (process.listenerCount(signal) > 1) return;
  clearAll();
  listen("off");
  process.kill(process.pid, signal);
}

let keeper: Keeper = (leftover) => {
  if (leftovers.size === 0) listen("on");
  leftovers.add(leftover);
  return () => {
    leftovers.delete(leftover);
    if (leftovers.size === 0) listen("off");
  };
};

/** Signals reach only the main thread, so a worker has that one keep its leftovers. */
export function handLeftoversTo(other: Keeper): void {
  keeper = other;
}

/** Sees to it that this is cleared away if the process is interrupted, until the result is called. */
export function clearOnInterrupt(leftover: Leftover): () => void {
  return keeper(leftover);
}

/** The same for a temporary file or folder, but the result also removes it. */
export function asScratch(path: string): () => void {
  const release = keeper({ path });
  return () => {
    clearAway({ path });
    release();
  };
}
