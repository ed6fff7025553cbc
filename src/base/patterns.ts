/** The source of a pattern that matches this very text. */
export function asPattern(text: string): string {
  return text.replace(/[^\w\s]/g, "\\$&");
}
