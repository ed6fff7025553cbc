// The one place that turns frames and lock notes into text.

import { isPresent } from "../base/collections.js";
import { baseName } from "../base/wording.js";
import { type Frame, isFrame, type LockNote, type StackEntry } from "./frame.js";

const LOCK_VERBS: Record<LockNote["action"], string> = {
  locked: "locked",
  wanted: "waiting to lock",
  "waiting-on": "waiting on",
};

function sourceOf({ sourceFile, sourceLine }: Frame): string | null {
  return sourceLine === null ? sourceFile : `${sourceFile ?? "Unknown Source"}:${sourceLine}`;
}

function numberOf({ number }: Frame): string | null {
  return number === null ? null : `#${String(number).padStart(2, "0")}`;
}

function inlineMark({ resolved }: Frame): string | null {
  return resolved?.isInlined ? "[inlined]" : null;
}

function words(...parts: (string | null | false)[]): string {
  return parts.filter(isPresent).join(" ");
}

function composed(entry: StackEntry): string {
  if (!isFrame(entry)) {
    const { action, address, type, ownerTid } = entry;
    const object = address === null && type === null ? "an unknown object" : address && `<${address}>`;
    return words(
      "-",
      LOCK_VERBS[action],
      object,
      type && `(a ${type})`,
      ownerTid !== null && `held by thread ${ownerTid}`,
    );
  }
  const { kind, symbol, library, pc, buildId } = entry;
  const source = sourceOf(entry);
  if (kind === "kernel") return `kernel: ${symbol}`;
  if (entry.resolved?.candidates.length) return `at ${symbol}(ambiguous)`;
  if (kind === "java") return `at ${symbol}(${entry.isNativeMethod ? "Native method" : (source ?? "Unknown Source")})`;
  return words(
    numberOf(entry),
    pc && `pc ${pc}`,
    library,
    symbol && `(${symbol})`,
    source && `at ${source}`,
    inlineMark(entry),
    buildId && `(BuildId: ${buildId})`,
  );
}

/** The whole line: as the input spelled it, or else as Android would. */
export function formatEntry(entry: StackEntry): string {
  return entry.spelling ?? composed(entry);
}

/** For reading: a native frame loses its address, path, parameters and build id. */
export function briefEntry(entry: StackEntry): string {
  if (!isFrame(entry) || entry.kind !== "native") return formatEntry(entry);
  const place = [baseName(entry.library), baseName(sourceOf(entry) ?? "")].filter(isPresent).join(", ");
  const number = words(entry.spelling?.startsWith("native:") === true && "native:", numberOf(entry));
  return words(number, entry.symbol, entry.symbol && place ? `(${place})` : place, inlineMark(entry));
}
