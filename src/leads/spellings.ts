// Finds a name however it is written: `surface-flinger` in SurfaceFlinger, surfaceflinger and SURFACE_FLINGER.

const isLower = (char = ""): boolean => char >= "a" && char <= "z";
const isUpper = (char = ""): boolean => char >= "A" && char <= "Z";

/** Whether one word ends and another starts here, as at a space or at each capital of `IGnssHal`. */
function isBoundary(text: string, at: number): boolean {
  const [before, after] = [text[at - 1], text[at]];
  if (isLower(before)) return !isLower(after);
  return !isUpper(before) || !(isLower(after) || (isUpper(after) && !isLower(text[at + 1])));
}

/** A name from the input as one spelling: `IGnssHal` is `gnss-hal`. */
export function spellingOf(name: string): string {
  const words = name.replace(/^I(?=[A-Z][a-z])/, "").match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
  return words.join("-").toLowerCase();
}

export interface Finder {
  /** A pattern that, with case ignored, matches all text that it is in, and some more. */
  source: string;
  isIn: (text: string) => boolean;
}

/** Each spelling is of letters, digits and hyphens, and may end in a star. */
export function finderOf(spellings: readonly string[]): Finder {
  const sources = spellings
    .toSorted((a, b) => b.length - a.length)
    .map((spelling) => spelling.replaceAll("-", "[ _.:@/-]{0,2}").replace("*", "[a-z]{0,40}"));
  const pattern = new RegExp(sources.join("|"), "gi");
  const isIn = (text: string): boolean => {
    pattern.lastIndex = 0;
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      if (isBoundary(text, match.index) && isBoundary(text, pattern.lastIndex)) return true;
      pattern.lastIndex = match.index + 1;
    }
    return false;
  };
  return { source: pattern.source, isIn };
}
