// The blocking calls of Kotlin, Rx, Tasks and the platform's own helpers.

import { RUN_BLOCKING } from "../task-frames.js";
import { inCaller } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { MAIN_THREAD } from "./other-ends.js";
import { ANY_FRAMES, ENTERS_MONITOR, ONLY_PARKS, PARKED } from "./shapes.js";

/** runBlocking parks by itself. A sleep or a latch above it belongs to the coroutine, which runs on the same thread. */
const IN_COROUTINE =
  /\.(?:resumeWith|invokeSuspend|processNextEvent)$|^java\.lang\.Thread\.sleep|^java\.util\.concurrent\.(?!locks\.LockSupport\.)/;

function doNotBlock(instead: string): KnownWait["advice"] {
  return (context) => [`Do not block${inCaller(context)}: ${instead}.`];
}

export const concurrency = (): KnownWait[] => [
  {
    ...PARKED,
    frames: RUN_BLOCKING,
    below: /^androidx\.room\.util\.DBUtil\w*\.performBlocking$/,
    unless: IN_COROUTINE,
    doing: "blocked in a Room query, which Room runs with runBlocking",
    meaning: "A DAO method that is not a suspend function waits for a database connection and for its result.",
    advice: (context) => [
      `Make the DAO method that is called${inCaller(context)} a suspend function, or have it return a Flow.`,
    ],
    checked: "DBUtil.android.kt, androidx at 0d0dcdd",
  },
  {
    ...ONLY_PARKS,
    frames: RUN_BLOCKING,
    sourceFile: /^Builders\.kt$/,
    unless: IN_COROUTINE,
    // With renamed frames above it, a running coroutine's own wait has more of them than this.
    ownFramesAbove: 3,
    doing: "blocked in runBlocking",
    meaning: "runBlocking parks its thread until the coroutine ends.",
    advice: doNotBlock("make the function suspend, or launch the work in a scope such as lifecycleScope"),
    checked: "Builders.kt, kotlinx.coroutines 1.10.2 and 1.11.0",
  },
  {
    ...ENTERS_MONITOR,
    frames: /^kotlin\.SynchronizedLazyImpl\.getValue$/,
    sourceFile: /^LazyJVM\.kt$/,
    doing: "waiting for another thread to initialize a Kotlin lazy value",
    meaning: "Kotlin's lazy holds this lock while another thread runs the initializer.",
    advice: (context) => [
      `Make the initializer of the value read${inCaller(context)} quick, or let it finish before this thread needs the value.`,
      "If it may safely run twice, use lazy(LazyThreadSafetyMode.PUBLICATION), which takes no lock.",
    ],
    checked: "LazyJVM.kt, Kotlin at 22255a5",
  },
  {
    ...ENTERS_MONITOR,
    frames: /^dagger\.internal\.DoubleCheck\.get(?:Synchronized)?$/,
    doing: "waiting for another thread to create an injected singleton",
    meaning: "Dagger holds this lock while another thread builds a scoped object and all that it depends on.",
    advice: () => [
      "Keep I/O and waits out of constructors and provider methods, or inject the slow dependency lazily.",
    ],
    checked: "DoubleCheck.java, Dagger 2.60.1",
  },
  {
    ...ONLY_PARKS,
    frames:
      /^io\.reactivex\.(?:rxjava3\.core\.)?(?:Single|Maybe|Completable|Observable|Flowable)\.blocking\w+$|^(?:io\.reactivex|rx)\..*\.Blocking\w+\.(?:blocking\w+|awaitForComplete)$/,
    doing: "blocked until an RxJava source emits or ends",
    meaning: "A call such as blockingGet never returns if the source has to run on the blocked thread.",
    advice: doNotBlock("subscribe, and go on in the callback"),
    checked: "BlockingUtils.java, RxJava 1.3.8; BlockingMultiObserver.java, 2.2.21 and 3.1.8",
  },
  {
    ...ONLY_PARKS,
    frames: /^com\.google\.android\.gms\.tasks\.Tasks\.await$/,
    ownFramesAbove: ANY_FRAMES,
    doing: "blocked in Tasks.await",
    meaning:
      "The call returns when the Task completes. Many Tasks complete through the main thread, or only once the network has answered.",
    advice: doNotBlock("use addOnCompleteListener, or await() in a coroutine, and hold no lock while the Task runs"),
    checked: "Tasks.java, a decompiled play-services-tasks of unknown version",
  },
  {
    ...ONLY_PARKS,
    frames: /^android\.os\.AsyncTask\.get$/,
    doing: "blocked in AsyncTask.get",
    meaning: "By default an app's AsyncTasks run one at a time, so this also waits for every task ahead of it.",
    advice: doNotBlock("take the result in onPostExecute"),
    checked: "AsyncTask.java, Android 14",
  },
  {
    ...PARKED,
    // Many apps and libraries have a helper like Instrumentation.runOnMainSync, and name it alike.
    frames: /\.(?:run|post|call|invoke|execute)\w*(?:Ui|UI|Main)(?:Thread|Looper)?(?:Blocking|Sync|AndWait)\w*$/,
    doing: "waiting for the main thread to run a task",
    otherEnd: MAIN_THREAD,
    advice: () => ["Post the task without waiting for it, or at least hold no lock that the main thread may need."],
    checked: "Instrumentation.java, Android 14",
  },
  {
    ...ONLY_PARKS,
    frames: /Handler\$BlockingRunnable\.postAndWait$/,
    doing: "waiting in runWithScissors for another thread to run a task",
    meaning: "The task runs only after the messages ahead of it on that thread's queue.",
    otherEnd: {
      in: "same-process",
      called: "the thread that runs the task",
      frames: /Handler\$BlockingRunnable\.run$/,
    },
    advice: (context) => [
      `Post the task${inCaller(context)} without waiting for it, or at least hold no lock while waiting.`,
    ],
    checked: "Handler.java, Android 14",
  },
  {
    ...ONLY_PARKS,
    frames: /^android\.os\.HandlerThread\.getLooper$/,
    doing: "waiting for a new HandlerThread to start",
    meaning: "The new thread only has to make its Looper, so this takes long only when it gets no CPU.",
    advice: (context) => [
      `Start the HandlerThread well before getLooper is called${inCaller(context)}, and share one between users.`,
    ],
    checked: "HandlerThread.java, Android 14",
  },
];
