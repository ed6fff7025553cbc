import { activityOf } from "../../android/activity.js";
import { checkerOf, MONITOR_THREADS } from "../../android/releases.js";
import { isServerName } from "../../android/threads.js";
import { duration, listOf, sentences } from "../../base/wording.js";
import { isWatchdogKind } from "../../episodes/episode.js";
import { evidenceAt } from "../../report/evidence.js";
import { searchStep } from "../../report/step.js";
import type { Facts } from "../facts.js";
import { failedDumps } from "../readings/dump-faults.js";
import { BUSY_PROCESS_PERCENT, QUIET_PROCESS_PERCENT } from "../readings/lifetime.js";
import { heldVictim } from "../readings/shared-driver.js";
import { noStackOf } from "./absence.js";
import { reasonWording } from "./anr-reasons.js";
import { isHeld, type Need } from "./collect.js";
import { START_WITH_STORAGE } from "./leads.js";
import { monitorWording } from "./monitors.js";
import { quoted } from "./signs.js";
import type { Note, Wording } from "./wording.js";

const NAMED_CALLERS = 2;
const WITHOUT_ADB =
  "Have a bug report taken while the dialog shows. That needs no computer: Settings > Developer options > Bug report.";

/** What the wait channel says of a thread that has no stack. A channel of 0 means that it was not asleep. */
function channelNote({ hang }: Facts): Note {
  if (hang?.sample.dump.kind !== "channels") return { says: "", evidence: [] };
  const { end } = hang;
  const [channel] = end.kernel;
  if (channel)
    return {
      says: `Its wait channel shows it asleep in ${channel.symbol}.`,
      evidence: [evidenceAt(channel, "its wait channel")],
    };
  // Without the right to read them, every channel is 0.
  const isReadable = hang.sample.dump.threads.some(({ kernel }) => kernel.length > 0);
  if (!isReadable || (end.kernelState ?? "R") !== "R") return { says: "", evidence: [] };
  return {
    says: "Its wait channel is 0, so it was runnable and not blocked: either working or waiting for a CPU.",
    evidence: [evidenceAt(end.header, "it is not asleep")],
  };
}

/** The ANR report's table says whether the process as a whole was working. */
function cpuNote({ episode }: Facts): Note {
  const row = episode.kind === "anr" ? episode.load?.processes.find(({ pid }) => pid === episode.pid) : undefined;
  const used = row && `used ${row.percent}% of a core`;
  if (!row) return { says: "", evidence: [] };
  const so =
    row.percent >= BUSY_PROCESS_PERCENT
      ? ", so it was working, though the table does not say on which thread"
      : row.percent < QUIET_PROCESS_PERCENT && ", so none of its threads was busy all along";
  return { says: `Around the ANR its process ${used}${so || ""}.`, evidence: [evidenceAt(row, `the process ${used}`)] };
}

function ownTimeoutOf(thread: string): string | undefined {
  const ms = checkerOf(thread)?.fixedTimeoutMs;
  const twin = thread === "PackageManager" ? "; on 9 to 13 a second thread of that name has the usual one" : "";
  return ms ? `Stock Android gives ${thread} a timeout of ${duration(ms)}${twin}.` : undefined;
}

/** For checkers that were not in a monitor. */
function handlerWording({ episode, heads }: Facts): Wording | undefined {
  if (heads.length === 0 && !episode.subject && episode.samples.length === 0)
    return episode.kind === "pre-watchdog"
      ? {
          summary:
            "A watched thread had been stuck for part of the timeout, and the early dump's line does not say which.",
          nextSteps: [
            "If the log was trimmed, give all of it: a slow dispatch or a lock's owner is logged as the wait ends.",
          ],
        }
      : {
          summary: "No subject says which checker was stuck.",
          nextSteps: ['If the log was trimmed, give all of it: a line with "Blocked in" names the checker.'],
        };
  if (heads.length === 0 || !episode.subject?.value.startsWith("Blocked in handler")) return undefined;
  const each = heads.length > 1 ? "each of " : "";
  return {
    summary: sentences(
      `The Watchdog's probe goes to the front of a thread's queue, so ${each}${listOf(heads)} was held up in a single message, or got no CPU.`,
      ...heads.map(ownTimeoutOf),
      heads.length > 1 && "Threads that stall together often wait for one lock.",
    ),
    nextSteps: [`In system_server's dump, see what ${heads[0]} is in, and who holds any lock that it waits for.`],
  };
}

/** For an ANR that is known only by what it left behind. The dialog's text has the app's label, which no log has. */
function stepsWithNoReason({ episode: { events, subject, name, samples } }: Facts): string[] {
  if (events.some(({ kind }) => kind === "anr-dialog")) return [WITHOUT_ADB];
  const isUnreported = !subject && name && samples.length === 0 && events.every(({ kind }) => kind === "anr-sign");
  return isUnreported
    ? [`Find "ANR in ${isServerName(name) ? "system" : name}" in the device's log: that report gives the reason.`]
    : [];
}

/** What the trigger says by itself: an ANR's reason, or the checkers that a Watchdog's subject names. */
function triggerWording(facts: Facts): Wording | undefined {
  const [monitor] = facts.monitors;
  const handlers = facts.heads.filter((thread) => !MONITOR_THREADS.has(thread));
  if (monitor) return monitorWording(monitor, handlers, facts);
  if (isWatchdogKind(facts.episode.kind)) return heldVictim(facts) ? undefined : handlerWording(facts);
  return reasonWording(facts, "unseen") ?? { summary: "", nextSteps: stepsWithNoReason(facts) };
}

/** For a thread that has no dump, but whose stack the kernel has logged. */
function kernelAccount(facts: Facts): (Note & { step: string }) | undefined {
  const held = heldVictim(facts);
  if (!held) return undefined;
  const { task, frame } = held;
  const who = task.sysTid === facts.episode.pid ? "the main thread" : (task.name ?? "that thread");
  const callers = task.frames.slice(task.frames.indexOf(frame) + 1).slice(0, NAMED_CALLERS);
  const under = callers.length > 0 ? `, under ${listOf(callers.map(({ symbol }) => symbol))}` : "";
  const doubt =
    facts.evidence.offsetOf(task) === null ? ", though that stack's time cannot be matched to the hang" : "";
  return {
    says: `Only the kernel shows ${who}: it is blocked in ${frame.symbol}${under}${doubt}.`,
    evidence: [
      evidenceAt(task.header, `the kernel's stack of ${who}`),
      evidenceAt(frame, "where it is blocked in the kernel"),
    ],
    step: `Find why ${frame.symbol} does not return: read the kernel log for errors of its driver or device.`,
  };
}

export function noStack(facts: Facts): Wording {
  const { episode, heads, hang } = facts;
  const checkers = listOf(heads).replace(" and ", " or ") || "a stuck checker";
  const who = isWatchdogKind(episode.kind) ? checkers : "the main thread";
  const failed = quoted(failedDumps(facts));
  const channel = channelNote(facts);
  const trigger = triggerWording(facts);
  const cpu = cpuNote(facts);
  const requests = isWatchdogKind(episode.kind)
    ? facts.evidence.linesBefore("hang-request", { pid: episode.pid }).slice(-1)
    : [];
  const asked = requests.length > 0 && "The log shows that `am hang` asked system_server to hang on purpose.";
  const kernel = kernelAccount(facts);
  const isCut = hang !== undefined && activityOf(hang.end).name === "cut-off";
  const lack = isCut
    ? `The input ends inside the stack of ${who}, before it says what the thread is doing.`
    : `${noStackOf(isWatchdogKind(episode.kind) ? heads : ["main"], who, facts)}${failed.length > 0 ? ": the device failed to dump it" : ""}.`;
  const needs: Need[] =
    failed.length > 0
      ? ["logcat", "system-trace"]
      : ["traces", ...(isWatchdogKind(episode.kind) ? (["dropbox"] as const) : []), ...(trigger?.needs ?? [])];
  return {
    summary: sentences(
      asked,
      trigger?.summary,
      kernel && !isCut ? kernel.says : sentences(lack, channel.says),
      cpu.says,
    ),
    evidence: [
      ...(isCut ? [evidenceAt(activityOf(hang.end).proof, "the last frame in the input")] : []),
      ...requests.map((line) => evidenceAt(line, "a hang was asked for")),
      ...(kernel ?? channel).evidence,
      ...failed,
      ...cpu.evidence,
      ...(trigger?.evidence ?? []),
    ],
    needs: needs.every((need) => isHeld(need, facts)) ? ["live-dump"] : needs,
    nextSteps: asked
      ? ["Find the test or the person that ran `am hang`."]
      : [...(kernel ? [searchStep(kernel.step)] : []), ...(trigger?.nextSteps ?? [])],
  };
}

export function storageInKernel(facts: Facts): Wording {
  const kernel = kernelAccount(facts);
  const isFailing = facts.device.storageErrors.length > 0;
  return {
    summary: sentences(
      kernel?.says,
      `That is a wait for storage, which was ${isFailing ? "logging errors" : "saturated"}.`,
    ),
    evidence: kernel?.evidence,
    needs: ["traces"],
    nextSteps: [
      isFailing ? START_WITH_STORAGE : "Find what was reading or writing so much, and whether storage is nearly full.",
    ],
  };
}
