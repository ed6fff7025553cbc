import type { Step } from "../../report/step.js";
import type { ActivityKind, ActivityName } from "../activities.js";

export interface OtherProcess {
  in: "other-process";
  /** For the reader: "vold", "the sensors HAL". */
  called: string;
  /** Its command line, where that is fixed. */
  processName?: RegExp;
  /** For a native thread of it: the symbol of a frame that shows it serving this. */
  frames?: RegExp;
  /** Who it was before that release. With no `end`, the work was done in the caller's own process. */
  formerly?: { before: number; end?: OtherProcess };
}

/** Who ends a wait, and how to find them. */
export type OtherEnd =
  | {
      in: "same-process";
      /** For the reader: "the render thread". */
      called: string;
      /** A thread must fit all of the three that are given. */
      threadName?: RegExp;
      /** The symbol of any of its frames. */
      frames?: RegExp;
      isMain?: true;
      /** The symbol of a frame that shows it waiting for work, where the usual idle loops do not. */
      idleAt?: RegExp;
    }
  | OtherProcess
  /** A driver, the GPU, a suspended coroutine, the network: nothing that a dump could show. */
  | { in: "no-dump"; called: string };

/** What a row's advice may name. */
export interface AdviceContext {
  /** `Class.method` of the innermost frame that the reader owns; null if the stack has none. */
  caller: string | null;
  /** The waiting thread. */
  thread: string;
}

/** A wait, or a long piece of library work, that an Android engineer knows by sight. */
export interface KnownWait {
  /** The source file and version that the row was checked against: "SharedPreferencesImpl.java, Android 14". */
  checked: string;
  /** The symbol of the frame that gives it away: Java, native or kernel. */
  frames?: RegExp;
  /** Or the path of a native frame's library, for code that has no symbols. */
  library?: RegExp;
  /** Or a Java frame's source file, which some libraries set to their own name when R8 renames their classes. */
  sourceFile?: RegExp;
  /** The symbol of a further frame, anywhere in the stack, that must be there too. */
  below?: RegExp;
  /** The symbol of a frame above it that shows the thread to be doing something else. */
  unless?: RegExp;
  /** If the stack has native frames, the symbol (or else the library) of one near their top. If it has none, no D state. */
  nativeTop?: RegExp;
  /** Set where the frame counts only as the top Java frame: a JNI method, or one that is entering a monitor. */
  isTop?: true;
  /** Set where the method does nothing but wait, so that it is a wait even if the frames above it were left out. */
  onlyWaits?: true;
  /** Set where a row further out says more, and so wins, provided that it keeps this row's other end. */
  yields?: true;
  /** Set where the JNI method only computes, so that it is running unless the dump shows otherwise. */
  onlyComputes?: true;
  /** Set where the meaning and the advice are about what the caller passes in, and so do not fit a library's call. */
  isAboutArguments?: true;
  /** Set where a library's own threads show the same frames when all is well. */
  isOnMain?: true;
  /** The process that it must be in, where the frame alone is too common. */
  process?: RegExp;
  /** How many Java frames that are not a library's may stand above the frame. By default none. */
  ownFramesAbove?: number;
  /** What the top of the stack must show. */
  during: readonly ActivityKind[];
  /** What the thread is really doing, where the top of the stack does not say: JNI that calls binder, SQLite's sleep. */
  is?: ActivityName;
  /** Completes "main is ...": "waiting for the render thread to draw a frame". */
  doing: string;
  /**
   * A sentence on why it waits and what ends the wait. It must hold for every stack that the row matches,
   * and stand alone: for a binder call or a lock, the call or the lock is printed instead of `doing`.
   */
  meaning?: string;
  otherEnd?: OtherEnd;
  /** The class of a lock that the other end must take to end the wait. A waiter that holds it waits for ever. */
  otherEndNeeds?: RegExp;
  /** Set where only the main thread can end the wait. Another thread then waits for main, and on main it is a deadlock. */
  onlyMainEnds?: true;
  /** Set where the other end is slow by nature, so that a long wait is no fault of its. */
  isSlowByNature?: true;
  /** Whole sentences, most useful first. They replace the general advice for the cause. */
  advice?: (context: AdviceContext) => Step[];
}
