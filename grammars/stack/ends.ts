// The outermost frames of a stack, which show that it is whole and what kind of thread it is.

const MAIN_THREAD = String.raw`ZygoteInit\.main|RuntimeInit\.main|NativeStart\.main|__libc_init`;
const OTHER_THREAD = String.raw`java\.lang\.Thread\.run|(?:Handler|Service|Worker)Thread\.run|Scheduler\$Worker\.run|Binder\.execTransact|NativeStart\.run|__start_thread|__bionic_clone`;

/** Each matches a symbol or a whole line. */
export const ENDS_STACK = new RegExp(String.raw`(?:${MAIN_THREAD}|${OTHER_THREAD})\b`);
export const ONLY_ON_MAIN_THREAD = new RegExp(
  String.raw`(?:${MAIN_THREAD}|ActivityThread\.main|ActivityThread\$H\.handleMessage|SystemServer\.(?:run|main))\b`,
);
export const ENDS_OTHER_THREAD = new RegExp(
  String.raw`(?:${OTHER_THREAD}|ThreadPoolExecutor(?:\$Worker\.run|\.runWorker)|execTransactInternal|__pthread_start)\b`,
);
