/** What identifies an incident's bug. */
export interface Signatures {
  signature: string;
  /** It was made from too little, so other bugs may share it: equal ones are not known to be the same bug. */
  weakSignature: boolean;
  /** The first release's signature of this verdict; null if that release could not reach it. */
  formerSignature: string | null;
}
