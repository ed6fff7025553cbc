/**
 * A pattern for a device's words as a copy may have them: in any case, and with any space lost or doubled.
 * The source must hold no space that means anything else.
 */
export function looseWords(source: string): RegExp {
  return new RegExp(source.replaceAll(" ", String.raw`\s{0,8}`), "i");
}
