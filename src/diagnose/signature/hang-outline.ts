import type { FrameData } from "../../model/frame.js";
import type { Cause, Incident, IncidentKind, WaitKind } from "../../report/incident.js";
import type { Facts } from "../facts.js";
import type { Finding } from "../finding.js";

export type OutlineFrame = Pick<FrameData, "symbol" | "library">;

/** A thread of the chain. Frames are innermost first. */
export interface OutlineThread {
  process: string | null;
  java: OutlineFrame[];
  native: OutlineFrame[];
  kernel: OutlineFrame[];
}

/** All that a signature may depend on. A fresh analysis and a saved report both give it. */
export interface HangOutline {
  kind: IncidentKind;
  cause: Cause;
  process: string | null;
  subject: string | null;
  chain: OutlineThread[];
  /** The members of the cycle that the chain ends in, if it does. */
  cycle: OutlineThread[];
  /** The chain's last thread, if it is to blame and has a stack. */
  root: OutlineThread | null;
  /** The finding's own, which a saved report does not have. */
  identity?: string[];
}

function rootIn(chain: readonly OutlineThread[], hasRoot: boolean): OutlineThread | null {
  const end = chain.at(-1);
  return hasRoot && end && end.java.length + end.native.length > 0 ? end : null;
}

/** A thread that only passes a call on is shown by some inputs of a hang and not by others. */
function isRelay({ java, native }: OutlineThread, waitsOn: WaitKind | undefined): boolean {
  return java.length + native.length === 0 && waitsOn === "binder";
}

export function outlineOfFinding({ cause, identity }: Finding, { episode, hang }: Facts): HangOutline {
  const links = (hang?.chain.nodes ?? []).flatMap((node, index) => {
    const { java, native, kernel } = node;
    const thread = { process: hang?.graph.moment.dumpOf(node).name ?? null, java, native, kernel };
    const isInCycle = index >= (hang?.chain.cycleStart ?? Infinity);
    return index > 0 && isRelay(thread, hang?.graph.edgeOf(node)?.kind) ? [] : [{ thread, isInCycle }];
  });
  const chain = links.map(({ thread }) => thread);
  return {
    kind: episode.kind,
    cause,
    process: episode.name,
    subject: episode.subject?.value ?? null,
    chain,
    cycle: links.flatMap(({ thread, isInCycle }) => (isInCycle ? [thread] : [])),
    root: rootIn(chain, Boolean(hang?.root)),
    identity,
  };
}

export function outlineOfIncident({ kind, cause, process, subject, chain: links, root }: Incident): HangOutline {
  const chain = links.map(({ process: name, lines }) => ({
    process: name,
    java: lines.filter((line) => line.kind === "java"),
    native: lines.filter((line) => line.kind === "native"),
    kernel: lines.filter((line) => line.kind === "kernel"),
  }));
  const cycle = chain.filter((_, index) => links[index]?.inCycle);
  return { kind, cause, process: process.name, subject, chain, cycle, root: rootIn(chain, root !== null) };
}
