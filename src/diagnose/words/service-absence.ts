// What each way of being absent means, and what mends it.

import { baseName, clip, sentences } from "../../base/wording.js";
import { type Evidence, evidenceAt } from "../../report/evidence.js";
import type { AbsenceKind, ServiceAbsence } from "../readings/service-absence.js";

interface AbsenceWords {
  /** A clause in which "it" is the service. */
  why: (detail: string, program: string) => string;
  /** Of the line that shows it. */
  says: string;
  step: (detail: string, program: string) => string;
}

const MOST_DETAIL_CHARS = 160;
const ITS_PROCESS = "its process";

const ABSENCES: Record<AbsenceKind, AbsenceWords> = {
  "link-error": {
    why: (error, program) =>
      `${program === ITS_PROCESS ? "its code" : program} cannot be loaded${error && ` (${error})`}`,
    says: "the service's code cannot be linked",
    step: () =>
      "Put the library or symbol that the linker names where the service's partition can load it, or rebuild the service against what the image has.",
  },
  denied: {
    why: () => "SELinux does not let it register",
    says: "SELinux denied the service's registration",
    step: (contexts) =>
      sentences(
        /tcontext=(?!\S*:default_android_)/.test(contexts)
          ? "Check that the service runs in the domain meant for it, and allow that domain to add the name."
          : "Label the name in service_contexts (hwservice_contexts for HIDL), and allow the service's domain to add it.",
        contexts && `The denial has ${contexts}.`,
      ),
  },
  "lookup-denied": {
    why: () => "SELinux denied a client's look-up of it, so it may be running all the same",
    says: "SELinux denied a look-up of the service",
    step: () => "If the denial's scontext is the waiter's domain, allow that domain to find the service.",
  },
  mislabelled: {
    why: () => "init will not run its program, which has no SELinux domain",
    says: "init refused to start the service",
    step: () => "Label the program in file_contexts, and give it a domain with init_daemon_domain().",
  },
  "not-installed": {
    why: (file) => `init cannot find or run ${file}`,
    says: "init cannot run the service's program",
    step: (file) => `Install ${file} in the image, or correct the path in its .rc file.`,
  },
  refused: {
    why: () => "it runs, but may not register, because the VINTF manifest does not declare it",
    says: "the manifest does not declare the service",
    step: () => "Add it to the device's VINTF manifest, with the version and instance that the service implements.",
  },
  crash: {
    why: (cause, program) => `${program} crashes (${cause})`,
    says: "the crash",
    step: () => "Fix that crash: its backtrace is in the crash log and in /data/tombstones.",
  },
  exit: {
    why: (how, program) => `${program} fails (${how})`,
    says: "the service failed",
    step: () => "Read what its process logged just before it ended, and fix that failure.",
  },
  undeclared: {
    why: () => "the VINTF manifest does not declare it, so it cannot register",
    says: "the manifest does not declare the service",
    step: () =>
      "If the device has it, add it to the VINTF manifest. If not, have the client check that it is declared before it waits.",
  },
  started: {
    why: (_, name) => `init started ${name} and the log shows no failure of it, so that may be stuck in its own start`,
    says: "init started the service",
    step: (_, name) =>
      `See what ${name} waits for: read its log, and dump it with adb shell debuggerd -b <pid> (as root).`,
  },
  "never-started": {
    why: () => "init could not start it on request, and the log shows no process of it",
    says: "init was asked for the service, and did not start it",
    step: () =>
      "Check that its program and its .rc file are in the image. If the device does not have it, take it out of the VINTF manifest, so that clients stop waiting.",
  },
};

const ALSO = {
  crashed: "the process that crashed",
  ended: "init saw the service's process end",
  declared: "the manifest declares the service",
};

export function absenceWords({
  kind,
  at,
  detail,
  program = ITS_PROCESS,
  also,
  lacked,
  frame,
  crashes = 0,
}: ServiceAbsence): {
  why: string;
  step: string;
  evidence: Evidence[];
} {
  const { why, says, step } = ABSENCES[kind];
  const short = clip(detail, MOST_DETAIL_CHARS);
  const often = crashes > 1 ? `, at least ${crashes} times` : "";
  return {
    why: `${why(short, baseName(program))}${frame ? ` in ${frame.place}` : ""}${often}${lacked ? `, just after a look-up of ${lacked.name} found no entry in the VINTF manifest` : ""}`,
    step: sentences(
      lacked &&
        `Check that the manifest declares some version of ${lacked.name}: a client that finds none often crashes.`,
      lacked
        ? "If it does, read the crash's backtrace in /data/tombstones."
        : frame
          ? `Fix that crash, starting at ${frame.place}: the rest of its backtrace follows the quoted frame.`
          : step(short, baseName(program)),
    ),
    evidence: [
      evidenceAt(at, says),
      ...(frame ? [evidenceAt(frame.at, "where it crashed")] : []),
      ...also.map((each) => evidenceAt(each.at, ALSO[each.kind])),
      ...(lacked ? [evidenceAt(lacked.at, "a lead: this look-up failed just before the crash")] : []),
    ],
  };
}
