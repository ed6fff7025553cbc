import { activityOf, wantedLock } from "../../android/activity.js";
import { lockName, ownFrames } from "../../android/frames.js";
import { listOf } from "../../base/wording.js";
import { hasStack } from "../../model/dump.js";
import { evidenceAt } from "../../report/evidence.js";
import { COLLECT, type Facts, type Finding } from "../facts.js";

type Explanation = Pick<Finding, "summary" | "evidence" | "missing" | "nextSteps">;

/** What an ANR with an idle main thread usually means, by its reason. */
const IDLE_ANRS: [reason: RegExp, meaning: string][] = [
  [
    /focused window|no window has focus/i,
    "Input was waiting for a window to get focus, which points at a slow activity start or at the window manager.",
  ],
  [/^Input/, "The main thread had caught up before the dump, or the delay was in the input pipeline."],
  [/^Broadcast/, "Usually a receiver called goAsync() and did not finish in time, or runs on another thread."],
  [/startForeground/, "The service did not call startForeground() in time, which is an omission and not a hang."],
  [
    /executing service/,
    "Usually the process was slow to start or the main thread was busy, and it caught up before the dump.",
  ],
  [/./, "Usually the work had ended before the dump was taken."],
];

function noStack({ episode, hang, heads }: Facts): Explanation {
  const who = episode.kind === "anr" ? "the main thread" : heads.length > 0 ? listOf(heads) : "a stuck checker";
  const channel = hang?.end.kernel[0];
  return {
    summary: `The input has no stack of ${who}${channel ? `, only the kernel function that it sleeps in, ${channel.symbol}` : ""}.`,
    evidence: channel ? [evidenceAt(channel, "its wait channel")] : [],
    missing: [COLLECT.traces, ...(episode.kind === "anr" || episode.sets.length > 0 ? [] : [COLLECT.dropbox])],
    nextSteps: ["Collect what is missing, and analyze it together with these files."],
  };
}

function idleHead({ episode, hang }: Facts): Explanation {
  const { end, sample } = hang as NonNullable<Facts["hang"]>;
  const evidence = [evidenceAt(activityOf(end).proof, `${end.name} is idle`)];
  if (sample.dump.kind === "log") {
    const summary = `The Java stack of ${end.name} looks idle: either the hang had cleared, or a native callback is stuck under the looper, which only a traces file shows.`;
    return {
      summary,
      evidence,
      missing: [COLLECT.traces],
      nextSteps: ["Collect the traces, and analyze them together with this log."],
    };
  }
  if (episode.kind === "snapshot") {
    const summary = `${end.name} is idle and waits for no other thread, so this dump shows no hang.`;
    return {
      summary,
      evidence,
      missing: [COLLECT.logcat],
      nextSteps: ["If the process did hang, it recovered before the dump; the log says why the dump was taken."],
    };
  }
  const meaning =
    episode.kind === "anr"
      ? IDLE_ANRS.find(([reason]) => reason.test(episode.subject?.value || "?"))?.[1]
      : "The hang had cleared by then.";
  const { goAsync } = sample.dump;
  return {
    summary: `${end.name} is idle in the dump and is not to blame. ${meaning}`,
    evidence: [
      ...evidence,
      ...(goAsync && episode.subject?.value.startsWith("Broadcast")
        ? [evidenceAt(goAsync, "a receiver did call goAsync()")]
        : []),
    ],
    missing: [episode.kind !== "anr" ? COLLECT.earlyDump : episode.events.length > 0 ? COLLECT.trace : COLLECT.logcat],
    nextSteps: ["Look at what the process logged in the seconds before, such as slow dispatch and skipped frames."],
  };
}

function explain(facts: Facts): Explanation {
  const { hang } = facts;
  if (!hang || !hasStack(hang.end)) return noStack(facts);
  const { end, chain, sample } = hang;
  const { kind, proof, what } = activityOf(end);
  const lock = wantedLock(end);
  if (lock) {
    const { truncated } = sample.set ?? {};
    const why = truncated
      ? "dropbox cut the entry short"
      : sample.dump.kind === "log"
        ? "a log prints only the checkers' own stacks"
        : "the dump is incomplete, or the owner had just let go";
    return {
      summary: `${end.name} waits for ${lockName(lock)}, whose owner${lock.ownerTid === null ? "" : `, thread ${lock.ownerTid},`} is not in the input: ${why}.`,
      evidence: [
        evidenceAt(lock, `${end.name} waits for ${lockName(lock)}`),
        ...(truncated ? [evidenceAt(truncated, "the entry ends here")] : []),
      ],
      missing: [COLLECT.traces],
      nextSteps: ["Collect the whole dump: the cause is whatever the owner of that lock is doing."],
    };
  }
  if (kind === "idle" && chain.nodes.length === 1) return idleHead(facts);
  return {
    summary:
      kind === "idle"
        ? `The chain ends at ${end.name}, which is idle: it had let go by the time that it was dumped.`
        : `${end.name} is ${what}, which does not say why.`,
    evidence: [evidenceAt(proof, `${end.name} is ${what}`)],
    missing: [COLLECT.secondDump],
    nextSteps: ["Collect what is missing, and analyze it together with these files."],
  };
}

/** Always applies. Pressure on the device is quoted as a lead, but without a root it proves nothing. */
export function undetermined(facts: Facts): Finding {
  const { pressure, episode, hang, heads } = facts;
  const explanation = explain(facts);
  const leads = { CPU: pressure.cpu, memory: pressure.memory, IO: pressure.io };
  const strained = Object.entries(leads).flatMap(([resource, evidence]) => (evidence.length > 0 ? [resource] : []));
  const hog = pressure.cpu.length > 0 && pressure.hog ? [pressure.hog.proof] : [];
  const reason =
    episode.kind === "anr"
      ? /^(?:Broadcast of Intent \{ act=\S+|executing service \S+|[^({:,]*)/
          .exec(episode.subject?.value ?? "")?.[0]
          .trim()
      : undefined;
  const blocked =
    hang && wantedLock(hang.end)
      ? [
          wantedLock(hang.end)?.type ?? "",
          ...ownFrames(hang.end)
            .slice(0, 1)
            .map(({ symbol }) => symbol),
        ]
      : [];
  return {
    cause: "undetermined",
    confidence: "low",
    ...explanation,
    summary: `${explanation.summary}${strained.length > 0 ? ` The device was under ${listOf(strained)} pressure, which may be why.` : ""}`,
    evidence: [...explanation.evidence, ...Object.values(leads).flat(), ...hog],
    identity: [episode.name ?? "", reason ?? "", ...heads.toSorted(), ...blocked],
  };
}
