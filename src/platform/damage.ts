export const TRUNCATED = "truncated: the compressed data ends early";
export const WRONG_CHECKSUM = "corrupt: the checksum does not match";

/** Both platforms inflate with zlib or a port of it, so both have its message to tell from. */
export function corruption(zlibMessage: string): Error {
  return new Error(
    zlibMessage === "incorrect data check" ? WRONG_CHECKSUM : `the compressed data is corrupt (${zlibMessage})`,
  );
}
