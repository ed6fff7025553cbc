import { createHash } from "node:crypto";
import { callMadeBy, callName } from "../../android/binder-calls.js";
import { ownFrames, PLATFORM } from "../../android/frames.js";
import { compareText } from "../../base/collections.js";
import type { Thread } from "../../model/dump.js";
import type { Signatures } from "../../report/signature.js";
import type { Facts, Finding } from "../facts.js";
import type { HangChain } from "../hang-chain.js";

/** Users store signatures. Any change to what goes into one needs a new scheme, and the old one kept for baselines. */
const SCHEME = "hd1";
const HEX_DIGITS = 12;
const FRAMES_OF_WAIT = 3;
const FRAMES_OF_CYCLE_MEMBER = 2;

/** Compilers number lambdas and anonymous classes, and a rebuild renumbers them; D8 may add the class to a lambda. */
function stable(text: string): string {
  return text
    .replace(/(?<=\$\d{1,4})\$[a-z]{2,12}-[\w$-]+/g, "")
    .replace(/\$(?:lambda[-$]?|_)?\d+/g, "$")
    .replace(/\d{4,}/g, "");
}

/** Java frames alone where there are any, so that a log's stack and a traces file give the same signature. */
function waitIdentity(thread: Thread, frames: number): string[] {
  const own = ownFrames(thread);
  const caller = own.find(({ symbol }) => !PLATFORM.test(symbol));
  const call = thread.java.length === 0 ? callMadeBy(thread) : undefined;
  const named = (own.length > 0 ? own : thread.java).slice(0, frames);
  return [...named, ...(caller && !named.includes(caller) ? [caller] : [])]
    .map(({ symbol }) => symbol)
    .concat(call ? callName(call) : []);
}

function identityOf(finding: Finding, hang: HangChain | undefined): string[] {
  if (finding.identity || !hang) return finding.identity ?? [];
  const { nodes, cycleStart } = hang.chain;
  if (cycleStart === null) return waitIdentity(hang.end, FRAMES_OF_WAIT);
  return nodes
    .slice(cycleStart)
    .map((member) => stable(waitIdentity(member, FRAMES_OF_CYCLE_MEMBER).join(" ")))
    .sort(compareText);
}

export function signaturesOf(finding: Finding, { hang }: Facts): Signatures {
  const text = [finding.cause, ...identityOf(finding, hang).map(stable)].join("\n");
  return { signature: `${SCHEME}-${createHash("sha256").update(text).digest("hex").slice(0, HEX_DIGITS)}` };
}
