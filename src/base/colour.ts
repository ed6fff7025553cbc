// biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes start with ESC
const COLOUR = /\x1b\[[0-9;]{0,24}m/g;

/** Without a terminal's colour codes. */
export function withoutColour(text: string): string {
  return text.replace(COLOUR, "");
}
