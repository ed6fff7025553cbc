const CLUTTER = /(?:^|\/)(?:__MACOSX|\.git|\.DS_Store|\._[^/]*|Thumbs\.db)(?:\/|$)/;

/** Files that archivers and file managers add beside the real ones. */
export function isClutter(path: string): boolean {
  return CLUTTER.test(path);
}
