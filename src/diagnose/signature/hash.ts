import { createHash } from "node:crypto";

const HEX_DIGITS = 12;

export function hashOf(scheme: "hd1" | "hd2", parts: readonly string[]): string {
  return `${scheme}-${createHash("sha256").update(parts.join("\n")).digest("hex").slice(0, HEX_DIGITS)}`;
}
