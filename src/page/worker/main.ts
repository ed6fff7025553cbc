import { describeError, HangdogError } from "../../base/errors.js";
import type { PageJob, WorkerReply } from "../messages.js";
import { WatchedInputs } from "./inputs.js";
import { JOBS } from "./jobs.js";

function reply(message: WorkerReply): void {
  postMessage(message);
}

addEventListener("message", async ({ data: { task, files } }: MessageEvent<PageJob>) => {
  try {
    reply({ result: await JOBS[task](new WatchedInputs(files, (progress) => reply({ progress }))) });
  } catch (error) {
    if (error instanceof HangdogError) return reply({ failure: error.message });
    console.error(error);
    reply({
      failure: `internal error: ${describeError(error)}. Please report it; the browser's console has the stack`,
    });
  }
});
