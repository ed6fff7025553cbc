import { text } from "./schema-parts.js";

export const signatureFields = { signature: text };
