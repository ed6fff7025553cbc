// The blocking calls of Kotlin, Rx, Tasks and the platform's own helpers.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { MAIN_THREAD } from "./other-ends.js";
import { ANY_FRAMES, ENTERS_MONITOR, ONLY_PARKS, PARKED } from "./shapes.js";

const RUN_BLOCKING =
  /^kotlinx\.coroutines\.(?:BlockingCoroutine\.joinBlocking|BuildersKt\w*\.runBlocking(?:\$default)?)$/;
/** runBlocking runs its coroutine on the calling thread, and a wait inside that coroutine is not runBlocking's. */
const RESUMES = /\.(?:resumeWith|invokeSuspend|processNextEvent)$/;

function blocksFor(frames: RegExp, doing: string, meaning: string, instead: string): KnownWait {
  return {
    ...ONLY_PARKS,
    frames,
    doing,
    meaning,
    advice: (context) => [`Do not block${inCaller(context)}: ${instead}.`],
  };
}

export const concurrency = (): KnownWait[] => [
  {
    ...PARKED,
    frames: RUN_BLOCKING,
    below: /^androidx\.room\.(?:util\.DBUtil\w*\.performBlocking|coroutines\.RunBlockingUninterruptible)/,
    unless: RESUMES,
    doing: "blocked in a Room query, which Room runs with runBlocking",
    meaning: "A DAO method that is not a suspend function waits for a database connection and for its result.",
    advice: (context) => [
      `Make the DAO method that is called${inCaller(context)} a suspend function, or have it return a Flow.`,
    ],
  },
  {
    ...ONLY_PARKS,
    frames: RUN_BLOCKING,
    sourceFile: /^Builders\.kt$/,
    unless: RESUMES,
    // With renamed frames above it, a running coroutine's own wait has more of them than this.
    ownFramesAbove: 3,
    doing: "blocked in runBlocking",
    meaning:
      "runBlocking parks its thread until the coroutine ends. A suspended coroutine is on no thread's stack, and one that needs the blocked thread never ends.",
    advice: (context) => [
      `Do not block${inCaller(context)}: make the function suspend, or launch the work in a scope such as lifecycleScope. If it is a library that calls runBlocking, use that library's suspend API.`,
      "If it reads DataStore or Room, collect the value ahead of time and keep it in memory.",
    ],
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
  },
  {
    ...ENTERS_MONITOR,
    frames:
      /^dagger\.internal\.DoubleCheck\.get\w*$|^org\.koin\.(?:core\.instance\.SingleInstanceFactory\.get|mp\.KoinPlatformTools\.synchronized)$/,
    doing: "waiting for another thread to create an injected singleton",
    meaning: "Dagger or Koin holds this lock while another thread builds a singleton and all that it depends on.",
    advice: () => [
      "Keep I/O and waits out of constructors and provider methods, or inject the slow dependency lazily.",
    ],
  },
  blocksFor(
    /^io\.reactivex\.(?:rxjava3\.core\.)?(?:Single|Maybe|Completable|Observable|Flowable)\.blocking\w+$|^io\.reactivex\..*\.Blocking\w+\.(?:blocking\w+|awaitForComplete|hasNext)$|^rx\.(?:\w+\.)*(?:Blocking(?:Single|Observable|Utils)\.\w+|Completable\.(?:await|get))$/,
    "blocked until an RxJava source emits or ends",
    "A call such as blockingGet never returns if the source has to run on the blocked thread.",
    "subscribe, and go on in the callback",
  ),
  {
    ...blocksFor(
      /^com\.google\.android\.(?:gms|play\.core)\.tasks\.Tasks\.await$/,
      "blocked in Tasks.await",
      "The call returns when the Task completes. Many Tasks complete through the main thread, or only once the network has answered.",
      "use addOnCompleteListener, or await() in a coroutine, and hold no lock while the Task runs",
    ),
    ownFramesAbove: ANY_FRAMES,
  },
  blocksFor(
    /^com\.google\.android\.gms\.common\.api\.(?:internal\.)?\w*(?:PendingResult\.await|GoogleApiClient\.blockingConnect)$/,
    "blocked until Google Play services answers",
    "The answer comes from another process, which may have to start first.",
    "set a result callback",
  ),
  blocksFor(
    /^android\.os\.AsyncTask\.get$/,
    "blocked in AsyncTask.get",
    "By default all of an app's AsyncTasks share one thread, so this also waits for every task ahead of it.",
    "take the result in onPostExecute",
  ),
  blocksFor(
    /^androidx\.work\.impl\.utils\.futures\.AbstractFuture\.get$/,
    "blocked on a WorkManager future",
    "WorkManager answers from its database, on an executor that runs one operation at a time.",
    "observe WorkManager's LiveData or Flow, or add a listener to the future",
  ),
  blocksFor(
    /^(?:androidx\.concurrent\.futures\.AbstractResolvableFuture|com\.google\.common\.util\.concurrent\.AbstractFuture\w*)\.(?:blockingG|g)et$/,
    "blocked on a ListenableFuture",
    "Many such futures, Media3's and CameraX's among them, may need the main thread in order to complete.",
    "add a listener to the future, or await() it in a coroutine",
  ),
  {
    ...PARKED,
    // Instrumentation, Chromium and many apps have such a helper, and all name it alike.
    frames: /\.(?:run|post|call|invoke|execute)\w*(?:Ui|UI|Main)(?:Thread|Looper)?(?:Blocking|Sync|AndWait)\w*$/,
    doing: "waiting for the main thread to run a task",
    otherEnd: MAIN_THREAD,
    advice: () => ["Post the task without waiting for it, or at least hold no lock that the main thread may need."],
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
  },
  {
    ...ONLY_PARKS,
    frames: /^android\.os\.HandlerThread\.getLooper$/,
    doing: "waiting for a new HandlerThread to start",
    meaning: "That takes long only when the new thread gets no CPU, as a low priority on a busy device can cause.",
    advice: (context) => [
      `Start the HandlerThread well before getLooper is called${inCaller(context)}, and share one between users.`,
    ],
  },
  {
    ...ONLY_PARKS,
    frames: /^java\.util\.concurrent\.\w+(?:\$\w+)?\.awaitTermination$/,
    doing: "waiting for an executor to finish its tasks",
    meaning: "awaitTermination returns when the last task ends or its timeout does.",
    advice: (context) => [
      `Shut the executor down${inCaller(context)} without waiting for it, or make its tasks stop when interrupted.`,
    ],
  },
  {
    ...ONLY_PARKS,
    frames: /^java\.util\.concurrent\.(?:(?:Array|Linked)BlockingQueue|LinkedBlockingDeque)\.put(?:Last|First)?$/,
    below: /ConditionObject\.await$/,
    doing: "waiting for room in a full queue",
    meaning: "The queue's consumer has stopped, or cannot keep up.",
    advice: (context) => [
      `Find out why the consumer is behind, and use offer${inCaller(context)} if an item may be dropped.`,
    ],
  },
  {
    during: ["running", "native-wait"],
    frames: /^java\.lang\.Thread\.nativeCreate$/,
    isTop: true,
    doing: "starting a thread",
    meaning: "One start is quick, unless the process is making very many threads or the device is short of memory.",
    advice: (context) => [`Count the process's threads, and use a shared, bounded pool${inCaller(context)}.`],
  },
  {
    during: ["running", "native-wait", "unknown"],
    frames: /^java\.lang\.Thread\.getAllStackTraces$/,
    doing: "collecting the stacks of all threads",
    meaning: "Each thread has to be suspended in turn.",
    advice: moveOffAnd("the collecting of stacks"),
  },
];
