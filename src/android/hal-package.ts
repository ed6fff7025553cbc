const HAL_PACKAGE = /\b(?:android|vendor\.\w+)\.hardware\.([a-z][\w.]*)/;

/**
 * A HAL's package, and as `path` what follows `hardware` in it. It may stand anywhere in the text: a mainline module has
 * its own copy of an interface, with the module's package in front.
 */
export function halPackageIn(text: string): { name: string; path: string } | undefined {
  const [name, path] = HAL_PACKAGE.exec(text) ?? [];
  return name && path ? { name, path } : undefined;
}
