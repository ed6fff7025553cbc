/** What identifies an incident's bug. */
export interface Signatures {
  signature: string;
}
