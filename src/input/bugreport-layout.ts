const MAIN_ENTRY = /^(.*\/)?(?:main_entry\.txt|bugreport[^/]*\.txt|dumpstate_log\.txt)$/;
const NO_HANG_EVIDENCE =
  /^(?:proto\/|lshal-debug\/|FS\/(?:proc|linkerconfig|system|system_ext|vendor|product|odm|cache|data\/misc\/(?:recovery|profiles|bluetooth|wmtrace|perfetto-traces))\/|(?:version|main_entry|dumpstate_log)\.txt$|dumpstate_board\.bin$|visible_windows\.zip$|FS\/data\/tombstones\/.*\.pb$)/;

/** Picks out the files that dumpstate packs beside a bugreport and that never bear on a hang. */
export function bugreportExtras(names: readonly string[]): (name: string) => boolean {
  const roots = new Set(names.flatMap((name) => MAIN_ENTRY.exec(name)?.slice(1, 2) ?? []).map((root) => root ?? ""));
  return (name) => {
    for (let at = 0; at >= 0; at = name.indexOf("/", at) + 1 || -1) {
      if (roots.has(name.slice(0, at)) && NO_HANG_EVIDENCE.test(name.slice(at))) return true;
    }
    return false;
  };
}
