import { z } from "zod";

export const text = z.string();
export const maybeText = text.nullable();
export const number = z.number();
export const maybeNumber = number.nullable();
export const texts = z.array(text);

export const evidence = z.object({ file: text, line: number, text, says: text, brief: text.optional() });
