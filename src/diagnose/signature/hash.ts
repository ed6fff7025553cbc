import { sha256 } from "../../base/sha256.js";

const HEX_DIGITS = 12;

export function hashOf(scheme: "hd1" | "hd2", parts: readonly string[]): string {
  return `${scheme}-${sha256(parts.join("\n"), "hex").slice(0, HEX_DIGITS)}`;
}
