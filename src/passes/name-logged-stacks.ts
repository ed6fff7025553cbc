import { CHECKERS } from "../android/releases.js";
import type { Capture } from "../model/capture.js";

/** Up to Android 8.1 a kill's stacks are headed by their checkers' descriptions. Its subject may not be there to tell. */
export function nameLoggedStacks({ events }: Capture): void {
  for (const thread of events.flatMap(({ stacks }) => stacks?.threads ?? [])) {
    thread.name = CHECKERS.find(({ description }) => description === thread.name)?.thread ?? thread.name;
  }
}
