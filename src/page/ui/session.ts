import { describeError } from "../../base/errors.js";
import { count } from "../../base/wording.js";
import { hintsAbout } from "../hints.js";
import type { ChosenFile, RenderedReport } from "../messages.js";
import { withAdded } from "./chosen-files.js";
import type { JobRunner } from "./runner.js";
import { copy, save, savedName } from "./saving.js";
import * as screen from "./screen.js";

const SAVED_TYPES = { html: "text/html", json: "application/json" };

/** The files that are open, their report, and what can be done with them. */
export class Session {
  private files: readonly ChosenFile[] = [];
  private report: RenderedReport | null = null;
  private running: AbortController | null = null;

  constructor(private readonly runner: JobRunner) {}

  /** `find` is called at once. It replaces the files that are open, and any work under way. */
  async analyze(find: (signal: AbortSignal) => ChosenFile[] | Promise<ChosenFile[]>): Promise<void> {
    this.files = [];
    screen.showStart();
    this.report = null;
    const report = await this.work(async (signal) => {
      const files = await find(signal);
      signal.throwIfAborted();
      this.files = files;
      return this.runner.run("analyze", files, screen.showProgress, signal);
    });
    if (!report) return;
    this.report = report;
    screen.showReport(report);
  }

  add(added: readonly ChosenFile[]): Promise<void> {
    const files = withAdded(this.files, added);
    return this.analyze(() => files);
  }

  close(): void {
    this.files = [];
    this.report = null;
    screen.clearMessages();
    screen.showStart();
    screen.focusControls();
  }

  cancel(): void {
    if (!this.running) return;
    this.running.abort();
    this.running = null;
    screen.endWorking();
    screen.say("Cancelled.");
    screen.focusControls();
  }

  async copyMarkdown(): Promise<void> {
    if (!this.report) return;
    const { markdown } = this.report;
    screen.clearMessages();
    if (await copy(markdown)) return screen.say("Copied the Markdown. It quotes the log, and is not redacted.");
    screen.say("The browser did not allow copying. The Markdown is selected below: copy it from there.");
    screen.showToCopy(markdown);
  }

  saveReport(format: keyof typeof SAVED_TYPES): void {
    if (!this.report) return;
    const name = savedName(this.files, `report.${format}`);
    save(name, new Blob([this.report[format]], { type: SAVED_TYPES[format] }));
    screen.clearMessages();
    screen.say(`Saving ${name}. It quotes the log, and is not redacted.`);
  }

  async saveDumps(): Promise<void> {
    const split = await this.work((signal) => this.runner.run("split", this.files, screen.showProgress, signal));
    if (!split) return;
    const name = savedName(this.files, "dumps.zip");
    save(name, split.zip);
    screen.say(`Saving ${name}, which holds ${count(split.dumps, "dump")}.`);
    screen.focusControls();
  }

  /** Shows the progress of a job, and its failure. Null if it failed or was cancelled. */
  private async work<Result>(job: (signal: AbortSignal) => Promise<Result>): Promise<Result | null> {
    this.running?.abort();
    this.running = new AbortController();
    const { signal } = this.running;
    screen.clearMessages();
    screen.showWorking();
    const [outcome] = await Promise.allSettled([job(signal)]);
    if (signal.aborted) return null;
    this.running = null;
    screen.endWorking();
    if (outcome.status === "fulfilled") return outcome.value;
    const message = describeError(outcome.reason);
    screen.showFailure(message, hintsAbout(message, this.files));
    return null;
  }
}
