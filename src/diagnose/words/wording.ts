import type { Evidence } from "../../report/evidence.js";
import type { Step } from "../../report/step.js";
import type { ChainEnd, Facts } from "../facts.js";
import type { Claim } from "../finding.js";
import type { HangChain } from "../hang-chain.js";
import type { Need } from "./collect.js";

/** A claim in words. */
export interface Wording {
  summary: string;
  nextSteps: Step[];
  /** What would say more. Those that the input holds are left out of the report. */
  needs?: Need[];
  /** The lines that these sentences mention, beyond the finding's own. */
  evidence?: Evidence[];
}

/** Sentences to add to a summary, which may be none, and the lines that they rest on. */
export interface Note {
  says: string;
  evidence: Evidence[];
}

/** The facts under a claim about the end of a chain. */
export interface ChainFacts extends Facts {
  hang: HangChain;
  end: ChainEnd;
}

export type ClaimOf<Name extends Claim["is"]> = Claim & { is: Name };
