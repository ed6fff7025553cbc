import { adviceFor } from "../advice.js";
import { type Facts, type Finding, waitConfidence } from "../facts.js";
import { explainWait } from "../other-end.js";

export function networkIo(facts: Facts): Finding | undefined {
  const { suspect } = facts;
  if (suspect?.activity.kind !== "socket") return undefined;
  const isZygote =
    !suspect.known && suspect.thread.java.some(({ symbol }) => /Zygote(?:Process|State)|zygoteSend/.test(symbol));
  const explained = explainWait(facts, suspect, isZygote ? "The other end is zygote." : "");
  return {
    cause: "network-io",
    confidence: waitConfidence(suspect),
    ...explained,
    needs: isZygote || suspect.known ? explained.needs : ["socket-peer"],
    nextSteps: adviceFor(facts, "call", ["Find why the peer did not answer, and check that the call has a timeout."]),
  };
}
