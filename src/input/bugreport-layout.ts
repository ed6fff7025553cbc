// What dumpstate packs beside a bugreport's text. It goes by the path alone, as a tar cannot be listed ahead.

const PACKED =
  /(?:^|[/!])(?:FS\/|proto\/[^/]+\.proto$|lshal-debug\/|visible_windows\.zip|(?:version|main_entry|systrace|dumpstate_\w+)\.txt$)/;

/** Hundreds of small tables and dumps of state, the logs of boots into recovery, the vendor's blob, and a frozen process's own counters. */
const NEVER_OF_THE_HANG =
  /(?:^|\/)(?:FS\/(?:proc\/\d+\/mountinfo$|sys\/fs\/cgroup\/(?!.*\/cgroup\.freeze$)|linkerconfig\/|\w+\/etc\/vintf\/|(?:cache|data\/misc)\/recovery\/)|lshal-debug\/[^/]+@[^/]+\.txt$|proto\/[^/]+\.proto$|visible_windows\.zip$|dumpstate_board\.bin$)/;

const TRACE_FOLDER = /(?:^|\/)FS\/data\/misc\/perfetto-traces\//;

/** Every bugreport has such files, so it is no news that one holds nothing of use. */
export function isPackedByDumpstate(name: string): boolean {
  return PACKED.test(name);
}

export function isNeverOfTheHang(name: string): boolean {
  return NEVER_OF_THE_HANG.test(name);
}

export function isInTraceFolder(name: string): boolean {
  return TRACE_FOLDER.test(name);
}
