import { z } from "zod";
import { maybeText, text } from "./schema-parts.js";

/** The first release wrote only `signature`. Triage works out the rest when it signs such an incident anew. */
export const signatureFields = {
  signature: text,
  weakSignature: z.boolean().default(false),
  formerSignature: maybeText.default(null),
};
