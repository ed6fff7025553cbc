import type { Signatures } from "../../report/signature.js";
import type { Facts } from "../facts.js";
import type { Finding } from "../finding.js";
import { outlineOfFinding } from "./hang-outline.js";
import { hd1OfUndetermined, hd1OfVerdict } from "./hd1.js";
import { hd2Of } from "./hd2.js";

export function signaturesOf(finding: Finding, facts: Facts): Signatures {
  const outline = outlineOfFinding(finding, facts);
  const lock = facts.hang?.end.locks.find(
    ({ action, address, ownerTid }) => action === "wanted" && (address !== null || ownerTid !== null),
  );
  // What is explained today without a root, the release left undetermined.
  const wasUndetermined = finding.cause === "undetermined" || !outline.root;
  const formerSignature =
    hd1OfVerdict(outline) ??
    (wasUndetermined ? hd1OfUndetermined(outline, facts.heads, lock && (lock.type ?? "")) : null);
  return { ...hd2Of(outline), formerSignature };
}
