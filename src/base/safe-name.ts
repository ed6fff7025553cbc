const LONGEST_NAME = 120;
const RESERVED_ON_WINDOWS = /^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/i;

/** One path component that is legal everywhere and cannot leave its folder, whatever a dump or an archive named. */
export function safeName(name: string): string {
  const plain =
    name
      .replace(/[^\w.@+-]/g, "_")
      .slice(-LONGEST_NAME)
      .replace(/^[.-]|\.$/g, "_") || "_";
  return RESERVED_ON_WINDOWS.test(plain) ? `_${plain}` : plain;
}
