import { rmSync } from "node:fs";
import { onDisk } from "./file-names.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const paths = new Set<string>();

function removeAll(): void {
  for (const path of paths) rmSync(onDisk(path), { recursive: true, force: true });
}

function listen(action: "on" | "off"): void {
  process[action]("exit", removeAll);
  for (const signal of SIGNALS) process[action](signal, onSignal);
}

function onSignal(signal: NodeJS.Signals): void {
  // A program that uses the library and handles the signal itself may mean to go on.
  if (process.listenerCount(signal) > 1) return;
  removeAll();
  listen("off");
  process.kill(process.pid, signal);
}

/** Sees to it that a temporary file or folder is removed if the process is interrupted. The result removes it now. */
export function asScratch(path: string): () => void {
  if (paths.size === 0) listen("on");
  paths.add(path);
  return () => {
    try {
      rmSync(onDisk(path), { recursive: true, force: true });
    } catch {
      // It could not be made either, and that error is the one to report.
    }
    paths.delete(path);
    if (paths.size === 0) listen("off");
  };
}
