// Sentences that the advice of many rows is made of.

import type { Step } from "../../report/step.js";
import type { AdviceContext } from "./known-wait.js";

/** " in Class.method", or nothing if the reader owns no frame of the stack. */
export function inCaller({ caller }: AdviceContext): string {
  return caller ? ` in ${caller}` : "";
}

/** A thread other than main may be the right place for the work already. What is wrong then is to depend on it. */
export function moveOff(context: AdviceContext, work: string): string {
  const isMain = /^main\b/.test(context.thread);
  const away = isMain ? "off the main thread" : "outside any lock, on a thread that no other has to wait for";
  if (context.caller) return `${isMain ? "Move" : "Keep"} ${work} in ${context.caller} ${away}.`;
  return `The stack shows no code of your own: find what starts ${work}, and keep it ${away}. If a library starts it, update that library or tell its maker.`;
}

export function checkHal(name: string): string[] {
  return [
    `Check that ${name} runs: look in the log for its crash, a missing library or an SELinux denial.`,
    "Compare the VINTF manifest with what has registered (adb shell lshal, adb shell service list). A HAL that is declared and never starts is waited for without end, so remove the entry if the device has no such HAL.",
  ];
}

/** The advice for work that any thread could do: move it, then the given tips. */
export function moveOffAnd(work: string, ...tips: Step[]): (context: AdviceContext) => Step[] {
  return (context) => [moveOff(context, work), ...tips];
}
