// SQLite and what is built on it.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { outsideDumps } from "./other-ends.js";
import { ASLEEP_IN_JNI, ENTERS_MONITOR, ONLY_PARKS, PARKED, WORKS } from "./shapes.js";

const IN_STATEMENT = /\.SQLiteConnection\.native|\.SQLite(?:Query|Statement|Database)\.native_/;
const SHORTEN = "Keep transactions short, and turn on write-ahead logging so that reads need not wait for a write.";

function statement(frames: RegExp, below: RegExp | undefined, doing: string, meaning: string, tip: string): KnownWait {
  return {
    ...WORKS,
    frames,
    below,
    doing,
    meaning,
    advice: moveOffAnd("the database work", tip),
  };
}

export const databases = (): KnownWait[] => [
  {
    ...ONLY_PARKS,
    frames: /\.SQLiteConnectionPool\.waitForConnection$/,
    unless: /\.SQLiteConnection\./,
    doing: "waiting for a database connection",
    meaning: "Every connection that it could use is taken by another thread's query or transaction.",
    otherEnd: { in: "same-process", called: "the thread that holds the connection", frames: IN_STATEMENT },
    advice: moveOffAnd(
      "the database work",
      "Look for a long query, or a transaction that is left open or waits for a lock. After 30 s, SQLiteConnectionPool logs the statements in progress.",
      SHORTEN,
    ),
  },
  {
    ...PARKED,
    frames: /^sqlite(?:3InvokeBusyHandler|DefaultBusyCallback)$|\.SQLiteConnection\.native/,
    library: /\blibsql(?:ite\w*|cipher)\.so/,
    nativeTop: /^_*(?:u?sleep|nanosleep)$/,
    is: "database",
    doing: "waiting in SQLite for another connection to unlock the database",
    meaning: "The sleep is SQLite's busy handler, which tries again until the lock is free or its timeout ends.",
    otherEnd: outsideDumps("another connection to the same database, perhaps in another process"),
    advice: moveOffAnd(
      "the database work",
      "Open the database once, through one helper, and from one process.",
      SHORTEN,
    ),
  },
  {
    ...PARKED,
    frames: /\.SQLiteDatabase\.lock(?:Forced)?$/,
    doing: "waiting for the database's lock",
    meaning: "Another thread holds it for a query or a transaction.",
    otherEnd: { in: "same-process", called: "the thread that holds the database", frames: IN_STATEMENT },
    advice: moveOffAnd("the database work", "Keep transactions short."),
  },
  {
    ...ENTERS_MONITOR,
    frames: /\.SQLiteOpenHelper\.get(?:Writ|Read)ableDatabase$/,
    doing: "waiting for another thread to open the database",
    meaning: "SQLiteOpenHelper holds this lock while a thread opens, creates or migrates the database.",
    advice: moveOffAnd("the database work"),
  },
  {
    ...WORKS,
    frames: /^net\.(?:sqlcipher|zetetic)\..*\.(?:nativeKey|key|key_mutf8|keyDatabase|open|openDatabase)$/,
    doing: "opening an encrypted SQLCipher database",
    meaning: "Each new connection derives its key, which is slow on purpose.",
    advice: moveOffAnd("the opening of the database", "Open it once and keep it open."),
  },
  statement(
    IN_STATEMENT,
    /\.on(?:Upgrade|Downgrade)$/,
    "migrating a database",
    "A migration runs on whichever thread first opens the database after an update.",
    "Open the database in the background as the app starts.",
  ),
  statement(
    IN_STATEMENT,
    /\.SQLiteConnection\.open$/,
    "opening a database",
    "Opening reads the schema, and may have to replay a journal.",
    "Open it once and keep it open.",
  ),
  statement(
    IN_STATEMENT,
    /\.SQLiteSession\.endTransaction/,
    "ending a database transaction",
    "A commit writes the changes to storage, and may wait for them to be synced.",
    "Put many small writes in one transaction, and turn on write-ahead logging.",
  ),
  statement(
    /\.SQLiteConnection\.nativeExecuteForCursorWindow$/,
    undefined,
    "running a database query",
    "A query runs when its cursor is first counted or moved, and counting it visits every row of the result.",
    "Check the query with EXPLAIN QUERY PLAN for a missing index, and limit the rows that it returns.",
  ),
  {
    ...PARKED,
    frames: /^androidx\.room\.(?:RoomDatabase|InvalidationTracker)\.\w+$/,
    below: /\.Reentrant\w*Lock\b/,
    unless: /^android\.database\./,
    doing: "waiting for a lock inside Room",
    meaning: "Room holds its locks while it opens or closes the database and while it sets up its change tracking.",
    advice: moveOffAnd("the use of Room", "Do not close the database while queries run."),
  },
  {
    ...ASLEEP_IN_JNI,
    frames: /^io\.realm\.internal\.(?:Os)?SharedRealm\.nativeBeginTransaction$/,
    doing: "waiting to begin a Realm write transaction",
    meaning: "Realm allows one writer at a time, across threads and processes.",
    advice: (context) => [
      `Use executeTransactionAsync${inCaller(context)}, and keep the other threads' transactions short.`,
    ],
  },
  {
    ...WORKS,
    frames: /^io\.realm\.internal\.\w+\.native/,
    doing: "working in a Realm database",
    meaning: "Opening, querying and committing all run on the calling thread.",
    advice: moveOffAnd("the Realm work", "Realm's getInstanceAsync and findAllAsync do that for you."),
  },
  {
    ...ASLEEP_IN_JNI,
    frames: /^io\.objectbox\.BoxStore\.nativeBeginTx$/,
    doing: "waiting to begin an ObjectBox write transaction",
    meaning: "ObjectBox allows one writer at a time.",
    advice: moveOffAnd("the write", "Keep the other threads' transactions short."),
  },
];
