import { sha256 as digestOf } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";

/** Node's own takes longer to load than this takes for the few texts of a run. */
export function sha256(text: string, spelling: "hex" | "base64"): string {
  const digest = digestOf(new TextEncoder().encode(text));
  return spelling === "hex" ? bytesToHex(digest) : btoa(String.fromCharCode(...digest));
}
