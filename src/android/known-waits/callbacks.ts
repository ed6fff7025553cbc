// Calls out of system_server to the test tools and shell commands that have registered with it.

import { moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { inProcess } from "./other-ends.js";
import { CALLS } from "./shapes.js";

export const callbacks = (): KnownWait[] => [
  {
    ...CALLS,
    checked: "ActivityStarter.java and WindowProcessController.java, Android 14",
    frames: /\.IActivityController\$Stub\$Proxy\./,
    doing: "waiting for the activity controller, which is usually monkey or a like test tool",
    meaning:
      "Once a tool such as monkey, or a system app, has registered as the controller, system_server waits for its answer whenever an activity starts or an app crashes or hangs.",
    otherEnd: inProcess("the activity controller (usually monkey)", /commands\.(?:monkey|am)\b/),
    advice: () => [
      "Look at the controller, not at system_server: a test tool stops answering when nobody reads its output, or when it is stopped.",
      "Run the scenario again without the tool. A device with no activity controller cannot hang here.",
    ],
  },
  {
    ...CALLS,
    checked: "Instrument.java, Android 14; IInstrumentationWatcher.aidl, Android 16",
    frames: /\.IInstrumentationWatcher\$Stub\$Proxy\./,
    doing: "waiting for a reply from the process that started the instrumentation",
    meaning: "am instrument prints each result before it answers, so it blocks when nobody reads its output.",
    otherEnd: inProcess("the process that started the instrumentation"),
    advice: () => ["Check that am instrument, or the tool in its place, still runs, and that its output is read."],
  },
  {
    ...CALLS,
    checked: "ShellCallback.java, Android 14",
    frames: /\.IShellCallback\$Stub\$Proxy\.openFile$/,
    doing: "waiting for the shell command's process to open a file",
    meaning: "A shell command has its files opened by the process that ran it.",
    otherEnd: inProcess("the shell command's process"),
    advice: moveOffAnd(
      "the shell command's work",
      "Check whether the command's process was stopped, or was asked to open a pipe with no other end.",
    ),
  },
];
