// What the page and its worker tell each other. The worker keeps nothing between jobs, so ending it cancels one.

export interface ChosenFile {
  /** With its folders, if a folder was chosen. */
  name: string;
  /** Or why the browser could not open it. */
  content: Blob | DOMException;
  /** The browser may have left other files of its folder out. */
  isOfPartialListing?: boolean;
}

/** The report, in each form that can be taken from the page. */
export interface RenderedReport {
  html: string;
  json: string;
  markdown: string;
  /** What the command prints beside the report. */
  warnings: string[];
  /** What the page adds of its own. */
  hints: string[];
}

export interface JobResults {
  analyze: RenderedReport;
  split: { zip: Blob; dumps: number };
}

export interface PageJob {
  task: keyof JobResults;
  files: readonly ChosenFile[];
}

export interface ReadingProgress {
  stage: string;
  /** Bytes of the files as they are stored. */
  done: number;
  total: number;
}

export type WorkerReply =
  { progress: ReadingProgress } | { result: JobResults[keyof JobResults] } | { failure: string };

/** What the build puts in the page beside its script. */
export interface Bundled {
  workerSource: string;
  samples: { label: string; name: string; base64: string }[];
}
