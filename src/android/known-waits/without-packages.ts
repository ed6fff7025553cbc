// People shorten frames to `Class.method` when they paste them. Such a frame is tried in the packages that a row names.

import { memoize } from "../../base/collections.js";

const NO_PACKAGE = /^[A-Z][\w$]{3,}\.[\w$<>]+$/;
const PACKAGE_IN_PATTERN = /(?<![\\\w])(?:[a-z][a-z0-9_]*\\\.)+/g;

/** Only packages in which the pattern is particular about the class or the method. */
const packagesOf = memoize((pattern: RegExp): string[] =>
  (pattern.source.match(PACKAGE_IN_PATTERN) ?? [])
    .map((escaped) => escaped.replaceAll("\\", ""))
    .flatMap((name) => [name, `${name}any.`, `any.${name}`])
    .concat("any.")
    .filter((name) => !pattern.test(`${name}Any.any`)),
);

export function fitsWithoutPackage(pattern: RegExp | undefined, symbol: string): boolean {
  return (
    pattern !== undefined && NO_PACKAGE.test(symbol) && packagesOf(pattern).some((name) => pattern.test(name + symbol))
  );
}
