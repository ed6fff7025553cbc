// SQLite and Realm. SQLCipher has its own copy of Android's classes, so the patterns leave the package open.

import { inCaller, moveOffAnd } from "./advice.js";
import type { KnownWait } from "./known-wait.js";
import { outsideDumps } from "./other-ends.js";
import { ASLEEP_IN_JNI, ENTERS_MONITOR, ONLY_PARKS, PARKED, WORKS } from "./shapes.js";

const IN_STATEMENT = /\.SQLiteConnection\.native/;
const SHORTEN = "Keep transactions short, and turn on write-ahead logging so that reads need not wait for a write.";

function moveWorkOff(...tips: string[]): KnownWait["advice"] {
  return moveOffAnd("the database work", ...tips);
}

export const databases = (): KnownWait[] => [
  {
    ...ONLY_PARKS,
    frames: /\.SQLiteConnectionPool\.waitForConnection$/,
    unless: /\.SQLiteConnection\./,
    doing: "waiting for a database connection",
    meaning: "Every connection that it could use is taken by another thread's query or transaction.",
    otherEnd: { in: "same-process", called: "the thread that holds the connection", frames: IN_STATEMENT },
    advice: moveWorkOff(
      "Look for a long query, or a transaction that is left open or waits for a lock. After 30 s, SQLiteConnectionPool logs the statements in progress.",
      SHORTEN,
    ),
    checked: "SQLiteConnectionPool.java, Android 14",
  },
  {
    ...PARKED,
    frames: /^sqliteDefaultBusyCallback$|\.SQLiteConnection\.native/,
    library: /\blibsql(?:ite\w*|cipher)\.so/,
    nativeTop: /^_*(?:u?sleep|nanosleep)$/,
    is: "database",
    doing: "waiting in SQLite for another connection to unlock the database",
    meaning: "The sleep is SQLite's busy handler, which tries again until the lock is free or its timeout ends.",
    otherEnd: outsideDumps("another connection to the same database, perhaps in another process"),
    advice: moveWorkOff("Open the database once, through one helper, and from one process.", SHORTEN),
    checked: "android_database_SQLiteConnection.cpp, Android 11",
  },
  {
    ...ENTERS_MONITOR,
    frames: /\.SQLiteOpenHelper\.get(?:Writ|Read)ableDatabase$/,
    doing: "waiting for another thread to open the database",
    meaning: "SQLiteOpenHelper holds this lock while a thread opens, creates or migrates the database.",
    advice: moveWorkOff(),
    checked: "SQLiteOpenHelper.java, Android 14",
  },
  {
    ...WORKS,
    // Setting the key is quick. It is derived by the statement that open runs next.
    frames: /^net\.zetetic\..*\.SQLiteConnection\.native/,
    below: /\.SQLiteConnection\.open$/,
    doing: "opening an encrypted SQLCipher database",
    meaning: "Each new connection derives its key from the password, which is slow on purpose.",
    advice: moveOffAnd("the opening of the database", "Open it once and keep it open."),
    checked: "SQLiteConnection.java, sqlcipher-android 4.16.0",
  },
  {
    ...WORKS,
    frames: IN_STATEMENT,
    below: /\.on(?:Upgrade|Downgrade)$/,
    doing: "migrating a database",
    meaning: "A migration runs on whichever thread first opens the database after an update.",
    advice: moveWorkOff("Open the database in the background as the app starts."),
    checked: "SQLiteOpenHelper.java, Android 14",
  },
  {
    ...WORKS,
    frames: IN_STATEMENT,
    below: /\.SQLiteSession\.endTransaction/,
    doing: "ending a database transaction",
    meaning: "A commit writes the changes to storage, and may wait for them to be synced.",
    advice: moveWorkOff("Put many small writes in one transaction, and turn on write-ahead logging."),
    checked: "SQLiteSession.java, Android 14",
  },
  {
    ...WORKS,
    frames: /\.SQLiteConnection\.nativeExecuteForCursorWindow$/,
    doing: "running a database query",
    meaning: "A query runs when its cursor is first counted or moved, and counting it visits every row of the result.",
    advice: moveWorkOff(
      "Check the query with EXPLAIN QUERY PLAN for a missing index, and limit the rows that it returns.",
    ),
    checked: "SQLiteCursor.java and SQLiteConnection.java, Android 14",
  },
  {
    ...ASLEEP_IN_JNI,
    frames: /^io\.realm\.internal\.(?:Os)?SharedRealm\.nativeBeginTransaction$/,
    doing: "waiting to begin a Realm write transaction",
    meaning: "Realm allows one write transaction at a time.",
    advice: (context) => [
      `Use executeTransactionAsync${inCaller(context)}, and keep the other threads' transactions short.`,
    ],
    checked: "OsSharedRealm.java, Realm 10.19.0; its guide, CRUD - Java SDK",
  },
];
