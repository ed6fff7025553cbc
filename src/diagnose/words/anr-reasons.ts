// What each reason for an ANR means. `log-lines/anr-reasons.ts` names the class of Android that gives it.

import { methodOf } from "../../android/frames.js";
import { libraryOfPackage } from "../../android/libraries.js";
import { isServerName } from "../../android/threads.js";
import { sentences } from "../../base/wording.js";
import { type AnrReasonKind, anrReasonOf } from "../../log-lines/anr-reasons.js";
import { type Step, searchStep } from "../../report/step.js";
import type { Facts } from "../facts.js";
import { QUIET_PROCESS_PERCENT } from "../readings/lifetime.js";
import { lateInput, skippedFrames } from "../readings/traces-of-delay.js";
import { focusNote, focusStep } from "./focus.js";
import type { Wording } from "./wording.js";

interface ReasonMeaning {
  /** What the system had waited for. */
  means: string;
  /** What is left, if main was idle. */
  whenIdle?: string;
  /** For a reason that needs no slow thread: the call that the app left out. */
  omitted?: string;
  step?: string | ((reason: string, facts: Facts) => Step);
  /** For an ANR with no stack, where there is no other. */
  whenUnseen?: (reason: string, facts: Facts) => Step;
}

/** The class in a reason's `app/.Class`. */
function componentIn(reason: string): string | undefined {
  const [, app, name] = /(?<![\w./])([a-z]\w*(?:\.\w+)+)\/([\w.$]*\.[A-Z][\w$]*)/.exec(reason) ?? [];
  return name?.startsWith(".") ? `${app}${name}` : name;
}

function inputStep(reason: string, { episode: { load, pid } }: Facts): Step {
  const screen = methodOf(componentIn(reason) ?? "the app");
  const action = /FocusEvent/.test(reason) ? `Enter and leave ${screen}` : `Repeat what was done in ${screen}`;
  // A profiler shows little of a process that hardly ran.
  const isQuiet = load?.processes.some((row) => row.pid === pid && row.percent < QUIET_PROCESS_PERCENT);
  const how = isQuiet ? "while recording a system trace" : "under a CPU profiler";
  return searchStep(`${action} ${how}, to see what holds main for seconds.`);
}

function serviceStep(reason: string): string {
  const service = componentIn(reason);
  const library = service && libraryOfPackage(service);
  return library
    ? `${methodOf(service)} belongs to ${library.name}, and likely only waited its turn: time Application.onCreate() and what else runs on main as it starts.`
    : `Time the callbacks of ${service ? methodOf(service) : "that service"}, and Application.onCreate(): all run on main.`;
}

function receiverStep(reason: string): Step {
  const receiver = componentIn(/\bcmp=(\S+)/.exec(reason)?.[1] ?? "");
  const action = /\bact=([\w.]+)/.exec(reason)?.[1] ?? "that intent";
  const check = receiver ? `See that ${receiver}` : `Find the receiver of ${action}, and see that it`;
  return searchStep(`${check} finishes promptly on every path, also after goAsync().`);
}

const MEANINGS: Record<AnrReasonKind, ReasonMeaning> = {
  "no-focus": {
    means: "Input was waiting for a window to get focus, so no event had reached the app.",
    whenIdle: "That points at an activity that started late or showed no focusable window, or at the window manager.",
    step: (_, facts) => focusStep(facts),
  },
  input: {
    means: "The process had been sent an input event and had not finished with it in time.",
    whenIdle: "Either it had caught up before the dump, or the delay was in the input pipeline.",
    whenUnseen: inputStep,
  },
  broadcast: {
    means: "A broadcast receiver had not finished in time; starting its process and waiting for main count too.",
    whenIdle: "Usually it called goAsync() and did not call finish(), or runs on another thread.",
    step: receiverStep,
  },
  service: {
    means:
      "A service's callback, such as onCreate() or onStartCommand(), had not returned in time; starting its process and waiting for main count too.",
    whenIdle: "Usually the process was slow to start or main was busy, and it caught up before the dump.",
    whenUnseen: serviceStep,
  },
  "foreground-start": {
    means: "A service that was started with startForegroundService() did not call startForeground() in time.",
    omitted: "startForeground()",
    step: "Call startForeground() first thing in onStartCommand(), on every path, including those that stop the service at once.",
  },
  "foreground-stop": {
    means: "A foreground service was still running after the time limit of its type.",
    omitted: "stopSelf()",
    step: "Override Service.onTimeout() and call stopSelf() there. Give work that may take longer to a job.",
  },
  provider: {
    means: "A client gave up on a call to one of this process's content providers.",
    whenIdle: "Those calls run on binder threads, so the slow one is among those.",
    whenUnseen: () => "Time the providers' onCreate(), query() and call(), and any lock that they share.",
  },
  job: {
    means: "A job's service had not been bound, or had not returned from onStartJob() or onStopJob(), in time.",
    whenIdle: "Those run on main, so it had caught up before the dump.",
    step: "Have onStartJob() and onStopJob() only hand work to another thread, and keep the app's start-up short.",
  },
  "job-notification": {
    means: "A job that the user can see did not provide its notification in time.",
    omitted: "setNotification()",
    step: "Call JobService.setNotification() in onStartJob(), before the work begins.",
  },
  startup: {
    means: "The process had not got through its start-up, its providers and Application.onCreate() included, in time.",
    whenIdle: "It had finished starting by the time of the dump.",
    whenUnseen: () =>
      "Time Application.onCreate() and each provider's onCreate() in a cold start, libraries' included.",
  },
  "app-requested": {
    means: "The process reported this ANR itself, so its own words in the reason say what was late.",
  },
};

function meaningOf({ episode }: Facts): ReasonMeaning | undefined {
  const kind = episode.kind === "anr" ? anrReasonOf(episode.subject?.value ?? "") : null;
  return kind ? MEANINGS[kind] : undefined;
}

export function isOmission(facts: Facts): boolean {
  return meaningOf(facts)?.omitted !== undefined;
}

/** What an idle main thread leaves to guess, unless the log shows that the process was held up. */
export function idleGuessOf(facts: Facts): string | undefined {
  const meaning = meaningOf(facts);
  return meaning === MEANINGS.input && (skippedFrames(facts) ?? lateInput(facts)) ? undefined : meaning?.whenIdle;
}

/** What the reason says by itself, for an ANR whose main thread is idle or has no stack. */
export function reasonWording(facts: Facts, main: "idle" | "unseen"): Wording | undefined {
  const meaning = meaningOf(facts);
  if (!meaning) return undefined;
  const { means, omitted } = meaning;
  // system_server's own code is not for its reader to profile, and its dump says more.
  const step = meaning.step ?? (main === "unseen" && !isServerName(facts.episode.name) && meaning.whenUnseen);
  const focus = focusNote(facts);
  const omission =
    omitted &&
    (main === "idle"
      ? `Unless main had only just caught up, that is an omission and not a hang: the app never called ${omitted}.`
      : `That is often an omission and not a hang: it takes only a missing ${omitted}.`);
  return {
    summary: sentences(means, focus.says || (main === "idle" && idleGuessOf(facts)), omission),
    evidence: focus.evidence,
    nextSteps: step ? [typeof step === "string" ? step : step(facts.episode.subject?.value ?? "", facts)] : [],
  };
}

/** For an ANR whose main thread was caught at something. */
export function omissionCaveat(facts: Facts): string | undefined {
  const omitted = meaningOf(facts)?.omitted;
  return (
    omitted && `This ANR is for a missing ${omitted}, so if main was only passing through, the cause is that omission.`
  );
}
